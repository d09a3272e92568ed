"""Listening to an EMG source for a few seconds, and saying what to mend."""

import contextlib
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.devices.drivers.trigno_sensors import Sensor, input_of, names_a_sensor
from myoexo.devices.source import EmgBlock, EmgSource, SourceStatus
from myoexo.emg.quality import Verdict, assess
from myoexo.errors import MyoexoError

READ_PERIOD = 0.005  # s
# Surface EMG lies between a few µV and a few mV. These bounds on its RMS in volts catch a wrong unit.
PLAUSIBLE_RMS = (2e-7, 2e-2)
LEAST_RATE = 500.0  # Hz; below it, part of the EMG's band is missing
MOST_LATE_BLOCKS = 0.1  # of all; with more, the arm would pause over and over

MENDS = {
    Verdict.HUM: "check the reference electrode, clean the skin, and move cables away from power supplies",
    Verdict.FLAT: "switch the sensor on, and check `inputs` (and on a Trigno, `trigno_data_port`)",
    Verdict.SATURATED: "lower the amplifier's gain, and check that both electrodes touch the skin",
    Verdict.DETACHED: "clean the skin and fix the electrode again",
    Verdict.INVALID: "the driver sends NaN or infinity; check this sensor",
}


class Finding(NamedTuple):
    level: Literal["ok", "warning", "FAILED"]
    subject: str
    text: str
    mend: str = ""


class Reception(NamedTuple):
    """Each block with when it was read, and the longest that the listener itself was held up, in seconds."""

    arrivals: list[tuple[float, EmgBlock]]
    status: SourceStatus
    own_pause: float = 0.0


def listen(
    source: EmgSource, seconds: float, patience: float, wait: Callable[[float], None] = time.sleep
) -> Reception:
    """Read for `seconds` from the first block, which may take `patience` seconds to come."""
    arrivals: list[tuple[float, EmgBlock]] = []
    before, own_pause = time.monotonic(), 0.0
    end = before + patience
    while before < end:
        wait(READ_PERIOD)
        now = time.monotonic()
        own_pause = max(own_pause, now - before) if arrivals else 0.0
        if block := source.read(now):
            end = end if arrivals else now + seconds
            arrivals.append((now, block))
        before = now
    return Reception(arrivals, source.status, own_pause)


def judge_source(
    channels: Sequence[str],
    reception: Reception,
    stale_after: float,
    is_envelope: bool = False,
    longest_gap: float = 0.0,
) -> Iterator[Finding]:
    """`stale_after` and `longest_gap` are the gate's limits on the age of EMG, in seconds."""
    arrivals, status, _ = reception
    if not arrivals:
        problem = status.problem if "; " in status.problem else f"{status.problem}; start the device's stream"
        cause, _, mend = problem.rpartition("; ")
        yield Finding("FAILED", "EMG source", cause, mend)
        return
    rate = arrivals[-1][1].rate
    rates = f"{rate:g} Hz" + (f", measured {status.measured_rate:.1f}" if status.measured_rate else "")
    if status.warning:
        yield Finding("FAILED", "EMG rate", rates, "check the link, or set `rate` to the measured one")
    elif rate < LEAST_RATE and not is_envelope:
        yield Finding("warning", "EMG rate", f"{rates}: slow for EMG", "sample at 1 kHz if the device can")
    else:
        yield Finding("ok", "EMG rate", rates)
    yield _timing(reception, stale_after, longest_gap)
    if status.lost:
        lost = f"{status.lost} of {status.lost + status.delivered} samples"
        yield Finding("warning", "EMG loss", lost, "move the receiver closer, and close busy programs")
    samples = np.vstack([block.samples for _, block in arrivals])
    for name, signal, verdict in zip(channels, samples.T, assess(samples, rate, is_envelope), strict=True):
        yield _channel(name, signal, verdict, status.unit)


def list_sensors(sensors: Sequence[Sensor], inputs: Mapping[str, str]) -> Iterator[Finding]:
    """A Trigno's sensors, with the channels that they feed. `inputs` gives each channel's entry."""
    by_number = {int(name): channel for channel, name in inputs.items() if name.isdecimal()}
    channel_of = dict(by_number)
    for channel, name in inputs.items():
        with contextlib.suppress(MyoexoError):  # the source's own finding names the mistake
            channel_of |= {input_of(name, sensors): channel} if names_a_sensor(name) else {}
    if not sensors:
        yield Finding("warning", "Trigno sensors", "none is paired", "pair them in Trigno Control Utility")
    for sensor in sensors:
        if not sensor.inputs:
            yield Finding("ok", f"Trigno sensor {sensor.number}", "sends no EMG" if sensor.is_on else "off")
        for name, number in zip(sensor.names, sensor.inputs, strict=True):
            text = f"input {number}: {channel_of.get(number, 'not used')}"
            if number in by_number and number != sensor.number:
                mend = f"{number} in `inputs` is not sensor {number}; if this one is meant, write `{name}`"
                yield Finding("warning", f"Trigno {name}", text, mend)
            else:
                yield Finding("ok", f"Trigno {name}", text)


def _timing(reception: Reception, stale_after: float, longest_gap: float) -> Finding:
    arrivals, status, own_pause = reception
    subject, mend = "EMG timing", "make the driver send smaller blocks, and use a cable"
    if status.disconnections:
        return Finding("FAILED", subject, status.problem or "the connection was lost", "check the link")
    if own_pause > stale_after / 2:
        text = f"unknown: this computer held the check up for {1e3 * own_pause:.0f} ms"
        return Finding("warning", subject, text, "close busy programs, and check again")
    if status.problem:
        return Finding("FAILED", subject, status.problem, "check the link")
    # The gate holds on to a block until the next one comes.
    ages = [now - block.acquired for (_, block), (now, _) in pairwise(arrivals)]
    oldest = max(ages, default=0)
    text = f"up to {1e3 * oldest:.0f} ms old; the gate allows {1e3 * stale_after:.0f}"
    if oldest <= stale_after / 2:
        return Finding("ok", subject, text)
    if stale_after < oldest <= longest_gap and np.mean(np.greater(ages, stale_after)) <= MOST_LATE_BLOCKS:
        text += f", and pauses the arm up to {1e3 * longest_gap:.0f}"
        return Finding("warning", subject, text, "move the receiver closer, or use a cable")
    return Finding("FAILED" if oldest > stale_after else "warning", subject, text, mend)


def _channel(name: str, signal: FloatArray, verdict: Verdict, unit: str) -> Finding:
    if not verdict.usable:
        return Finding("FAILED", name, str(verdict), MENDS[verdict])
    rms = float(np.std(signal[np.isfinite(signal)]))
    text = f"{verdict}, {1e6 * rms:.4g} µV RMS" if unit == "V" else f"{verdict}, RMS {rms:.3g} ({unit})"
    if unit == "V" and not PLAUSIBLE_RMS[0] < rms < PLAUSIBLE_RMS[1]:
        return Finding("FAILED", name, f"{rms:.2g} V RMS is no EMG", "set `unit` to what the device sends")
    return Finding("ok" if verdict is Verdict.GOOD else "warning", name, text, MENDS.get(verdict, ""))
