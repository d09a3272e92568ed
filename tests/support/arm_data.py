"""Recordings for tests of the model and its fits, each made or read once."""

from dataclasses import replace
from functools import cache

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import evaluate
from myoexo.muscles.body import Body
from myoexo.recordings.reading import read_recordings
from myoexo.sim.recordings import SimulatedRecordings, simulated_recordings, simulated_sweep
from myoexo.sim.wearer import Wearer, WearerSettings

SYNTHETIC_BODIES = {
    1: Body(mass=78, upper_arm=0.33, forearm=0.43),
    2: Body(mass=69, upper_arm=0.29, forearm=0.47),
}


@cache
def simulated():
    """A simulated wearer's body and recordings."""
    wearer = Wearer(WearerSettings(seed=3))
    return wearer.body, simulated_recordings(wearer)


@cache
def swept():
    """The same wearer, and their sweep."""
    wearer = Wearer(WearerSettings(seed=3))
    return wearer, simulated_sweep(wearer)


@cache
def simulated_sweep_fit():
    wearer, sweep = swept()
    return calibrate(sweep.training, CalibrationOptions(method="motion", body=wearer.body))


@cache
def synthetic(shared, subject):
    folder = shared / "data" / "arm-synthetic" / f"subject{subject}"
    mvc, training, validation = (read_each(folder, name) for name in ("mvc*", "*rep1*", "*rep2*"))
    return SYNTHETIC_BODIES[subject], SimulatedRecordings(mvc[0], training, validation)


@cache
def simulated_fit(method="linear"):
    return fit(*simulated(), method)


def read_each(folder, pattern, options=None):
    paths = sorted(folder.glob(pattern))
    assert paths, f"no {pattern} in {folder}"
    return [read_recordings([path], options)[0] for path in paths]


def fit(body, recordings, method="linear", **options):
    options = CalibrationOptions(method=method, body=body, **options)
    return calibrate(recordings.training, options, mvc=[recordings.mvc])


def r2(profile, recordings):
    return [score.r2 for score in evaluate(profile, recordings).scores.values()]


def altered(recordings, change):
    """Copies of the recordings with the columns that `change(columns)` returns replaced."""
    return [replace(each, columns=each.columns | change(each.columns)) for each in recordings]


def all_altered(recordings, change):
    mvc, training, validation = [recordings.mvc], recordings.training, recordings.validation
    return SimulatedRecordings(
        altered(mvc, change)[0], altered(training, change), altered(validation, change)
    )
