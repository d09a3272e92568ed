"""A public import path for what `myoexo.safety.gate` defines."""

from myoexo.safety.gate import State

__all__ = ["State"]
