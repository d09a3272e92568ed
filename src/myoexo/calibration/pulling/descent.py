"""The paper's coordinate descent on E = Σ ‖target − Σ Pᵢ aᵢ‖²."""

import numpy as np

from myoexo.arrays import FloatArray

_MOVES = np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]])
_SMALLEST_STEP = 1e-9  # of the vectors' size
_MOST_ITERATIONS = 10000


def descend(activity: FloatArray, targets: FloatArray, seed: int) -> tuple[FloatArray, bool]:
    """(muscles, 2) vectors for (targets, muscles) activity, and whether they converged.

    An iteration visits each muscle in random order and keeps the best of four steps of its vector's tip,
    or none. The paper gives no step size: ours grows after a success and shrinks after a failure.
    """
    rng, muscles = np.random.default_rng(seed), activity.shape[1]
    gram, pull = activity.T @ activity, activity.T @ targets
    active = np.flatnonzero(np.diag(gram) > 0)
    vectors = np.zeros((muscles, 2))
    if len(active) == 0:
        return vectors, True
    size = float(np.abs(targets).max() / activity.max())
    vectors[active] = rng.uniform(-size, size, (len(active), 2))
    steps = np.full(muscles, size)
    for _ in range(_MOST_ITERATIONS):
        for muscle in rng.permutation(active):
            step, slope = steps[muscle], 2 * (gram[muscle].dot(vectors) - pull[muscle])
            # E is quadratic, so this is exactly how each move would change it.
            changes = step * _MOVES.dot(slope) + step * step * gram[muscle, muscle]
            best = changes.argmin()
            if changes[best] < 0:
                vectors[muscle] += step * _MOVES[best]
            steps[muscle] *= 1.5 if changes[best] < 0 else 0.6
        if steps[active].max() <= _SMALLEST_STEP * size:
            return vectors, True
    return vectors, False
