"""Static optimisation: how muscles share a torque at the least global activation (Zonnino and Sergi).

    minimise  Σ a²  +  ‖τ − C·a‖² / ρ²,    a ≥ 0

C is the torque of each fully active muscle. ρ is the strength of a notional reserve at each joint, which
takes what no muscle can give. The solution is a = max(0, Cᵀλ), with one multiplier λ a joint.
"""

import numpy as np
from scipy.optimize import nnls

from myoexo.arrays import FloatArray

_EXACT_RESERVE = 1e-4  # of the muscles' joint capacity; it then takes about 1e-8 of the torque
_NEWTON_STEPS = 8


def multipliers(capacity: FloatArray, torque: FloatArray, reserve: FloatArray) -> FloatArray:
    """λ for each row, from (rows, joints, muscles), (rows, joints) and ρ (rows,). All must be finite."""
    ridge = reserve[:, None, None] ** 2 * np.eye(torque.shape[1])
    result = np.empty_like(torque)
    rows, pulling = np.arange(len(torque)), (torque[:, None] @ capacity) > 0
    for _ in range(_NEWTON_STEPS):
        own = capacity[rows]
        solved = np.linalg.solve((own * pulling) @ own.swapaxes(1, 2) + ridge[rows], torque[rows, :, None])
        result[rows] = solved[..., 0]
        wanted = (solved.swapaxes(1, 2) @ own) > 0
        unsettled = (wanted != pulling).any(axis=(1, 2))
        rows, pulling = rows[unsettled], wanted[unsettled]
        if len(rows) == 0:
            break
    # Newton's method can cycle between sets of muscles. The slower active-set method cannot.
    for row in rows:
        design = np.vstack([capacity[row] / reserve[row], np.eye(capacity.shape[2])])
        right = np.concatenate([torque[row] / reserve[row], np.zeros(capacity.shape[2])])
        result[row] = (torque[row] - capacity[row] @ nnls(design, right)[0]) / reserve[row] ** 2
    return result


def activations(capacity: FloatArray, multiplier: FloatArray) -> FloatArray:
    """a = max(0, Cᵀλ): (rows, muscles)."""
    return np.maximum(multiplier[:, None] @ capacity, 0.0)[:, 0]


def joint_capacity(capacity: FloatArray) -> FloatArray:
    """One size for each row's C, never zero."""
    return np.sqrt((capacity * capacity).sum(axis=(1, 2))) + 1e-9


def share(capacity: FloatArray, torque: FloatArray) -> FloatArray:
    """The (rows, muscles) activations that give the torques, or the nearest that the muscles can."""
    return activations(capacity, multipliers(capacity, torque, _EXACT_RESERVE * joint_capacity(capacity)))
