from support.timeouts import long_timeouts

__all__ = ["long_timeouts"]
