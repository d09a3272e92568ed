"""`pulling-vectors`: the vectors that best carry the tuning curves to the forces held."""

import numpy as np

from myoexo.calibration.fit import CalibrationOptions, Fit
from myoexo.calibration.pulling.descent import descend
from myoexo.calibration.pulling.tuning import Tuning, tuning_curves
from myoexo.calibration.training import TrainingSet
from myoexo.emg.envelope import low_pass_lag
from myoexo.errors import MyoexoError
from myoexo.estimators.pulling import PullingModel, PullingMuscle
from myoexo.progress import Progress

_LOW_PASS = 1.3  # Hz
_ONE_POSE = np.radians(20.0)
_LIMIT = 3.0  # times the farthest target


def fit_pulling_vectors(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    layout = training.wiring.layout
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
        limit=_LIMIT * float(np.linalg.norm(tuning.forces, axis=1).max()),
        seed=seed,
    )
