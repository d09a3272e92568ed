"""The dynamic muscles beside the static one on real ankle recordings."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import Evaluation, evaluate
from myoexo.progress import Progress
from myoexo.recordings.reading import ReadOptions, read_recordings
from myoexo.recordings.recording import Recording
from myoexo.reports.page import Report, new_figure

# The dynamometer counts plantar flexion, from about 15° of it; the gait data count knee extension.
DYNAMOMETER = ReadOptions(signs={"angle_ankle": -1}, offsets={"angle_ankle": -float(np.radians(15))})
GAIT = ReadOptions(signs={"angle_knee": -1}, envelope=True)
_FIRST_TRIALS = ("PL_0_01", "PL_50_01", "PL_100_01", "Ref_Long_01")
_LATER_TRIALS = ("PL_50_02", "PL_0_02", "PL_50_03", "PL_100_02", "Ref_Long_02")
_GAITS = ("walk36", "walk45", "run81")

Split = tuple[list[Recording], list[Recording]]


def splits(data: Path, quick: bool) -> dict[str, Split]:
    """Training and held-out recordings, by a description of the split."""

    def read(folder: str, names: Sequence[str], options: ReadOptions) -> list[Recording]:
        return read_recordings([data / folder / f"{name}.csv.gz" for name in names], options)

    first = read("ankle-dynamometer", _FIRST_TRIALS, DYNAMOMETER)
    later = read("ankle-dynamometer", _LATER_TRIALS[: 1 if quick else None], DYNAMOMETER)
    found = {"dynamometer, first trials to later ones": (first, later)}
    gaits = read("gait", _GAITS[: 1 if quick else None], GAIT)
    for name, whole in zip(_GAITS, gaits, strict=False):
        half = len(whole) // 2
        found[f"{name}, first half to second"] = [whole.rows(slice(half))], [whole.rows(slice(half, None))]
    if not quick:
        found["walk36 to walk45"] = gaits[:1], gaits[1:2]
    return found


def add_real_ankles(
    report: Report, methods: Sequence[str], data: Path, quick: bool, progress: Progress
) -> None:
    results: dict[str, list[Evaluation]] = {}
    tasks = splits(data, quick)
    for name, (training, test) in tasks.items():
        profiles = [
            calibrate(training, CalibrationOptions(model="ankle", method=each, mains="none"))
            for each in methods
        ]
        results[name] = [evaluate(profile, test) for profile in profiles]
        progress(len(results) / len(tasks))
    report.heading("Ankle torque (real recordings)")
    report.paragraph("Held-out R². Dynamometer: Tecchio et al. 2024. Gait: Durandau, Farina and Sartori.")
    report.table(
        ("Data", *methods),
        [(name, *(f"{each.scores['torque_ankle'].r2:.3f}" for each in row)) for name, row in results.items()],
    )
    figure, axes = new_figure(2, height=5.5)
    for axis, name, (start, end) in zip(axes.flat, results, ((3, 14), (3, 7)), strict=False):
        traces = [each.traces[0] for each in results[name]]
        time = traces[0].time - traces[0].time[0]
        shown = (time > start) & (time < end)
        axis.plot(time[shown], traces[0].measured[shown], "k", lw=2, label="measured")
        for method, trace in zip(methods, traces, strict=True):
            axis.plot(time[shown], trace.predicted[shown], lw=0.9, label=method)
        axis.set(title=traces[0].name, xlabel="Time (s)", ylabel="Dorsiflexion (N·m)")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=len(methods) + 1)
    report.figure(figure, "A held-out contraction with an imposed stretch, and held-out strides.")
