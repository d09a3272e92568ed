"""The simulated wearer, who shares no model with the estimator."""

from myoexo.sim.wearer.person import Wearer
from myoexo.sim.wearer_settings import WearerSettings

__all__ = ["Wearer", "WearerSettings"]
