"""How far a graph without a robot is from `myoexo predict`, on held-out real ankle trials.

The graph's own objects get blocks of 5 ms and one angle a block, as from a replay or a sensor.
"""

import argparse
from pathlib import Path

import numpy as np

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.live.estimates.angles import Angles
from myoexo.live.estimates.outputs import OutputEstimation
from myoexo.live.settings import AngleSettings, EstimatesSettings
from myoexo.recordings.channels.options import ReadOptions
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.recordings.reading import read_recordings

BLOCK = 10  # samples
CONVENTION = ReadOptions(signs={"angle_ankle": -1}, offsets={"angle_ankle": -0.26})


def live(profile, recording):
    angles = Angles(profile, AngleSettings(), timeout=0.25)
    estimation = OutputEstimation(profile, EstimatesSettings(), angles)
    layout, emg = EmgLayout(profile.channels, recording.rate), recording.signals("emg", profile.channels)
    values = []
    for last in range(BLOCK - 1, len(emg), BLOCK):
        time, first = recording.time[last], last + 1 - BLOCK
        angles.hear({"ankle": recording.columns["angle_ankle"][last]}, time)
        estimation.step(EmgTable(layout, emg[first : last + 1], first, time), time)
        values.append(estimation.values[0])
    return np.array(values)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public recordings")
    parser.add_argument("--method", default="linear,refined,motion,dynamic-hill")
    arguments = parser.parse_args()
    files = sorted((arguments.data / "ankle-dynamometer").glob("[PR][Le]*"))
    training, held_out = (
        read_recordings([file for file in files if ("_01" in file.name) == is_first], CONVENTION)
        for is_first in (True, False)
    )
    print(
        f"{len(held_out)} trials. Method, blocks with a number, largest difference, that with a fixed angle"
    )
    for method in arguments.method.split(","):
        profile = calibrate(training, CalibrationOptions(model="ankle", method=method))
        differences, baseline = [], []
        for recording in held_out:
            predicted = profile.predict(recording)[:, 0]
            differences.append(live(profile, recording) - predicted[BLOCK - 1 :: BLOCK])
            emg, first_angle = (
                recording.signals("emg", profile.channels),
                recording.columns["angle_ankle"][:1],
            )
            baseline.append(profile.estimator(recording.rate).run(emg, first_angle)[:, 0] - predicted)
        difference, fixed = np.abs(np.concatenate(differences)), np.abs(np.concatenate(baseline))
        share = np.isfinite(difference).mean()
        print(f"{method}: {share:.1%}, {np.nanmax(difference):.2g} N·m, {fixed.max():.1f} N·m", flush=True)


if __name__ == "__main__":
    main()
