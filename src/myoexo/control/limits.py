"""A public import path for what `myoexo.safety.limits` defines."""

from myoexo.safety.limits import ControllerSettings

__all__ = ["ControllerSettings"]
