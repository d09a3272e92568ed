"""`myoexo evaluate`."""

import argparse
import json
import math
from pathlib import Path

from myoexo.calibration.baseline import NO_BASELINE, angles_only_scores, objection
from myoexo.calibration.calibrate import uncalibrated
from myoexo.calibration.scores import Score, evaluate
from myoexo.cli.common.input_files import read_for_profile
from myoexo.cli.common.reading_options import add_reading_arguments
from myoexo.cli.common.terminal import print_table, print_warnings
from myoexo.cli.common.torque_options import add_torque_arguments, loads_of
from myoexo.estimators.profile import Profile
from myoexo.estimators.region import region_warnings
from myoexo.reports.calibration import score_table, torque_meaning


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("profile", type=Path, metavar="PROFILE")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="recordings it was not fitted to")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add_torque_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    profile = Profile.load(arguments.profile)
    recordings = read_for_profile(arguments.files, profile, arguments, loads_of(arguments.files, arguments))
    print_warnings(region_warnings(profile.region, recordings))
    evaluation = evaluate(profile, recordings)
    baseline = evaluate(uncalibrated(profile), recordings) if profile.wiring.limb.muscles else None
    angles_only = angles_only_scores(profile, recordings) if profile.angles_only else {}
    verdict = objection(evaluation.scores, angles_only)
    print_warnings([verdict] if verdict else [])
    if not arguments.json:
        print_table(*score_table(evaluation, baseline, angles_only))
        for note in filter(None, [torque_meaning(recordings), "" if angles_only else NO_BASELINE]):
            print(note)
        return
    content = {
        "scores": _plain(evaluation.scores),
        "by_pose": {pose: _plain(scores) for pose, scores in evaluation.by_pose.items()},
        "uncalibrated": _plain(baseline.scores) if baseline else None,
        "angles_only": _plain(angles_only) or None,
        "objection": verdict,
    }
    print(json.dumps(content, indent=2))


def _plain(scores: dict[str, Score]) -> dict[str, dict[str, float | None]]:
    return {
        output: {name: value if math.isfinite(value) else None for name, value in vars(score).items()}
        for output, score in scores.items()
    }
