"""Whether a profile's EMG adds anything to what the angles alone tell."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.scores import POOR_R2, Score, score
from myoexo.errors import MyoexoError
from myoexo.estimators.angles_only import AnglesOnly
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import TrainingSet
from myoexo.recordings.recording import Recording

_LEAST_GAIN = 0.05  # of R²; shuffled EMG gains up to 0.04 by chance
# Of the baseline's squared error. On its own training data a profile removes about a fifth by fitting noise.
_LEAST_SHARE_IN_TRAINING = 0.3
_STEADY_RATE = 200.0  # Hz; enough for angles

NO_BASELINE = (
    "This profile holds no angles-only baseline; calibrate again to learn whether EMG adds anything."
)


def fit_angles_only(training: TrainingSet, recordings: Sequence[Recording]) -> AnglesOnly:
    amplitude = np.concatenate([stretch.amplitude.values for stretch in training.stretches]).mean(axis=0)
    return AnglesOnly.fit(training.signal_map, recordings, np.maximum(amplitude, 0.0) / training.mvc)


def predictions_without_emg(profile: Profile, recording: Recording) -> FloatArray:
    """(2, rows, outputs): the regression on angles, and the profile itself with its EMG held steady.

    A method with terms in pose and speed can outdo the regression while it ignores the EMG, but not itself.
    """
    if (angles_only := profile.angles_only) is None:
        raise MyoexoError(NO_BASELINE)
    rate = max(_STEADY_RATE, 10 * profile.envelope.low_pass)
    stride = max(1, min(int(recording.rate / rate), len(recording) // 2))
    thinned = recording.rows(slice(None, None, stride))
    steady = {
        f"emg_{channel}": np.full(len(thinned), mvc * angles_only.mean_excitation[channel])
        for channel, mvc in zip(profile.channels, profile.mvc, strict=True)
    }
    on_envelopes = profile.changed(envelope=profile.envelope.changed(rectified=True, zero_lag=False))
    torque = on_envelopes.predict(replace(thinned, columns=thinned.columns | steady))
    own = torque.repeat(stride, axis=0)[: len(recording)]
    return np.stack([angles_only.predict(recording, profile.outputs), own])


def best_scores(
    outputs: Sequence[str], measured: FloatArray, predictions: Sequence[FloatArray]
) -> dict[str, Score]:
    """Each output's score by the best of several (rows, outputs) predictions."""
    return {
        output: min((score(measured[:, i], each[:, i]) for each in predictions), key=lambda own: own.rmse)
        for i, output in enumerate(outputs)
    }


def angles_only_scores(profile: Profile, recordings: Sequence[Recording]) -> dict[str, Score]:
    measured = np.concatenate([profile.wiring.measured(each) for each in recordings])
    predictions = [predictions_without_emg(profile, each) for each in recordings]
    return best_scores(profile.outputs, measured, list(np.concatenate(predictions, axis=1)))


def beats(r2: float, angles_only_r2: float, *, is_held_out: bool = True) -> bool:
    share = 0.0 if is_held_out else _LEAST_SHARE_IN_TRAINING
    return r2 - angles_only_r2 >= max(_LEAST_GAIN, share * (1 - angles_only_r2))


def objection(
    scores: Mapping[str, Score],
    angles_only: Mapping[str, Score],
    *,
    is_held_out: bool = True,
    has_swapped_leads: bool = False,
) -> str:
    """Why a profile with these scores must not drive a robot, in plain words; empty if it may."""
    reasons = ["two leads look swapped"] if has_swapped_leads else []
    if not all(each.r2 >= POOR_R2 for each in scores.values()):
        reasons.append(f"an R² is under {POOR_R2}")
    not_beaten = [
        f"{output} (R² {scores[output].r2:.2f} with it, {baseline.r2:.2f} without)"
        for output, baseline in angles_only.items()
        if np.isfinite(baseline.r2) and not beats(scores[output].r2, baseline.r2, is_held_out=is_held_out)
    ]
    if not_beaten:
        reasons.append(f"EMG adds nothing clear to the angles alone for {' and '.join(not_beaten)}")
    return f"{', and '.join(reasons)}: do not drive a robot with this profile" if reasons else ""
