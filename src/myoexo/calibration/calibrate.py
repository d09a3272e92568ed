"""Recordings in, profile out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from myoexo.calibration.baseline import fit_angles_only
from myoexo.calibration.column_matching import match_columns
from myoexo.calibration.hum import mains_to_remove
from myoexo.calibration.recalibration import GainProblem
from myoexo.emg.envelope import EnvelopeSettings, low_pass_lag
from myoexo.emg.levels import peak_level, resting_level
from myoexo.errors import MyoexoError
from myoexo.estimators.amplitude import rectify
from myoexo.estimators.profile import Profile
from myoexo.estimators.region import region_of_recordings
from myoexo.methods.common.interface import CalibrationOptions, FitMethod
from myoexo.methods.common.muscle_parameters import default_model
from myoexo.methods.common.training import TrainingSet, make_stretches
from myoexo.methods.registry import load_fit
from myoexo.muscles.limb import LimbModel, load_limb
from myoexo.progress import Progress, no_progress
from myoexo.recordings.recording import Recording

__all__ = ["CalibrationOptions", "calibrate", "prepare", "uncalibrated"]


def calibrate(
    recordings: Sequence[Recording],
    options: CalibrationOptions | None = None,
    *,
    mvc: Sequence[Recording] = (),
    progress: Progress = no_progress,
    limb: LimbModel | None = None,
) -> Profile:
    """Fit a profile. Without `mvc` recordings, the training data set the normalisation.

    `limb` takes the place of the model that the options name.
    """
    options = options or CalibrationOptions()
    limb = limb or load_limb(options.model)
    method = options.method or limb.method
    fit_method: FitMethod = load_fit(method)
    training = prepare(recordings, limb, options, mvc)
    progress(0.0)
    fit = fit_method(training, options, progress)
    progress(1.0)
    fitted = GainProblem(replace(training, envelope=fit.envelope), fit.model)
    return Profile(
        method=method,
        envelope=fit.envelope,
        mvc=tuple(training.mvc),
        rest=tuple(resting_level([stretch.amplitude.levels for stretch in training.stretches])),
        mvc_measured=training.mvc_measured,
        wiring=training.signal_map,
        model=fit.model,
        torque_error=fitted.rms_errors(),
        pose_gains=() if method == "uncalibrated" else fitted.apparent_gains(),
        region=dict(region_of_recordings(recordings, training.signal_map)),
        angles_only=fit_angles_only(training, recordings),
        parameters=fit.parameters,
    )


def prepare(
    recordings: Sequence[Recording],
    limb: LimbModel,
    options: CalibrationOptions,
    mvc: Sequence[Recording] = (),
) -> TrainingSet:
    if not recordings:
        raise MyoexoError("calibration needs at least one recording")
    signal_map = match_columns(limb, options.body, recordings, options.targets)
    envelope = _starting_envelope(limb.envelope, options, [*recordings, *mvc])
    if not envelope.rectified:
        mains = mains_to_remove(options.mains, envelope.mains, [*recordings, *mvc], signal_map.channels)
        envelope = envelope.changed(mains=mains)
    stretches = make_stretches(recordings, signal_map, envelope)
    maximal = [
        amplitude for recording in mvc for amplitude in rectify(recording, signal_map.channels, envelope)
    ]
    peak = peak_level([stretch.amplitude.levels for stretch in stretches])
    if not peak.any():
        raise MyoexoError(f"the EMG in {recordings[0].name} is flat: check the amplifier and record again")
    if maximal:
        strongest = peak_level([amplitude.levels for amplitude in maximal])
        for channel in np.array(signal_map.channels)[(strongest == 0) & (peak > 0)]:
            raise MyoexoError(f"{channel} is flat in {mvc[0].name}: record the maximal contractions again")
        peak = strongest
    # A dead channel keeps its default strength, and the assessment warns of it.
    return TrainingSet(signal_map, envelope, np.where(peak > 0, peak, peak.max()), bool(mvc), stretches)


def uncalibrated(profile: Profile) -> Profile:
    """The same wearer and normalisation with the anatomy's own parameters, as a baseline."""
    envelope = profile.wiring.limb.envelope.changed(
        rectified=profile.envelope.rectified, notch=profile.envelope.notch, mains=profile.envelope.mains
    )
    model = default_model(profile.wiring.layout)
    return profile.changed(
        method="uncalibrated", envelope=envelope, model=model, torque_error={}, pose_gains=(), parameters=()
    )


def _starting_envelope(
    envelope: EnvelopeSettings, options: CalibrationOptions, recordings: Sequence[Recording]
) -> EnvelopeSettings:
    kinds = {recording.is_envelope: recording.name for recording in recordings}
    if len(kinds) > 1:
        raise MyoexoError(f"{kinds[True]} holds envelopes but {kinds[False]} raw EMG; calibrate on one kind")
    low_pass = max(envelope.low_pass, low_pass_lag(options.max_lag))
    return envelope.changed(
        rectified=envelope.rectified or True in kinds,
        notch=options.notch or envelope.notch,
        zero_lag=options.zero_lag or envelope.zero_lag,
        low_pass=low_pass,
        delay=max(0.0, min(envelope.delay, options.max_lag - low_pass_lag(low_pass))),
    )
