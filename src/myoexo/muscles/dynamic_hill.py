"""The classical contractile element of Hayashibe et al. 2009, equations 1 to 5.

    F = a · f_l · f_v(w),    f_v = 1 + g·w / (h + |w|),    w = fibre speed / maximal speed

While shortening, h = V_sh and g = 1 + V_sh, which is equation 5. The paper has no lengthening; there f_v
goes on with the same slope and rises toward a plateau.
"""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.muscles.activation import ActivationCurve, TwitchFilter
from myoexo.muscles.tendon import Constants, positive_root
from myoexo.settings import Settings, setting

CURVATURE = 0.25  # V_sh
LENGTHENING_PLATEAU = 1.4
_SLOPE = (1 + CURVATURE) / CURVATURE


class HillDynamics(Settings):
    twitch_time: float = setting(0.03, "Time to the peak of a twitch.", unit="s", low=1e-4, high=1)
    max_speed: float = setting(10.0, "Unloaded shortening.", unit="fibre lengths/s", low=0.1, high=1e3)
    tendon_strain: float = setting(0.04, "Tendon strain under full strength.", low=0, high=0.2)

    @property
    def lag(self) -> float:
        """Seconds by which force follows a slow change in excitation, with a rigid tendon."""
        return 2 * self.twitch_time


class HillElement:
    def __init__(self, constants: Constants, curve: ActivationCurve, rate: FloatArray | float) -> None:
        self._twitch = TwitchFilter(constants["twitch_time"], constants["twitch_time"], rate)
        self._curve = curve
        self._slope = _SLOPE * rate / constants["max_speed"]  # of f_v at rest, by the strain of one step

    def settle(self, excitation: FloatArray, capacity: FloatArray) -> FloatArray:
        self._twitch.settle(excitation)
        return self._curve(excitation) * capacity

    def contract(
        self, excitation: FloatArray, capacity: FloatArray, free_strain: FloatArray, compliance: FloatArray
    ) -> FloatArray:
        isometric = self._curve(self._twitch.step(excitation)) * capacity
        held = compliance * isometric
        excess = free_strain - held
        reach = np.where(excess > 0, LENGTHENING_PLATEAU - 1, -1 - CURVATURE)  # ±g
        size, half = np.abs(excess), np.abs(reach) / self._slope
        strain = positive_root(half + held * np.abs(reach) - size, size * half)
        return np.maximum(isometric * (1.0 + reach * strain / (half + strain)), 0.0)
