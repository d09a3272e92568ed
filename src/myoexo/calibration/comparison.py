"""Every method on the same folds of the same recordings."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.baseline import beats, best_scores, predictions_without_emg
from myoexo.calibration.calibrate import CalibrationOptions, calibrate, prepare
from myoexo.calibration.folds import Folds
from myoexo.calibration.metrics import adjusted_r2, nrmse
from myoexo.calibration.scores import score
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.methods.registry import METHODS, load_fit
from myoexo.muscles.limb import load_limb
from myoexo.progress import Progress, no_progress, part_of
from myoexo.recordings.recording import Recording

STEP_PERIOD = 0.005  # s of EMG in each timed block, as in a 200 Hz control loop
_TIMED_STEPS = 300


@dataclass(frozen=True)
class Result:
    """Scores have one value an output, over all held-out rows. Times are the folds' medians, in seconds.

    Attributes:
        pose_r2: That of the regression on angles, which is the same for every method.
        angles_only_r2: The better of that and of this method with its EMG held steady.
    """

    method: str
    r2: FloatArray
    adjusted_r2: FloatArray
    nrmse: FloatArray
    fit_time: float
    step_time: float
    lag: float
    predicted: FloatArray
    pose_r2: FloatArray
    angles_only_r2: FloatArray

    @property
    def beats_angles_only(self) -> list[bool]:
        """A method that does no better than a constant beats nothing."""
        pairs = zip(self.r2.tolist(), np.maximum(self.angles_only_r2, 0.0).tolist(), strict=True)
        return [beats(*pair) for pair in pairs]


@dataclass(frozen=True)
class Comparison:
    """`ranked` is by mean R², best first. `measured` and each `predicted` hold the held-out rows in order."""

    model: str
    outputs: tuple[str, ...]
    folds: Folds
    measured: FloatArray
    ranked: list[Result]
    reasons_left_out: dict[str, str]


def compare(
    folds: Folds,
    options: CalibrationOptions,
    methods: Sequence[str] = (),
    *,
    mvc: Sequence[Recording] = (),
    progress: Progress = no_progress,
) -> Comparison:
    """Cross-validate `methods`, by default all. One that refuses the data is left out with its reason."""
    names = list(dict.fromkeys(methods or METHODS))
    for name in names:
        load_fit(name)  # refuses an unknown name, and keeps importing out of the timed fits
    # A fault in the recordings is one error, and not every method's reason.
    signal_map = prepare(folds.recordings, load_limb(options.model), options, mvc).signal_map
    scored = np.concatenate(folds.of_row) >= 0
    measured = np.concatenate([signal_map.measured(each) for each in folds.recordings])[scored]
    results, reasons = [], {}
    for index, name in enumerate(names):
        try:
            advance = part_of(progress, index, len(names))
            results.append(_cross_validate(folds, options.changed(method=name), mvc, measured, advance))
        except MyoexoError as error:
            reasons[name] = str(error)
    if not results:
        raise MyoexoError(f"no method could be fitted; {names[0]}: {reasons[names[0]]}")
    results.sort(key=lambda result: -np.nan_to_num(result.r2.mean(), nan=-np.inf))
    return Comparison(signal_map.limb.name, signal_map.outputs, folds, measured, results, reasons)


def _cross_validate(
    folds: Folds,
    options: CalibrationOptions,
    mvc: Sequence[Recording],
    measured: FloatArray,
    progress: Progress,
) -> Result:
    # The method's predictions, then the two without EMG.
    predicted = [np.empty((3, len(recording), measured.shape[1])) for recording in folds.recordings]
    costs = []
    for fold in range(folds.count):
        started = time.process_time()
        profile = calibrate(folds.training(fold), options, mvc=mvc)
        fit_time = time.process_time() - started
        for recording, fold_of_row, torque in zip(folds.recordings, folds.of_row, predicted, strict=True):
            if (rows := fold_of_row == fold).any():
                # The whole recording warms the filters up; its targets are not read.
                torque[0, rows] = profile.predict(recording)[rows]
                torque[1:, rows] = predictions_without_emg(profile, recording)[:, rows]
        costs.append((fit_time, step_time(profile, max(folds.recordings, key=len)), profile.lag))
        progress((fold + 1) / folds.count)
    held_out, *without_emg = np.concatenate(predicted, axis=1)[:, np.concatenate(folds.of_row) >= 0]

    def best_r2(predictions: list[FloatArray]) -> FloatArray:
        return np.array([each.r2 for each in best_scores(profile.outputs, measured, predictions).values()])

    pairs = list(zip(measured.T, held_out.T, strict=True))
    fit_time, step, lag = np.median(costs, axis=0).tolist()
    return Result(
        method=profile.method,
        r2=np.array([score(*pair).r2 for pair in pairs]),
        adjusted_r2=np.array([adjusted_r2(*pair, len(profile.channels)) for pair in pairs]),
        nrmse=np.array([nrmse(*pair) for pair in pairs]),
        fit_time=fit_time,
        step_time=step,
        lag=lag,
        predicted=held_out.copy(),
        pose_r2=best_r2(without_emg[:1]),
        angles_only_r2=best_r2(without_emg),
    )


def step_time(profile: Profile, recording: Recording) -> float:
    """The median CPU seconds that `step` takes for a block of the recording."""
    size = max(1, round(STEP_PERIOD * recording.rate))
    start = recording.rows(slice(size * _TIMED_STEPS))
    emg, angles = start.signals("emg", profile.channels), start.signals("angle", profile.joints)
    estimator, durations = profile.estimator(recording.rate), []
    for row in range(0, len(emg), size):
        started = time.thread_time()
        estimator.step(emg[row : row + size], angles[row])
        durations.append(time.thread_time() - started)
    return float(np.median(durations))
