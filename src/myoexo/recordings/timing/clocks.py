"""The time of each row of a stream, in seconds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray, IntArray
from myoexo.errors import MyoexoError
from myoexo.recordings.channels.labels import is_time_label, name_and_unit, slug
from myoexo.recordings.channels.matching import ChannelEntry, matches
from myoexo.recordings.channels.options import ReadOptions
from myoexo.recordings.channels.units import parse_unit
from myoexo.recordings.limits import LARGEST_VALUE
from myoexo.recordings.recording import rate_of
from myoexo.recordings.source import Channel, Stream

# Without a unit, time that steps by this much is not in seconds: nobody samples so slowly.
_SLOWEST_EMG_STEP, _SLOWEST_STEP = 0.099, 0.24
_LATEST = 1e11  # s; beyond this a stamp has lost its fractions


@dataclass(eq=False)
class Clock:
    """Time runs backwards only where `trial` changes."""

    time: FloatArray
    trial: IntArray | None = None


def role_entry(entries: Sequence[ChannelEntry], role: str, options: ReadOptions) -> ChannelEntry | None:
    """The "time" or "trial" column among one stream's entries."""
    for name in options.map.get(role, ()):
        if found := matches(entries, name):
            return found[0]
    fits = is_time_label if role == "time" else lambda label: slug(label) == role
    candidates = [entry for entry in entries if entry.channel.kind != "other" and fits(entry.label)]
    return min(candidates, key=lambda entry: slug(name_and_unit(entry.channel)[0]) != role, default=None)


def read_clock(
    stream: Stream, entries: Sequence[ChannelEntry], options: ReadOptions, has_emg: bool, warnings: list[str]
) -> Clock:
    stamps, trials = role_entry(entries, "time", options), role_entry(entries, "trial", options)
    time = stream.stamps
    if stamps is not None and (time is None or "time" in options.map):
        time = _seconds(stamps, options, _SLOWEST_EMG_STEP if has_emg else _SLOWEST_STEP, warnings)
    if time is None:
        rate = stream.rate or options.rate
        if rate is None:
            raise MyoexoError(
                "it has no time column and states no rate; give --rate HZ or --map time=CHANNEL"
            )
        time = stream.start + np.arange(len(stream)) / rate
    if not (np.abs(time) < _LATEST).all():
        raise MyoexoError("its time is too large to be seconds; give its unit, as in --units time=ms")
    trial = None if trials is None else _trial_numbers(trials.channel.values)
    backwards = np.diff(time) < 0
    if trial is not None:
        backwards &= np.diff(trial) == 0
    if backwards.any():
        row = int(backwards.argmax()) + 1
        raise MyoexoError(
            f"time runs backwards at {stream.locate(row)}, from {time[row - 1]:.15g} s "
            f"to {time[row]:.15g} s; correct that row, or number the trials in a trial column"
        )
    if time[-1] == time[0] and not np.ptp(time):
        raise MyoexoError("it needs at least two samples at different times")
    if options.rate and abs((rate := rate_of(time)) / options.rate - 1) > 0.05 and has_emg:
        warnings.append(f"--rate {options.rate:g} is unused, as the file's own time gives {rate:.6g} Hz")
    return Clock(time, trial)


def _seconds(
    entry: ChannelEntry, options: ReadOptions, slowest: float, warnings: list[str]
) -> FloatArray | None:
    """None where the column only counts samples and the user gave the rate."""
    channel = entry.channel
    if channel.fault:
        raise MyoexoError(f"{channel.label}: {channel.fault}")
    name, stated = name_and_unit(channel)
    text = options.units.get(slug(name) if slug(name) != "time" else "", "") or stated
    text = text or options.units.get("time", "") or (name if parse_unit(name) else "")
    unit = parse_unit(text or "s")
    if unit is None or unit.kind != "time":
        if options.rate:
            return None
        raise MyoexoError(f"{channel.label} is in {text}, which is no unit of time; give --rate HZ")
    time = _fill_stamps(channel.values, channel.label, warnings)
    if not text and 0 < (rate := rate_of(time)) < 1 / slowest:
        if options.rate:
            return None
        raise MyoexoError(
            f"{channel.label} steps by {1 / rate:.4g}, and a sampling rate of {rate:.4g} Hz is too low; "
            "if that is not seconds, give --units time=ms, or --rate HZ if it counts samples"
        )
    # Dividing by 1000 gives the same number as reading the decimal does; multiplying by 0.001 does not.
    return time if unit.factor == 1 else time / (1 / unit.factor)


def _fill_stamps(stamps: FloatArray, label: str, warnings: list[str]) -> FloatArray:
    known = np.flatnonzero(np.abs(stamps) < LARGEST_VALUE)
    if len(known) < 2:
        raise MyoexoError(f"it needs at least two samples at different times, and {label} has {len(known)}")
    if len(known) == len(stamps):
        return stamps
    warnings.append(f"bridged {len(stamps) - len(known)} empty cell(s) in {label}")
    rows, step = np.arange(len(stamps)), np.median(np.diff(stamps[known]) / np.diff(known))
    beyond = rows - rows.clip(known[0], known[-1])
    return np.interp(rows, known, stamps[known]) + beyond * step


def _trial_numbers(labels: FloatArray) -> IntArray | None:
    """A label may stand only in a trial's first row."""
    known = np.isfinite(labels)
    if not known.any():
        return None
    filled = labels[np.maximum.accumulate(np.where(known, np.arange(len(labels)), known.argmax()))]
    if (filled == np.round(filled)).all() and np.abs(filled).max() < 2**53:
        return filled.astype(np.int64)
    return np.unique(filled, return_inverse=True)[1].astype(np.int64) + 1


def unwrap_counter(channel: Channel) -> FloatArray:
    """Sample numbers from 0, skipping lost samples. A counter that does not count gives row numbers."""
    if channel.fault:
        raise MyoexoError(f"{channel.label}: {channel.fault}")
    counter = channel.values
    steps = np.diff(counter)
    if not ((np.abs(counter) < 2**32).all() and (steps > 0).any()):
        return np.arange(len(counter), dtype=float)
    usual = np.median(steps[steps > 0])
    steps[steps < 0] += np.ptp(counter) + usual
    return np.concatenate([[0.0], np.cumsum(np.maximum(np.round(steps / usual), 1))])
