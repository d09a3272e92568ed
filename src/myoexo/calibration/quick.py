"""Quick recalibration: keep a wearer's model and refit only the gain of each electrode."""

from collections.abc import Sequence

import numpy as np

from myoexo.calibration.calibrate import training_set
from myoexo.calibration.fit import Parameter
from myoexo.calibration.gains import GAIN_RANGE, GainProblem
from myoexo.calibration.profile import Profile
from myoexo.errors import MyoexoError
from myoexo.estimators.muscle_model import MuscleModel
from myoexo.progress import Progress, no_progress
from myoexo.recordings.recording import Recording

_GAIN = "electrode gain"


def recalibrate(
    profile: Profile, recordings: Sequence[Recording], progress: Progress = no_progress
) -> Profile:
    """A copy of `profile` for today's electrodes, from about 20 s of effort in every direction."""
    wiring = profile.wiring
    problem = GainProblem(training_set(profile, recordings), profile.model, profile.pose_gains)
    gains, (low, high) = problem.solve(progress=progress), GAIN_RANGE
    if np.isclose(gains, low, rtol=0.01).all() or np.isclose(gains, high, rtol=0.01).all():
        raise MyoexoError(
            f"every channel changed more than {high:g} times: check the unit, or calibrate anew"
        )
    model = profile.model
    if problem.tares and isinstance(model, MuscleModel):
        model = _shifted(model, dict(zip(wiring.outputs, -problem.errors(gains).mean(axis=0), strict=True)))
    fitted = [
        Parameter(output="all", name=f"{channel} {_GAIN}", value=gain, default=1.0, low=low, high=high)
        for channel, gain in zip(wiring.channels, gains, strict=True)
    ]
    return profile.changed(
        mvc=tuple(gains * profile.mvc),
        rest=tuple(gains * profile.rest),
        model=model,
        parameters=(*fitted, *(each for each in profile.parameters if not each.name.endswith(_GAIN))),
    )


def _shifted(model: MuscleModel, shifts: dict[str, float]) -> MuscleModel:
    outputs = {name: own.changed(offset=own.offset + shifts[name]) for name, own in model.outputs.items()}
    return model.changed(outputs=outputs)
