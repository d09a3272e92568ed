"""The options that `calibrate` and `compare` share, and the training data that they lead to."""

import argparse
from pathlib import Path
from typing import get_args

from myoexo.cli.common.input_files import read_files, read_with_loads
from myoexo.cli.common.reading_options import reading_options
from myoexo.cli.common.terminal import print_warnings
from myoexo.cli.common.torque_options import Loads
from myoexo.emg.mains import MainsChoice
from myoexo.methods.common.interface import CalibrationOptions
from myoexo.muscles.body import Body
from myoexo.muscles.limb import load_limb
from myoexo.recordings.channels.labels import slug
from myoexo.recordings.channels.options import ReadOptions
from myoexo.recordings.channels.own_weight import INVERSE_DYNAMICS, doubt_of_weight
from myoexo.recordings.recording import Recording

_FIT_FLAGS = ("model", "method", "seed", "mains", "notch", "max_lag", "zero_lag")


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    body = Body()
    parser.add_argument(
        "--model",
        help="arm (default), elbow, shoulder, wrist, ankle, generic, or a YAML file as from 'myoexo limb'",
    )
    parser.add_argument(
        "--target", type=slug, action="append", default=[], metavar="COLUMN", help="a column to predict"
    )
    parser.add_argument(
        "--mvc",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="maximal contractions (default: normalise to the training data)",
    )
    parser.add_argument("--mass", type=float, metavar="KG", help=f"body mass (default: {body.mass:g})")
    parser.add_argument(
        "--upper-arm", type=float, metavar="M", help=f"shoulder to elbow (default: {body.upper_arm:g})"
    )
    parser.add_argument(
        "--forearm", type=float, metavar="M", help=f"elbow to fingertip (default: {body.forearm:g})"
    )
    parser.add_argument(
        "--mains",
        choices=[str(choice) for choice in get_args(MainsChoice)],
        help="hum to remove with its harmonics (default: auto, which finds it)",
    )
    parser.add_argument("--notch", type=float, metavar="HZ", help="remove one more frequency")
    parser.add_argument("--seed", type=int, metavar="N")


def fit_options(arguments: argparse.Namespace) -> tuple[CalibrationOptions, ReadOptions]:
    """With `--includes-weight`, the target `inverse_dynamics_elbow` is read as `torque_elbow`."""

    def given(names: tuple[str, ...]) -> dict[str, object]:
        return {name: value for name in names if (value := getattr(arguments, name, None)) is not None}

    reading, targets = reading_options(arguments), []
    for target in arguments.target:
        if reading.includes_weight and target.startswith(INVERSE_DYNAMICS):
            column = f"torque_{target.removeprefix(INVERSE_DYNAMICS)}"
            reading, target = reading.changed(map=reading.map | {column: [target]}), column
        targets.append(target)
    body = Body.parse(given(tuple(Body.model_fields)))
    return CalibrationOptions.parse({**given(_FIT_FLAGS), "targets": targets, "body": body}), reading


def read_training(
    arguments: argparse.Namespace, options: CalibrationOptions, reading: ReadOptions, loads: Loads
) -> list[Recording]:
    limb = load_limb(options.model)
    defaults = [
        f"--{name.replace('_', '-')}" for name in Body.model_fields if getattr(arguments, name) is None
    ]
    if defaults and limb.segments and (loads or reading.includes_weight):
        print_warnings([f"without a sensor the torque rests on the body's size; give {', '.join(defaults)}"])
    if loads:
        return read_with_loads(arguments.files, reading, loads, limb, options.body, options.targets)
    if limb.segments and reading.includes_weight is None:
        print_warnings(
            doubt_of_weight(target) for target in options.targets if target.startswith(INVERSE_DYNAMICS)
        )
    wants_torque = all(target.startswith("torque_") for target in options.targets)
    return read_files(arguments.files, reading, options.body if wants_torque and limb.segments else None)
