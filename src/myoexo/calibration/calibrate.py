"""Recordings in, profile out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from myoexo.calibration.fit import CalibrationOptions, FitMethod
from myoexo.calibration.gains import apparent_gains
from myoexo.calibration.genes import default_model
from myoexo.calibration.matching import wire
from myoexo.calibration.profile import Profile
from myoexo.calibration.training import TrainingSet, make_stretches, rectify
from myoexo.emg.envelope import EnvelopeSettings, low_pass_lag
from myoexo.emg.levels import peak_level, resting_level
from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.model import resolve
from myoexo.muscles.limb import LimbModel, load_limb
from myoexo.progress import Progress, no_progress
from myoexo.recordings.recording import Recording

__all__ = ["METHODS", "CalibrationOptions", "calibrate", "prepare"]

# Each is a FitMethod, imported when first needed.
METHODS = {
    "linear": "myoexo.calibration.linear:fit_linear",
    "genetic": "myoexo.calibration.genetic:fit_genetic",
    "refined": "myoexo.calibration.refined:fit_refined",
    "uncalibrated": "myoexo.calibration.linear:fit_nothing",
    "dynamic-hill": "myoexo.calibration.dynamic_muscles:fit_dynamic_hill",
    "cross-bridge": "myoexo.calibration.dynamic_muscles:fit_cross_bridge",
    "msk": "myoexo.calibration.shared_load:fit_msk",
    "nmsk": "myoexo.calibration.shared_load:fit_nmsk",
    "ols": "myoexo.calibration.regression.least_squares:fit_ols",
    "lasso": "myoexo.calibration.regression.least_squares:fit_lasso",
    "svr": "myoexo.calibration.regression.svr:fit_svr",
    "ann": "myoexo.calibration.regression.ann:fit_ann",
    "lwpr": "myoexo.calibration.regression.lwpr:fit_lwpr",
    "pbm": "myoexo.calibration.regression.pbm:fit_pbm",
    "pulling-vectors": "myoexo.calibration.pulling.fit:fit_pulling_vectors",
}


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
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    training = prepare(recordings, limb, options, mvc)
    progress(0.0)
    fit_method: FitMethod = resolve(METHODS[method])
    fit = fit_method(training, options, progress)
    progress(1.0)
    return Profile(
        method=method,
        envelope=fit.envelope,
        mvc=tuple(training.mvc),
        rest=tuple(resting_level([stretch.amplitude.levels for stretch in training.stretches])),
        mvc_measured=training.mvc_measured,
        wiring=training.wiring,
        model=fit.model,
        pose_gains=()
        if method == "uncalibrated"
        else apparent_gains(replace(training, envelope=fit.envelope), fit.model),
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
    wiring = wire(limb, options.body, recordings, options.targets)
    envelope = _starting_envelope(limb.envelope, options, [*recordings, *mvc])
    stretches = make_stretches(recordings, wiring, envelope)
    maximal = [amplitude for recording in mvc for amplitude in rectify(recording, wiring.channels, envelope)]
    peak = peak_level([stretch.amplitude.levels for stretch in stretches])
    if not peak.any():
        raise MyoexoError(f"the EMG in {recordings[0].name} is flat: check the amplifier and record again")
    if maximal:
        strongest = peak_level([amplitude.levels for amplitude in maximal])
        for channel in np.array(wiring.channels)[(strongest == 0) & (peak > 0)]:
            raise MyoexoError(f"{channel} is flat in {mvc[0].name}: record the maximal contractions again")
        peak = strongest
    # A dead channel keeps its default strength, and check_profile warns of it.
    return TrainingSet(wiring, envelope, np.where(peak > 0, peak, peak.max()), bool(mvc), stretches)


def training_set(profile: Profile, recordings: Sequence[Recording]) -> TrainingSet:
    """Recordings as an existing profile sees them."""
    stretches = make_stretches(recordings, profile.wiring, profile.envelope)
    return TrainingSet(
        profile.wiring, profile.envelope, np.array(profile.mvc), profile.mvc_measured, stretches
    )


def uncalibrated(profile: Profile) -> Profile:
    """The same wearer and normalisation with the anatomy's own parameters, as a baseline."""
    envelope = profile.wiring.limb.envelope.changed(
        rectified=profile.envelope.rectified, notch=profile.envelope.notch
    )
    model = default_model(profile.wiring.layout)
    return profile.changed(
        method="uncalibrated", envelope=envelope, model=model, pose_gains=(), parameters=()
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
