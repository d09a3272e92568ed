"""A new profile's scores and warnings, worked out once for the terminal, the tablet and the report."""

from collections.abc import Sequence
from functools import cached_property

from myoexo.calibration.calibrate import uncalibrated
from myoexo.calibration.checks import check_profile
from myoexo.calibration.profile import Profile
from myoexo.calibration.scores import Evaluation, evaluate
from myoexo.recordings.recording import Recording


class Assessment:
    """Without `validation` recordings, the scores are those of the training data."""

    def __init__(
        self,
        profile: Profile,
        training: Sequence[Recording],
        validation: Sequence[Recording] = (),
        mvc: Sequence[Recording] = (),
    ) -> None:
        self.profile, self.training = profile, training
        self.is_held_out = bool(validation)
        self.scored = validation or training
        self.evaluation = evaluate(profile, self.scored)
        self.warnings = check_profile(profile, training, mvc)

    @cached_property
    def baseline(self) -> Evaluation | None:
        """The uncalibrated model's scores, if there is anatomy."""
        return evaluate(uncalibrated(self.profile), self.scored) if self.profile.wiring.limb.muscles else None
