"""Simulated wearers, calibrated once for each test process."""

from functools import cache

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings


def new_wearer(seed=0, **settings):
    return Wearer(WearerSettings(seed=seed, **settings))


@cache
def recordings_of(seed=0):
    return simulated_recordings(new_wearer(seed))


@cache
def profile_of(seed=0, method="linear", model="arm"):
    recordings = recordings_of(seed)
    options = CalibrationOptions(model=model, method=method, body=new_wearer(seed).body)
    return calibrate(recordings.training, options, mvc=[recordings.mvc])
