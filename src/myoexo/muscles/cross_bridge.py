"""The cross-bridge contractile element of Hayashibe et al. 2009, equation 14.

    dk/dt = −(u + |ε̇|)·k + α·k_m·Π·U_c
    dF/dt = −(u + |ε̇|)·F + α·F_m·Π·U_c + k·L₀·ε̇,    u = Π·U_c + (1 − Π)·U_r

Π is 1 while the excitation is over a threshold. The paper holds the recruitment α constant through each
contraction, which needs its future; here α is the smoothed excitation. Force is a share of the muscle's
strength, and `stiffness` is k·L₀ in that unit.
"""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.muscles.activation import ActivationCurve, TwitchFilter
from myoexo.muscles.tendon import Constants, positive_root
from myoexo.settings import Settings, setting


class CrossBridgeDynamics(Settings):
    threshold: float = setting(0.02, "The excitation above which bridges attach.", low=0, high=1)
    recruitment_time: float = setting(0.02, "Smooths the recruitment.", unit="s", low=1e-4, high=1)
    contraction_rate: float = setting(20.0, "U_c.", unit="1/s", low=0.1, high=1e4)
    relaxation_rate: float = setting(15.0, "U_r.", unit="1/s", low=0.1, high=1e4)
    bridge_stiffness: float = setting(10.0, "k_m·L₀/F_m: force for each unit of strain.", low=0, high=200)
    tendon_strain: float = setting(0.04, "Tendon strain under full strength.", low=0, high=0.2)

    @property
    def lag(self) -> float:
        """Seconds by which force follows a slow change in excitation, with a rigid tendon."""
        return 2 * self.recruitment_time + 1 / self.contraction_rate


class CrossBridgeElement:
    def __init__(self, constants: Constants, curve: ActivationCurve, rate: FloatArray | float) -> None:
        self._smoother = TwitchFilter(constants["recruitment_time"], constants["recruitment_time"], rate)
        self._curve, self._threshold = curve, constants["threshold"]
        self._contraction = constants["contraction_rate"] / rate
        self._relaxation = constants["relaxation_rate"] / rate
        self._bridge_stiffness = constants["bridge_stiffness"]
        self._force = self.stiffness = np.zeros(())

    def settle(self, excitation: FloatArray, capacity: FloatArray) -> FloatArray:
        self._smoother.settle(excitation)
        self._force = self._curve(excitation) * capacity * (excitation > self._threshold)
        self.stiffness = self._bridge_stiffness * self._force
        return self._force

    def contract(
        self, excitation: FloatArray, capacity: FloatArray, free_strain: FloatArray, compliance: FloatArray
    ) -> FloatArray:
        contracting = excitation > self._threshold
        attached = self._curve(self._smoother.step(excitation)) * capacity * (contracting * self._contraction)
        decay = 1.0 + np.where(contracting, self._contraction, self._relaxation)
        # F·(decay + |δ|) = pull + stiffness·δ, together with the tendon's δ = S − c·F.
        pull = self._force + attached
        excess = free_strain * decay - compliance * pull
        direction = np.sign(excess)
        strain = positive_root(decay + compliance * self.stiffness - direction * free_strain, np.abs(excess))
        decay = decay + strain
        self._force = np.maximum((pull + self.stiffness * direction * strain) / decay, 0.0)
        self.stiffness = (self.stiffness + self._bridge_stiffness * attached) / decay
        return self._force
