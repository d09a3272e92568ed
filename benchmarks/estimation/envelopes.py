"""Held-out accuracy against lag on real recordings, for Butterworth low-passes and their rivals.

python benchmarks/estimation/envelopes.py ../shared/data docs/images/envelopes.png

Accuracy is the R² of least squares on the envelopes, with a power and an added delay chosen on the training
data; the median over the splits. Lag is measured, since a non-linear filter has none to compute: the held-out
EMG is made louder at once, again and again, and the lag is the area by which the mean response falls short of
that step. For a linear filter that is the group delay. A time to half way would flatter a slow tail.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from myoexo.arrays import FloatArray
from myoexo.calibration.hum import mains_to_remove
from myoexo.cli.common.terminal import print_table
from myoexo.emg.anticipation import QUICKEST_LOW_PASS, TwoSpeedSmoother, noise_band
from myoexo.emg.envelope import EnvelopeSettings, Smoother, low_pass_lag, raw_filter
from myoexo.emg.levels import block_means
from myoexo.live.settings import EstimatorSettings
from myoexo.recordings.reading import read_recordings
from myoexo.recordings.recording import Recording

WORKING_RATE = 200.0  # Hz
POWERS = (1.0, 0.75, 0.5)
DELAYS = np.arange(0.0, 0.21, 0.02)  # s
SKIPPED = 0.5  # s at each recording's start, where the filters fill
STEPS = (5.0, 2.0, 1.25)  # factors on the amplitude: from rest, from a carried arm, and a slight correction
STEP_PERIOD, STEP_LENGTH = 2.0, 0.6  # s
WHITENING_ORDER = 4
WHITENING_FLOOR = 0.01  # of the power, added as white noise, so that empty bands are not raised without bound
LAGS = (0.02, 0.03, 0.045, 0.06, 0.08, 0.1, 0.13, 0.18)  # s
USUAL_LAG = 0.08  # s, of a motion profile
DRIFTS = (4.0, 2.8, 2.0, 1.4, 1.0, 0.7, 0.5)


class Rates(NamedTuple):
    """Hz: of the rectified EMG's block means, and of the recording."""

    working: float
    sampled: float


Smoothing = Callable[[FloatArray, Rates], FloatArray]


def butterworth(rectified: FloatArray, rates: Rates, lag: float) -> FloatArray:
    return Smoother(low_pass_lag(lag), 0.0, rates.working, rectified.shape[1])(rectified)


def two_speed(rectified: FloatArray, rates: Rates, lag: float) -> FloatArray:
    """What the default anticipation makes of a low-pass with this lag."""
    quick = low_pass_lag(max(lag - EstimatorSettings().anticipation, low_pass_lag(QUICKEST_LOW_PASS)))
    band = noise_band(rates.sampled)
    return TwoSpeedSmoother(low_pass_lag(lag), quick, band, rates.working, rectified.shape[1])(rectified)


def bayesian(rectified: FloatArray, rates: Rates, drift: float) -> FloatArray:
    """The posterior mean of an amplitude that drifts (`drift`, in the logarithm, a √s) and at times jumps.

    Each sample is taken as exponentially distributed. The grid is in shares of the channel's training mean.
    """
    rate = rates.working
    grid = np.linspace(np.log(0.001), np.log(200.0), 80)
    spacing, jump = grid[1] - grid[0], 0.01 / rate
    second_difference = scipy.sparse.csgraph.laplacian(np.eye(len(grid), k=1) + np.eye(len(grid), k=-1))
    transition = scipy.linalg.expm(-0.5 * drift**2 / rate / spacing**2 * second_difference)
    transition = (1 - jump) * transition + jump / len(grid)
    belief, amplitudes = np.ones((rectified.shape[1], len(grid))), np.exp(grid)
    means = np.empty_like(rectified)
    for row, sample in enumerate(np.minimum(rectified, amplitudes[-1])):
        belief = belief @ transition * np.exp(-sample[:, None] / amplitudes - grid)
        belief /= belief.sum(axis=1, keepdims=True)
        means[row] = belief @ amplitudes
    return means


class Family(NamedTuple):
    """`shown` is the place of the setting that the table gives."""

    smoothings: list[Smoothing]
    shown: int
    whitened: bool = False


FAMILIES = {
    "Butterworth": Family([partial(butterworth, lag=lag) for lag in LAGS], LAGS.index(USUAL_LAG)),
    "Whitened": Family([partial(butterworth, lag=lag) for lag in LAGS], LAGS.index(USUAL_LAG), whitened=True),
    "Bayesian": Family([partial(bayesian, drift=drift) for drift in DRIFTS], DRIFTS.index(1.0)),
    "Two-speed": Family([partial(two_speed, lag=lag) for lag in LAGS], LAGS.index(USUAL_LAG)),
}
STYLES = ("ko-", "C0s--", "C2^:", "C3D-")


class Split(NamedTuple):
    training: list[Recording]
    held_out: list[Recording]


class DataSet(NamedTuple):
    label: str
    splits: list[Split]
    target: str
    channels: int | None = None


def data_sets(folder: Path) -> Iterator[DataSet]:
    def read(name: str) -> list[Recording]:
        return [read_recordings([path])[0] for path in sorted((folder / name).glob("*.gz"))]

    ankle = [each for each in read("ankle-dynamometer") if not each.name.startswith("Pas")]
    split = Split(*([each for each in ankle if ("_01" in each.name) == first] for first in (True, False)))
    yield DataSet("Ankle torque, 2 kHz", [split], "torque_ankle")
    arm = read("arm-flexion")
    splits = [Split(arm[::2], arm[1::2]), Split(arm[1::2], arm[::2])]
    yield DataSet("Shoulder torque, 1 kHz", splits, "torque_shoulder", channels=4)
    postures: dict[str, list[Recording]] = {}
    for each in read("elbow-myo"):
        postures.setdefault(each.name.partition("_run")[0], []).append(each)
    yield DataSet(
        "Elbow force, armband", [Split(runs[:-1], runs[-1:]) for runs in postures.values()], "force_z"
    )
    halves = [(each, len(each) // 2) for each in read("grip-myo")]
    splits = [Split([each.rows(slice(half))], [each.rows(slice(half, None))]) for each, half in halves]
    yield DataSet("Grip, armband", splits, "force_grip_au")


def whitening_taps(emg: FloatArray) -> FloatArray:
    """The prediction-error filter of one channel's autoregression."""
    correlation = np.array([emg[shift:] @ emg[: len(emg) - shift] for shift in range(WHITENING_ORDER + 1)])
    correlation[0] *= 1 + WHITENING_FLOOR
    return np.r_[1.0, -scipy.linalg.solve_toeplitz(correlation[:-1], correlation[1:])]


class Prepared:
    """One split's rectified EMG at about the working rate. Filters and scales come from its training data."""

    def __init__(self, split: Split, data: DataSet, *, whitened: bool) -> None:
        names = split.training[0].names("emg")[: data.channels]
        filters = EnvelopeSettings(mains=mains_to_remove("auto", None, split.training, names))
        recordings, self.trained = [*split.training, *split.held_out], len(split.training)
        block = max(1, round(recordings[0].rate / WORKING_RATE))
        self.rate = recordings[0].rate / block
        self.rates = Rates(self.rate, recordings[0].rate)
        signals = []
        for each in recordings:
            emg, high_pass = each.signals("emg", names), raw_filter(filters, each.rate, len(names))
            high_pass.settle(emg[0])
            signals.append(high_pass(emg))
        taps = [whitening_taps(each) if whitened else [1.0] for each in np.vstack(signals[: self.trained]).T]

        def rectified(emg: FloatArray) -> FloatArray:
            white = [scipy.signal.lfilter(own, 1.0, each) for own, each in zip(taps, emg.T, strict=True)]
            return block_means(np.abs(np.transpose(white)), block)

        scale = np.vstack([rectified(each) for each in signals[: self.trained]]).mean(axis=0)
        self.plain = [rectified(each) / scale for each in signals]
        self.stepped = {
            step: [
                rectified(each * np.where(self.age(len(each), block) < STEP_LENGTH, step, 1.0)[:, None])
                / scale
                for each in signals[self.trained :]
            ]
            for step in STEPS
        }
        self.targets = [block_means(each.columns[data.target], block) for each in recordings]

    def age(self, samples: int, block: int = 1) -> FloatArray:
        """Each sample's seconds since the latest step. The first comes after half a period."""
        period = round(STEP_PERIOD * self.rate)
        return (np.arange(samples) // block + period // 2) % period / self.rate


def smoothed(signals: Sequence[FloatArray], rates: Rates, smoothing: Smoothing) -> list[FloatArray]:
    """Side by side in one array, which spares the Bayesian filter a loop for each recording."""
    longest = max(map(len, signals))
    padded = np.hstack([np.pad(each, ((0, longest - len(each)), (0, 0)), "edge") for each in signals])
    outputs = np.hsplit(np.maximum(smoothing(padded, rates), 0.0), len(signals))
    return [output[: len(each)] for output, each in zip(outputs, signals, strict=True)]


def held_out_r2(split: Prepared, envelopes: Sequence[FloatArray]) -> float:
    def rows(index: int, power: float, delay: float) -> FloatArray:
        """Inputs, a constant and the target."""
        kept = np.arange(round(SKIPPED * split.rate), len(envelopes[index]), 4)
        inputs = envelopes[index][kept - round(delay * split.rate)] ** power
        return np.column_stack([inputs, np.ones(len(kept)), split.targets[index][kept]])

    def errors(table: FloatArray, gains: FloatArray) -> float:
        return float(np.mean((table[:, :-1] @ gains - table[:, -1]) ** 2))

    fits = []
    for form in ((power, delay) for power in POWERS for delay in DELAYS):
        table = np.vstack([rows(index, *form) for index in range(split.trained)])
        gains = np.linalg.lstsq(table[:, :-1], table[:, -1], rcond=None)[0]
        fits.append((errors(table, gains), form, gains))
    _, form, gains = min(fits, key=lambda fit: fit[0])
    table = np.vstack([rows(index, *form) for index in range(split.trained, len(envelopes))])
    return 1 - errors(table, gains) / table[:, -1].var()


def step_responses(split: Prepared, plain: Sequence[FloatArray], stepped: Sequence[FloatArray]) -> FloatArray:
    """(steps, with and without the step, ages): the envelopes, summed over the channels."""
    ages, responses = np.arange(round(STEP_LENGTH * split.rate)), []
    for without, louder, emg in zip(plain, stepped, split.plain[split.trained :], strict=True):
        rows = np.flatnonzero(split.age(len(without) - len(ages)) == 0)[:, None] + ages
        level = emg.sum(axis=1)[rows].mean(axis=1)[:, None, None]  # so that loud moments count no more
        responses.append(np.stack([louder.sum(axis=1)[rows], without.sum(axis=1)[rows]], axis=1) / level)
    return np.vstack(responses)


def noise_in_holds(split: Prepared, envelopes: Sequence[FloatArray]) -> float:
    """The envelopes' standard deviation in the quarter of held-out seconds with the steadiest target."""

    def by_second(signals: Sequence[FloatArray]) -> FloatArray:
        second = round(split.rate)
        starts = [(each, start) for each in signals for start in range(second, len(each) - second, second)]
        return np.array([each[start : start + second].std(axis=0).mean() for each, start in starts])

    unsteadiness = by_second(split.targets[split.trained :])
    return float(by_second(envelopes)[unsteadiness <= np.percentile(unsteadiness, 25)].mean())


class Result(NamedTuple):
    """`lags` (s) has one for each of STEPS."""

    r2: float
    noise: float
    lags: list[float]


def measure(splits: Sequence[Prepared], smoothing: Smoothing) -> Result:
    scores, noises, lags, counts = [], [], [], []
    for split in splits:
        signals = [*split.plain, *(each for step in STEPS for each in split.stepped[step])]
        envelopes = smoothed(signals, split.rates, smoothing)
        scores.append(held_out_r2(split, envelopes[: len(split.plain)]))
        held_out = len(split.plain) - split.trained
        plain, *stepped = (
            envelopes[at : at + held_out] for at in range(split.trained, len(signals), held_out)
        )
        noises.append(noise_in_holds(split, plain))
        responses = np.array([step_responses(split, plain, each) for each in stepped])
        louder, without = responses.mean(axis=1).swapaxes(0, 1)
        rise = (louder / without - 1) / (np.array(STEPS)[:, None] - 1)
        lags.append((1 - rise).sum(axis=1) / split.rate)
        counts.append(responses.shape[1])
    return Result(float(np.median(scores)), float(np.mean(noises)), np.average(lags, 0, counts).tolist())


def table_rows(label: str, curves: dict[str, list[Result]]) -> Iterator[list[str]]:
    """Each family's shown setting, against the Butterworth low-pass of the same measured lag."""
    baseline = curves["Butterworth"]
    for name, family in FAMILIES.items():
        result, cells = curves[name][family.shown], []
        for index, lag in enumerate(result.lags):
            rival = np.interp(lag, [each.lags[index] for each in baseline], [each.r2 for each in baseline])
            cells.append(f"{1000 * lag:.0f} ms, {result.r2 - rival:+.3f}")
        rival = np.interp(
            result.lags[0], [each.lags[0] for each in baseline], [each.noise for each in baseline]
        )
        usual = baseline[FAMILIES["Butterworth"].shown].noise
        yield [label, name, f"{result.r2:.3f}", *cells, f"{result.noise / usual:.2f} ({rival / usual:.2f})"]


def draw(results: dict[str, dict[str, list[Result]]], picture: Path) -> None:
    figure = Figure(figsize=(11, 7), dpi=80, layout="constrained")
    panels = figure.subplots(len(STEPS), len(results), sharex=True, sharey="col")
    for (label, curves), column in zip(results.items(), panels.T, strict=True):
        for (family, curve), style in zip(curves.items(), STYLES, strict=True):
            for panel, lags in zip(column, np.transpose([each.lags for each in curve]), strict=True):
                panel.plot(1000 * lags, [each.r2 for each in curve], style, label=family, markersize=4)
        column[0].set_title(label)
        column[-1].set_xlabel("Measured lag (ms)")
    for step, panel in zip(STEPS, panels[:, 0], strict=True):
        panel.set_ylabel(f"Held-out R²\nlag at a step of ×{step:g}")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=len(STYLES))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize(64).save(picture, optimize=True)


def main(folder: Path, picture: Path) -> None:
    results: dict[str, dict[str, list[Result]]] = {}
    for data in data_sets(folder):
        splits = {
            whitened: [Prepared(each, data, whitened=whitened) for each in data.splits]
            for whitened in (False, True)
        }
        results[data.label] = {
            name: [measure(splits[family.whitened], each) for each in family.smoothings]
            for name, family in FAMILIES.items()
        }
    print("Real recordings. At each step: the lag, and R² less that of a Butterworth low-pass with that lag")
    print(f"Noise is against the first row's; in brackets, that of the Butterworth for ×{STEPS[0]:g}")
    header = ["Data", "Envelope", "Held-out R²", *(f"×{step:g}" for step in STEPS), "Noise in holds"]
    print_table(header, [row for label, curves in results.items() for row in table_rows(label, curves)])
    draw(results, picture)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
