"""`pulling-vectors`: the vectors that best carry the tuning curves to the forces held."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.emg.envelope import low_pass_lag
from myoexo.errors import MyoexoError
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.pulling_vectors.model import LIMIT_IN_REACHES, PullingModel, PullingMuscle
from myoexo.methods.pulling_vectors.tuning import Tuning, tuning_curves
from myoexo.progress import Progress

_LOW_PASS = 1.3  # Hz
_ONE_POSE = np.radians(20.0)

_MOVES = np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]])
_SMALLEST_STEP = 1e-9  # of the vectors' size
_MOST_ITERATIONS = 10000


def fit_pulling_vectors(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    layout = training.layout
    if len(layout.outputs) != 2:
        raise MyoexoError(
            f"pulling vectors lie in a plane: they need two targets, not {len(layout.outputs)}; use --target"
        )
    span = np.ptp(np.concatenate([stretch.angles for stretch in training.stretches]), axis=0).max(initial=0)
    if span > _ONE_POSE:
        raise MyoexoError(
            f"pulling vectors hold for one pose, but the angles span {np.degrees(span):.0f}°; "
            "fit each pose on its own"
        )
    tuning = tuning_curves(training)
    needed = max(len(layout.inputs), 3)
    if len(tuning.forces) < needed:
        raise MyoexoError(
            f"pulling vectors need steady 1 s holds on {needed} or more different targets, with rest between "
            f"them, and {len(tuning.forces)} were found; record reaches in 16 directions"
        )
    envelope = training.envelope.changed(low_pass=max(_LOW_PASS, low_pass_lag(options.max_lag)), delay=0.0)
    return Fit(pulling_model(tuning, layout.inputs, options.seed), envelope)


def pulling_model(tuning: Tuning, muscles: tuple[str, ...], seed: int) -> PullingModel:
    vectors, converged = descend(tuning.activity, tuning.forces, seed)
    if not converged:
        # Nearly equal tuning curves make a valley that single steps crawl along; this is where it ends.
        vectors = np.linalg.lstsq(tuning.activity, tuning.forces, rcond=None)[0].astype(float)
    return PullingModel(
        muscles={
            name: PullingMuscle(vector=vector.tolist(), rest=rest)
            for name, vector, rest in zip(muscles, vectors, tuning.rest, strict=True)
        },
        origin=tuning.origin.tolist(),
        limit=LIMIT_IN_REACHES * float(np.linalg.norm(tuning.forces, axis=1).max()),
        seed=seed,
    )


def descend(activity: FloatArray, targets: FloatArray, seed: int) -> tuple[FloatArray, bool]:
    """The paper's coordinate descent on E = Σ ‖target − Σ Pᵢ aᵢ‖².

    Returns (muscles, 2) vectors for (targets, muscles) activity, and whether they converged.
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
