"""The simulated wearer, whose equations are its own, and whose anatomy has the estimator's source."""

from myoexo.sim.wearer.person import Wearer
from myoexo.sim.wearer_settings import WearerSettings

__all__ = ["Wearer", "WearerSettings"]
