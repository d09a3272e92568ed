"""Putting signals on one time base: short gaps are bridged, and long ones stay empty."""

import numpy as np

from myoexo.arrays import BoolArray, FloatArray
from myoexo.recordings.channels.envelopes import looks_like_envelope
from myoexo.recordings.recording import LONG_GAP, rate_of

# s; a signal that starts this much late, or ends this much early, holds its first or last value.
_EDGE = 0.1
_WIDEST_INTERPOLATED = 5  # samples of raw EMG


def bridge(time: FloatArray, values: FloatArray, may_be_raw_emg: bool = False) -> tuple[FloatArray, int]:
    """Fill a column's empty cells where the gap is short, and count them."""
    missing = np.isnan(values)
    if not missing.any():
        return values, 0
    filled = np.where(missing, resample(time, values, time), values)
    if may_be_raw_emg and not missing.all() and not looks_like_envelope(values[~missing], rate_of(time)):
        _mirror_into_gaps(filled, missing)
    return filled, int(missing.sum() - np.isnan(filled).sum())


def _mirror_into_gaps(filled: FloatArray, missing: BoolArray) -> None:
    """A straight line in raw EMG would read as a relaxed muscle. The samples before it keep its level."""
    rows = np.arange(len(filled))
    before = np.maximum.accumulate(np.where(missing, 0, rows))
    after = np.minimum.accumulate(np.where(missing, rows[-1], rows)[::-1])[::-1]
    mirrored = filled[np.abs(2 * before - rows)]
    is_wide = missing & (after - before > _WIDEST_INTERPOLATED + 1)
    np.copyto(filled, mirrored, where=is_wide & ~np.isnan(filled) & ~np.isnan(mirrored))


def resample(time: FloatArray, values: FloatArray, onto: FloatArray, nearest: bool = False) -> FloatArray:
    """Interpolate linearly; NaN inside a long gap and beyond the signal's ends.

    Raw EMG takes the `nearest` sample, since a mean of two neighbours would lower its amplitude.
    """
    known = ~np.isnan(values)
    if not known.all():
        time, values = time[known], values[known]
    if not len(time):
        return np.full(len(onto), np.nan)
    after = np.searchsorted(time, onto).clip(max=len(time) - 1)
    before = (after - 1).clip(min=0)
    if nearest:
        result = values[np.where(onto - time[before] < time[after] - onto, before, after)]
    else:
        result = np.interp(onto, time, values)
    result[(time[after] - time[before] > LONG_GAP) & (onto < time[after])] = np.nan
    if time[0] - onto[0] > _EDGE:
        result[onto < time[0]] = np.nan
    if onto[-1] - time[-1] > _EDGE:
        result[onto > time[-1]] = np.nan
    return result


def describe_gaps(time: FloatArray, rate: float) -> list[str]:
    """Count the dropouts in the time stamps. Jitter, and stamps that come in bursts, are not dropouts."""
    steps = np.diff(time)
    is_long = steps > LONG_GAP
    advancing = steps[steps > 0]
    usual = max(1 / rate, np.percentile(advancing, 90)) if len(advancing) else np.inf
    short = steps[(steps > 1.9 * usual) & ~is_long]
    notes = []
    if len(short):
        notes.append(f"bridged {len(short)} short gap(s) in time, the longest {short.max():.3g} s")
    if is_long.any():
        first = time[is_long.argmax()]
        notes.append(f"{is_long.sum()} gap(s) over {LONG_GAP} s split the trial, the first at {first:.10g} s")
    return notes
