"""Whether a profile's EMG adds anything to what the angles alone tell."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.scores import POOR_R2, Score, score
from myoexo.estimators.angles_only import AnglesOnly
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import TrainingSet
from myoexo.recordings.recording import Recording

# To beat the baseline, a profile must gain this much R², and remove this share of its squared error. On its
# own training data a profile removes about a fifth by fitting noise, so there it must remove more.
_LEAST_GAIN = 0.02
_LEAST_SHARE, _LEAST_SHARE_IN_TRAINING = 0.1, 0.3
_STEADY_RATE = 200.0  # Hz; enough for angles


def fit_angles_only(training: TrainingSet, recordings: Sequence[Recording]) -> AnglesOnly:
    amplitude = np.concatenate([stretch.amplitude.values for stretch in training.stretches]).mean(axis=0)
    return AnglesOnly.fit(training.signal_map, recordings, np.maximum(amplitude, 0.0) / training.mvc)


def predictions_without_emg(profile: Profile, angles_only: AnglesOnly, recording: Recording) -> FloatArray:
    """(2, rows, outputs): the regression on pose, and the profile itself with its EMG held steady.

    A method with terms in pose and speed can outdo the regression while it ignores the EMG, but not itself.
    """
    stride = max(1, min(int(recording.rate / _STEADY_RATE), len(recording) // 2))
    thinned = recording.rows(slice(None, None, stride))
    steady = {
        f"emg_{channel}": np.full(len(thinned), mvc * angles_only.mean_excitation[channel])
        for channel, mvc in zip(profile.channels, profile.mvc, strict=True)
    }
    on_envelopes = profile.changed(envelope=profile.envelope.changed(rectified=True, zero_lag=False))
    torque = on_envelopes.predict(replace(thinned, columns=thinned.columns | steady))
    own = torque.repeat(stride, axis=0)[: len(recording)]
    return np.stack([angles_only.predict(recording, profile.outputs), own])


def best_scores(outputs: Sequence[str], measured: FloatArray, predictions: FloatArray) -> dict[str, Score]:
    """Each output's score by the better of (predictors, rows, outputs) `predictions`."""
    return {
        output: min((score(measured[:, i], each[:, i]) for each in predictions), key=lambda own: own.rmse)
        for i, output in enumerate(outputs)
    }


def angles_only_scores(
    profile: Profile, angles_only: AnglesOnly, recordings: Sequence[Recording]
) -> dict[str, Score]:
    measured = np.concatenate([profile.wiring.measured(each) for each in recordings])
    predictions = [predictions_without_emg(profile, angles_only, each) for each in recordings]
    return best_scores(profile.outputs, measured, np.concatenate(predictions, axis=1))


def beats(r2: float, angles_only_r2: float, *, is_held_out: bool = True) -> bool:
    share = _LEAST_SHARE if is_held_out else _LEAST_SHARE_IN_TRAINING
    return r2 - angles_only_r2 >= max(_LEAST_GAIN, share * (1 - angles_only_r2))


def objection(
    scores: Mapping[str, Score], angles_only: Mapping[str, Score], *, is_held_out: bool = True
) -> str:
    """Why a profile with these scores must not drive a robot, in plain words; empty if it may."""
    reasons = [] if all(each.r2 >= POOR_R2 for each in scores.values()) else [f"an R² is under {POOR_R2}"]
    not_beaten = [
        f"{output} (R² {scores[output].r2:.2f} with it, {baseline.r2:.2f} without)"
        for output, baseline in angles_only.items()
        if np.isfinite(baseline.r2) and not beats(scores[output].r2, baseline.r2, is_held_out=is_held_out)
    ]
    if not_beaten:
        reasons.append(f"EMG adds nothing clear to the angles alone for {' and '.join(not_beaten)}")
    return f"{', and '.join(reasons)}: do not drive a robot with this profile" if reasons else ""
