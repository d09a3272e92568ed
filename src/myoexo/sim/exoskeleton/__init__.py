"""The simulated robot, in PyBullet."""

from myoexo.sim.exoskeleton.plant import Exoskeleton

__all__ = ["Exoskeleton"]
