"""Channels and training size, for one real recording of grip force."""

from collections.abc import Sequence
from itertools import product

from myoexo.methods.common.interface import CalibrationOptions
from myoexo.progress import Progress
from myoexo.recordings.recording import Recording
from myoexo.studies.ziai.conditions import Outcomes, Training, best_pair, first_share, train_and_score

# The armband has one channel for both radial extensors, so the finger extensor makes up the five.
_FIVE = ("ecr", "ed", "ecu", "fcr", "fcu")
_PAIRS = list(product(("fcr", "fcu"), ("ecr", "ecu")))
_TARGET = "force_grip_au"


def experiment(recording: Recording, methods: Sequence[str], seed: int, progress: Progress) -> Outcomes:
    """The last third is held out: the paper's last tenth is often rest alone in these recordings."""
    recording.table([*(f"emg_{channel}" for channel in _FIVE), _TARGET])  # names any missing column
    options = CalibrationOptions(model="generic", targets=(_TARGET,), seed=seed)
    most, eight = first_share(recording, 2 / 3), recording.names("emg")
    held_out = recording.rows(slice(len(most), None))
    trainings = [
        Training(most, best_pair(most, _PAIRS, options), {"2 channels": held_out}),
        Training(most, _FIVE, {"5 channels": held_out}),
        Training(first_share(recording, 0.25), eight, {"8 channels, 25% trained on": held_out}),
        Training(most, eight, {"8 channels, 67% trained on": held_out}),
    ]
    return train_and_score(trainings, methods, options, progress)
