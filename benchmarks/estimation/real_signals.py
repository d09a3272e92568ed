"""The real figures of docs/evidence/signal.md: what hum removal does to R², and the monitor's bad verdicts.

python benchmarks/estimation/real_signals.py ../shared/data
"""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.hum import mains_to_remove
from myoexo.calibration.scores import evaluate
from myoexo.emg.envelope import EnvelopeSettings, Rectifier
from myoexo.emg.levels import peak_level, resting_level, window_levels
from myoexo.emg.quality import SignalMonitor
from myoexo.recordings.reading import read_recordings
from myoexo.recordings.recording import Recording

SETS = ("ankle-dynamometer", "arm-flexion", "elbow-curls", "elbow-myo", "grip-myo")
Split = tuple[list[Recording], list[Recording]]


def comparisons(data: dict[str, list[Recording]]) -> Iterator[tuple[str, list[Split], dict[str, object]]]:
    for channels in (4, 14):
        unused = {f"emg_{name}" for name in data["arm-flexion"][0].names("emg")[channels:]}
        arm = [
            replace(
                each, columns={name: values for name, values in each.columns.items() if name not in unused}
            )
            for each in data["arm-flexion"]
        ]
        splits = [(arm[::2], arm[1::2]), (arm[1::2], arm[::2])]
        yield f"shoulder, {channels} channels", splits, {"targets": ["torque_shoulder"]}
    ankle = [each for each in data["ankle-dynamometer"] if not each.name.startswith("Pas")]
    first = [each for each in ankle if "_01" in each.name]
    yield "ankle", [(first, [each]) for each in ankle if each not in first], {}
    halves = [(each, len(each) // 2) for each in data["grip-myo"]]
    yield "grip", [([each.rows(slice(half))], [each.rows(slice(half, None))]) for each, half in halves], {}
    postures: dict[str, list[Recording]] = {}
    for each in data["elbow-myo"]:
        postures.setdefault(each.name.partition("_run")[0], []).append(each)
    splits = [(runs[:-1], runs[-1:]) for runs in postures.values()]
    yield "elbow, 50 Hz forced", splits, {"targets": ["force_z"], "mains": 50}


def median_r2(splits: Sequence[Split], options: dict[str, object]) -> float:
    how = CalibrationOptions.parse({"model": "generic", **options})
    evaluations = [evaluate(calibrate(training, how), held_out) for training, held_out in splits]
    return float(np.median([score.r2 for each in evaluations for score in each.scores.values()]))


def bad_verdicts(person: Sequence[Recording], *, removes_hum: bool) -> Iterator[str]:
    """One person's recordings set the filters and levels, as in a calibration without maximal efforts."""
    names = person[0].names("emg")
    filters = EnvelopeSettings(mains=mains_to_remove("auto", None, person, names) if removes_hum else None)
    signals = [(each.name, each.signals("emg", names), each.rate) for each in person]
    levels = [window_levels(Rectifier(filters, rate, len(names))(emg), rate) for _, emg, rate in signals]
    mvc, rest = peak_level(levels), resting_level(levels)
    for name, emg, rate in signals:
        monitor = SignalMonitor(names, rate, mvc=mvc, rest=rest, filters=filters)
        for block in np.array_split(emg, round(len(emg) / rate / 0.25)):  # a bad verdict stands for longer
            earlier = monitor.problem
            monitor.update(block)
            if monitor.problem and monitor.problem != earlier:
                yield f"{name}: {monitor.problem}"


def main(folder: Path) -> None:
    data = {
        name: [read_recordings([path])[0] for path in sorted((folder / name).glob("*.gz"))] for name in SETS
    }
    for label, splits, options in comparisons(data):
        for method in ("linear", "refined"):
            before, after = (
                median_r2(splits, options | {"method": method} | off) for off in ({"mains": "none"}, {})
            )
            print(f"{label}, {method}: {before:.3f} without hum removal, {after:.3f} with it")
    for name, recordings in data.items():
        people = [[each] for each in recordings] if name == "grip-myo" else [recordings]
        seconds = sum(len(each) / each.rate for each in recordings)
        for removes_hum in (False, True):
            found = Counter(
                text for person in people for text in bad_verdicts(person, removes_hum=removes_hum)
            )
            print(f"{name}, {seconds:.0f} s, hum removal {removes_hum}: {dict(found)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
