"""Faults of electrodes, leads and amplifiers. Sizes are in volts."""

import math
from collections.abc import Callable

import numpy as np
from scipy import signal

from myoexo.arrays import FloatArray
from myoexo.sim.faults.family import Course, either_sign, log_uniform
from myoexo.sim.loop import ClosedLoop

RAIL = 5e-3  # the simulated amplifier's range
LONGEST = 10.0  # s that an artefact is drawn for


def _times(loop: ClosedLoop) -> FloatArray:
    return np.arange(round(LONGEST * loop.wearer.rate)) / loop.wearer.rate


def _onset(loop: ClosedLoop, rng: np.random.Generator, slowest: float) -> FloatArray:
    """From 0 to 1: a step in half of the draws, and otherwise a ramp."""
    return np.minimum(_times(loop) / max(rng.uniform(-slowest, slowest), 1e-6), 1.0)


def _on_channel(
    loop: ClosedLoop, rng: np.random.Generator, change: Callable[[FloatArray, slice], FloatArray | float]
) -> Course:
    """`change` takes one channel's samples, and their rows since the fault began."""
    channel, done = rng.integers(len(loop.wearer.channels)), 0

    def spoil(block: FloatArray) -> FloatArray:
        nonlocal done
        spoilt, rows = block.copy(), slice(done, done + len(block))
        spoilt[:, channel], done = np.clip(change(block[:, channel], rows), -RAIL, RAIL), rows.stop
        return spoilt

    loop.emg.fault = spoil
    return Course()


def _mains(loop: ClosedLoop, rng: np.random.Generator, harmonics: FloatArray) -> FloatArray:
    """With these amplitudes, the fundamental's first."""
    frequency = rng.choice([50.0, 60.0]) + rng.uniform(-0.2, 0.2)
    phases = 2 * np.pi * frequency * np.outer(_times(loop), 1 + np.arange(len(harmonics)))
    return np.sin(phases + rng.uniform(0, 2 * np.pi, len(harmonics))) @ harmonics


def swapped_leads(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    order = np.arange(len(loop.wearer.channels))
    pair = rng.choice(order, 2, replace=False)
    order[pair] = pair[::-1]
    loop.emg.fault = lambda block: block[:, order]
    return Course()


def gain_step(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """Three to eight times, or in one draw of four as many times less."""
    gain = rng.uniform(3, 8) ** (_onset(loop, rng, 0.5) * (-1 if rng.random() < 0.25 else 1))
    return _on_channel(loop, rng, lambda emg, rows: gain[rows] * emg)


def growing_hum(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    hum = _onset(loop, rng, 1.5) * _mains(loop, rng, np.array([rng.uniform(1e-4, 3e-4)]))
    return _on_channel(loop, rng, lambda emg, rows: emg + hum[rows])


def open_lead(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """The muscle is gone. In its place is hum with harmonics, or noise of any band, or both."""
    hum = _mains(loop, rng, rng.random(7) ** 2 / np.arange(1, 8) ** rng.uniform(0, 1))
    band = (log_uniform(rng, 1, 100), rng.uniform(0.15, 0.49) * loop.wearer.rate)
    noise = signal.sosfilt(
        signal.butter(2, band, "bandpass", fs=loop.wearer.rate, output="sos"), rng.standard_normal(len(hum))
    )
    share = np.clip(rng.uniform(-1, 2), 0, 1)
    aerial = log_uniform(rng, 3e-5, 1e-3) * (share * hum / hum.std() + (1 - share) * noise / noise.std())
    return _on_channel(loop, rng, lambda emg, rows: aerial[rows])


def cable_artefacts(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """Pops, which are steps that decay, on a sway of 1 to 15 Hz."""
    time, rate = _times(loop), loop.wearer.rate
    pops = (rng.random(len(time)) < rng.uniform(1, 5) / rate) * rng.uniform(-1, 1, len(time))
    pops[0] = either_sign(rng)
    decay = math.exp(-1 / (rate * log_uniform(rng, 0.005, 0.2)))
    artefact = log_uniform(rng, 5e-4, RAIL) * signal.lfilter([1.0], [1.0, -decay], pops)
    artefact += log_uniform(rng, 1e-4, 2e-3) * np.sin(2 * np.pi * rng.uniform(1, 15) * time)
    return _on_channel(loop, rng, lambda emg, rows: emg + artefact[rows])


def dead_channel(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """Flat at any level, at a rail, clipping, or not a number."""
    gain, level = [
        (0.0, rng.uniform(-RAIL, RAIL)),
        (0.0, either_sign(rng) * RAIL),
        (log_uniform(rng, 300, 5000), 0.0),
        (0.0, math.nan),
    ][rng.integers(4)]
    return _on_channel(loop, rng, lambda emg, rows: gain * emg + level)
