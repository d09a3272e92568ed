"""One subject's reaches, reconstructed with all muscles, with fewer, from anatomy and in another posture."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.metrics import multivariate_r2
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import training_set
from myoexo.methods.pulling_vectors.fit import pulling_model
from myoexo.methods.pulling_vectors.model import PullingModel
from myoexo.methods.pulling_vectors.tuning import Tuning, tuning_curves
from myoexo.recordings.recording import Recording
from myoexo.sim.wrist.electrodes import ForearmElectrodes
from myoexo.sim.wrist.protocols import maximal_efforts, reaches
from myoexo.sim.wrist.subject import PRIME_MOVERS, TORQUES, WristSubject, anatomical_vectors

PAPER_R2 = {
    "all five muscles": 0.92,
    "one muscle missing": 0.67,
    "two muscles missing": 0.23,
    "constrained by anatomy": 0.08,
    "wrong posture, in the hand's axes": 0.10,
    "wrong posture, in the room's axes": 0.10,
}
_TURN = np.radians(160.0)  # from 80° of pronation to 80° of supination


@dataclass(frozen=True)
class SubjectResult:
    r2: dict[str, float]
    held_out: Tuning
    free: PullingModel
    constrained: PullingModel


def experiment(seed: int, repeats: int, rate: int) -> SubjectResult:
    subject = WristSubject(seed)
    electrodes = ForearmElectrodes.attach(PRIME_MOVERS, subject.rng)
    first, second = (reaches(subject, electrodes, repeats, rate) for _ in range(2))
    turned = reaches(subject, electrodes.turned(_TURN), repeats, rate)
    options = CalibrationOptions(model="wrist", method="pulling-vectors", seed=seed)
    profile = calibrate([first], options, mvc=[maximal_efforts(subject, electrodes, rate)])
    tuning = tuning_curves(training_set(profile, [first]))
    free = pulling_model(tuning, PRIME_MOVERS, options.seed)
    constrained = constrain_to_anatomy(free, tuning)

    def without(missing: int) -> float:
        subsets = combinations(range(len(PRIME_MOVERS)), len(PRIME_MOVERS) - missing)
        models = [_of_muscles(tuning, list(kept), options.seed) for kept in subsets]
        return float(np.mean([_r2(profile.changed(model=model), second) for model in models]))

    in_the_room = np.array([[np.cos(_TURN), np.sin(_TURN)], [-np.sin(_TURN), np.cos(_TURN)]])
    scores = (
        _r2(profile, second),
        without(1),
        without(2),
        _r2(profile.changed(model=constrained), second),
        _r2(profile, turned),
        multivariate_r2(turned.table(TORQUES) @ in_the_room, profile.predict(turned)),
    )
    held_out = tuning_curves(training_set(profile, [second]))
    return SubjectResult(dict(zip(PAPER_R2, scores, strict=True)), held_out, free, constrained)


def constrain_to_anatomy(model: PullingModel, tuning: Tuning) -> PullingModel:
    """The anatomy fixes the vectors' directions and relative lengths; only their common size is fitted."""
    anatomy = anatomical_vectors()
    reached: FloatArray = tuning.activity @ np.array([anatomy[name] for name in model.muscles])
    size = np.sum(reached * tuning.forces) / np.sum(reached**2)
    muscles = {
        name: each.changed(vector=(size * anatomy[name]).tolist()) for name, each in model.muscles.items()
    }
    return model.changed(muscles=muscles)


def _of_muscles(tuning: Tuning, kept: list[int], seed: int) -> PullingModel:
    fewer = replace(tuning, activity=tuning.activity[:, kept], rest=tuning.rest[kept])
    return pulling_model(fewer, tuple(PRIME_MOVERS[index] for index in kept), seed)


def _r2(profile: Profile, recording: Recording) -> float:
    return multivariate_r2(recording.table(TORQUES), profile.predict(recording))
