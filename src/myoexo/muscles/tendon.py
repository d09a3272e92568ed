"""A contractile element in series with an elastic tendon: figure 1 of Hayashibe et al. 2009.

Force T is along the tendon, as a share of the muscle's strength; the tendon is a linear spring. In one step
the fibre takes the strain δ that balances the two:

    δ = S − c·T(δ)

c is the tendon's compliance, and S the strain that the fibre would take if the tendon let go. This is
backward Euler. For both elements it has a closed form, which stays stable at any step, at no activation
and with a rigid tendon (c = 0).
"""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.muscles.hill import HillMuscles

# The fields of an element's settings, as arrays that broadcast against the muscles.
Constants = Mapping[str, FloatArray]

# Started from nothing, a muscle would report a relaxed limb. For this long it holds the mean effort so far.
_WARM_UP = 0.1  # s
_SETTLING_PASSES = 4


class ContractileElement(Protocol):
    """`capacity` is f_l·cos φ, the steady force at full activation."""

    def settle(self, excitation: FloatArray, capacity: FloatArray) -> FloatArray:
        """Take the isometric steady state, and return its force."""
        ...

    def contract(
        self, excitation: FloatArray, capacity: FloatArray, free_strain: FloatArray, compliance: FloatArray
    ) -> FloatArray:
        """Advance one step, and return the force."""
        ...


def positive_root(linear: FloatArray, constant: FloatArray) -> FloatArray:
    """The y ≥ 0 for which y² + linear·y = constant, given constant ≥ 0."""
    return 0.5 * (np.sqrt(linear * linear + 4.0 * constant) - linear)


class MuscleTendon:
    """Muscles side by side on the last axis, stepped `rate` times a second.

    `tendon_strain` is the tendon's strain under the muscle's full strength.
    """

    def __init__(
        self, muscles: HillMuscles, element: ContractileElement, tendon_strain: FloatArray, rate: float
    ) -> None:
        self._muscles, self._element = muscles, element
        self._give = tendon_strain * muscles.tendon_length
        self._warm_up_steps, self._steps = max(1, round(_WARM_UP * rate)), 0
        self._mean_excitation = self._force = self._path = self._strain_per_metre = np.zeros(())

    def step(self, excitation: FloatArray, path: FloatArray) -> FloatArray:
        """The force after one step, at whose end muscle and tendon together are `path` metres long."""
        if self._steps < self._warm_up_steps:
            self._warm_up(excitation, path)
        else:
            capacity = self._capacity(path)
            free_strain = (self._give * self._force + path - self._path) * self._strain_per_metre
            compliance = self._give * self._strain_per_metre
            self._force = self._element.contract(excitation, capacity, free_strain, compliance)
        self._path = path
        return self._force

    def series_stiffness(self, fibre_stiffness: FloatArray) -> FloatArray:
        """Force for each metre of a quick stretch, given the fibre's force for each unit of strain."""
        per_metre = fibre_stiffness * self._strain_per_metre
        return per_metre / (1.0 + self._give * per_metre)

    def _capacity(self, path: FloatArray) -> FloatArray:
        stretch, cosine = self._muscles.fibres(path - self._give * self._force)
        self._strain_per_metre = cosine / self._muscles.optimal_length
        return self._muscles.force_length.active(stretch) * cosine

    def _warm_up(self, excitation: FloatArray, path: FloatArray) -> None:
        self._steps += 1
        self._mean_excitation = self._mean_excitation + (excitation - self._mean_excitation) / self._steps
        # Force stretches the tendon, which changes the force; half steps keep that from ringing.
        for _ in range(_SETTLING_PASSES):
            self._force = 0.5 * (
                self._force + self._element.settle(self._mean_excitation, self._capacity(path))
            )
        self._force = self._element.settle(self._mean_excitation, self._capacity(path))
