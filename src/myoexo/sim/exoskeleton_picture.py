"""A public import path for what `myoexo.sim.exoskeleton.picture` defines."""

from myoexo.sim.exoskeleton.picture import render_robot

__all__ = ["render_robot"]
