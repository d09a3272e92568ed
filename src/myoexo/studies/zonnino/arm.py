"""Does the correction for unmeasured muscles help to predict the arm's torque?"""

from pathlib import Path

import numpy as np

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import score
from myoexo.muscles.body import Body
from myoexo.progress import Progress
from myoexo.recordings.reading import read_recordings
from myoexo.reports.page import Report

# As the data set's description gives them.
_BODIES = {
    "subject1": Body(mass=78.0, upper_arm=0.33, forearm=0.43),
    "subject2": Body(mass=69.0, upper_arm=0.29, forearm=0.47),
}
_METHODS = ("linear", "msk", "nmsk")
_POSES = range(1, 6)


def add_arm_comparison(report: Report, folder: Path, quick: bool, progress: Progress) -> None:
    rows, subjects = [], list(_BODIES)[: 1 if quick else None]
    for index, subject in enumerate(subjects):
        mvc = read_recordings([folder / subject / "mvc.csv.gz"])
        first, second = (
            read_recordings([folder / subject / f"pose{pose}_rep{repetition}.csv.gz" for pose in _POSES])
            for repetition in (1, 2)
        )
        splits = {"repetition": [(first, second)]}
        if not quick:
            splits["pose"] = [([*first[:out], *first[out + 1 :]], [second[out]]) for out in range(len(first))]
        for held_out, folds in splits.items():
            cells = []
            for method in _METHODS:
                options = CalibrationOptions(
                    model="arm-complete", method=method, body=_BODIES[subject], mains="none"
                )
                pairs = []
                for training, test in folds:
                    profile = calibrate(training, options, mvc=mvc)
                    pairs += [np.stack([each.table(profile.outputs), profile.predict(each)]) for each in test]
                by_output = np.concatenate(pairs, axis=1).transpose(2, 0, 1)
                cells.append(" / ".join(f"{score(*pair).r2:.2f}" for pair in by_output))
            rows.append((subject, held_out, *cells))
        progress((index + 1) / len(subjects))
    report.heading("The arm: 4 of 23 muscles measured (synthetic recordings)")
    report.paragraph(
        "R² of shoulder / elbow torque on the second repetition, after calibration on the first: "
        "on all five poses, or on the four other than the one that is scored."
    )
    report.table(("Subject", "Held out", *_METHODS), rows)
