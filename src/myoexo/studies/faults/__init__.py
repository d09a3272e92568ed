"""Faults drawn from families, over the whole workspace; and sound use, in which nothing should trip."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.estimators.profile import Profile
from myoexo.reports.page import Report
from myoexo.sim.faults.catalogue import FAMILIES, NO_FAULT
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.studies.faults.report import Results, fault_report
from myoexo.studies.faults.sessions import Session, inject_faults, resting_drift, use_soundly
from myoexo.studies.request import StudyRequest

TIRED = 0.8  # of the strength that a wearer was calibrated at


class Size(NamedTuple):
    """All but `wearers` are for each wearer on each of so many `robots`. Times are in seconds."""

    wearers: int
    robots: int
    repeats: int
    sound_use: float
    whole_range: float
    resting: float


FULL, QUICK = Size(10, 4, 6, 270.0, 30.0, 15.0), Size(1, 1, 1, 8.0, 4.0, 2.0)


def run(request: StudyRequest) -> Report:
    size, results = QUICK if request.quick else FULL, []
    for result in _each_wearer(size, range(request.seed, request.seed + size.wearers)):
        results += result
        request.progress(len(results) / (size.wearers * size.robots))
    return fault_report(results, size.wearers)


def _each_wearer(size: Size, seeds: range) -> Iterator[list[Results]]:
    if len(seeds) == 1:
        yield _one_wearer(size, seeds[0])
        return
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(partial(_one_wearer, size), seeds)


def _profile(wearer: Wearer, method: str, as_first_released: bool) -> Profile:
    """Version 0.1.0 removed no hum, and did not record the calibration's error."""
    recordings = simulated_recordings(wearer)
    options = CalibrationOptions(
        model="arm", method=method, body=wearer.body, mains="none" if as_first_released else "auto"
    )
    profile = calibrate(recordings.training, options, mvc=[recordings.mvc])
    return profile.changed(torque_error={}) if as_first_released else profile


def _one_wearer(size: Size, seed: int) -> list[Results]:
    """Of ten in a row, three are tired, three have a refined fit, and three a profile as 0.1.0 stored it."""
    person, place = WearerSettings(seed=seed), seed % 10
    profile = _profile(Wearer(person), "refined" if place in (3, 4, 8) else "linear", place in (2, 4, 6))
    if place in (1, 4, 7):
        person = person.changed(strength=TIRED)
    sessions = [Session(person, profile, number) for number in range(size.robots)]
    return [
        Results(
            inject_faults(session, (NO_FAULT, *FAMILIES), size.repeats),
            use_soundly(session, size.sound_use),
            use_soundly(session, size.whole_range, whole_range=True),
            resting_drift(session, size.resting),
        )
        for session in sessions
    ]
