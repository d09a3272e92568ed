"""`myoexo predict`."""

import argparse
from pathlib import Path

import numpy as np

from myoexo.cli.common.input_files import read_for_profile, refuse_overwriting
from myoexo.cli.common.reading_options import add_reading_arguments
from myoexo.cli.common.terminal import print_warnings
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.estimators.region import region_warnings
from myoexo.recordings.writing import write_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("profile", type=Path, metavar="PROFILE")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="one trial, in one or more files")
    parser.add_argument("--out", required=True, type=Path, metavar="TABLE.csv", help="or .csv.gz, or .sto")
    parser.add_argument(
        "--muscle-forces", action="store_true", help="add each muscle's force in N (msk and nmsk profiles)"
    )
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    refuse_overwriting([arguments.out], [arguments.profile, *arguments.files])
    profile = Profile.load(arguments.profile)
    # One file gives several recordings where its time restarts with each trial.
    recordings = read_for_profile(arguments.files, profile, arguments, with_targets=False)
    if len(arguments.files) > 1 and len(recordings) > 1:
        first, second = (recording.name for recording in recordings[:2])
        raise MyoexoError(f"{first} and {second} are separate trials; predict one at a time")
    print_warnings(region_warnings(profile.region, recordings))
    values = np.concatenate([profile.predict(each, forces=arguments.muscle_forces) for each in recordings])
    muscles = profile.estimator(recordings[0].rate).muscles if arguments.muscle_forces else ()
    names = (*profile.outputs, *(f"muscle_force_{muscle}" for muscle in muscles))
    time = np.concatenate([recording.time for recording in recordings])
    write_table(arguments.out, time, dict(zip(names, values.T, strict=True)))
    print(f"Wrote {len(time)} rows of {', '.join(names)} to {arguments.out}")
