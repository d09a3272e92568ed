"""Simulated wrist recordings and fits, made once for all tests."""

from functools import cache

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.sim.wrist.electrodes import ForearmElectrodes
from myoexo.sim.wrist.protocols import reaches
from myoexo.sim.wrist.subject import PRIME_MOVERS, WristSubject

RATE = 250


@cache
def wrist_reaches():
    """Two blocks of 16 reaches by one subject: one to train on and one to hold out."""
    subject = WristSubject(seed=1)
    electrodes = ForearmElectrodes.attach(PRIME_MOVERS, subject.rng)
    return tuple(reaches(subject, electrodes, repeats=1, rate=RATE) for _ in range(2))


@cache
def wrist_profile(method, **options):
    return calibrate(wrist_reaches()[:1], CalibrationOptions(model="wrist", method=method, **options))
