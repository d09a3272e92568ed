"""The recordings that `calibrate`, `predict` and `evaluate` are given."""

import argparse
from collections.abc import Collection, Sequence
from pathlib import Path

from myoexo.cli.common.reading_options import reading_options
from myoexo.cli.common.terminal import print_warnings
from myoexo.errors import MyoexoError
from myoexo.estimators.amplitude import check_scale
from myoexo.estimators.profile import Profile
from myoexo.muscles.body import Body
from myoexo.recordings.handle import with_joint_torques
from myoexo.recordings.reading import KINDS, ReadOptions, read_recordings
from myoexo.recordings.recording import Recording


def read_files(
    paths: Sequence[Path], options: ReadOptions, arm: Body | None = None, kinds: Collection[str] = KINDS
) -> list[Recording]:
    """Read and print the reader's warnings. Given an `arm`, handle force stands in for missing torques."""
    recordings = read_recordings(paths, options, kinds) if paths else []
    if arm is not None:
        recordings = [with_joint_torques(each, arm.upper_arm, arm.forearm) for each in recordings]
    print_warnings(warning for recording in recordings for warning in recording.warnings)
    return recordings


def read_for_profile(
    paths: Sequence[Path], profile: Profile, arguments: argparse.Namespace, *, with_targets: bool = True
) -> list[Recording]:
    """Read as the profile's own files were read, and refuse EMG in another unit."""
    needs_torque = with_targets and "elbow" in profile.joints and "torque_elbow" in profile.outputs
    options = reading_options(arguments, profile.reading)
    recordings = read_files(
        paths, options, profile.body if needs_torque else None, KINDS if with_targets else ("emg", "angle")
    )
    recordings = [each.rewired(profile.wiring.electrodes) for each in recordings]
    print_warnings([warning for recording in recordings for warning in check_scale(profile, recording)])
    return recordings


def refuse_overwriting(outputs: Sequence[Path | None], inputs: Sequence[Path]) -> None:
    taken = {path.resolve() for path in inputs}
    for output in filter(None, outputs):
        if output.resolve() in taken:
            raise MyoexoError(
                f"{output} is already an input or output of this command; write to another file"
            )
        taken.add(output.resolve())
