"""How muscles share a force: the model of Fagg et al., as de Rugy et al. 2012 give it."""

import numpy as np
from scipy.optimize import nnls

from myoexo.arrays import FloatArray

EFFORT_WEIGHT = 0.02


def fagg_activations(vectors: FloatArray, target: FloatArray, weight: float = EFFORT_WEIGHT) -> FloatArray:
    """The a ≥ 0 that minimises ½‖target − Pa‖² + ½λ‖a‖², for (muscles, 2) vectors of about unit length."""
    muscles = len(vectors)
    system = np.vstack([vectors.T, np.sqrt(weight) * np.eye(muscles)])
    return nnls(system, np.concatenate([target, np.zeros(muscles)]))[0]
