"""`myoexo limb`: a limb file from an OpenSim model."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from myoexo.anatomy.conversion import Conversion
from myoexo.anatomy.cubics import FitError
from myoexo.anatomy.isolation import convert_isolated
from myoexo.anatomy.limb_file import formula, limb_file
from myoexo.anatomy.options import ConversionOptions
from myoexo.cli.common.input_files import refuse_overwriting
from myoexo.cli.common.terminal import print_table, print_warnings, progress_bar
from myoexo.errors import MyoexoError
from myoexo.files import write_text


def _low_and_high(text: str) -> tuple[float, float]:
    low, high = text.split(",")
    return float(low), float(high)


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


# For each flag: its field of ConversionOptions, its form, how its value is read, and its help.
_PAIRS: dict[str, tuple[str, str, Callable[[str], object], str]] = {
    "joint": ("joints", "JOINT=COORDINATE", str, "a joint's coordinate; a leading + or - fixes its sign"),
    "muscle": (
        "muscles",
        "CHANNEL=NAME[,NAME]",
        _names,
        "the model's muscle for a channel; several are lumped",
    ),
    "zero": ("zeros", "JOINT=DEGREES", float, "the coordinate's value where the joint's angle is 0"),
    "range": ("ranges", "JOINT=LOW,HIGH", _low_and_high, "the joint's angles to fit over, in degrees"),
    "hold": ("held", "COORDINATE=DEGREES", float, "another coordinate's value (metres if it slides)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL.osim")
    parser.add_argument("--out", required=True, type=Path, metavar="LIMB.yaml")
    add_conversion_arguments(parser)


def add_conversion_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--like",
        metavar="LIMB",
        help="the limb to give this anatomy, as for --model (default: arm, else elbow, ankle or wrist)",
    )
    parser.add_argument("--side", choices=("right", "left"), help="(default: right, if the model has one)")
    for flag, (_, form, _, summary) in _PAIRS.items():
        parser.add_argument(f"--{flag}", action="append", default=[], metavar=form, help=summary)


def conversion_options(arguments: argparse.Namespace) -> ConversionOptions:
    values: dict[str, Any] = {"like": arguments.like, "side": arguments.side}
    for flag, (field, form, read, _) in _PAIRS.items():
        values[field] = {}
        for text in getattr(arguments, flag):
            key, _, value = (part.strip() for part in text.partition("="))
            if key in values[field]:
                raise MyoexoError(f"--{flag} gives {key} twice; keep one")
            try:
                if not (key and value):
                    raise ValueError(text)
                values[field][key] = read(value)
            except ValueError:
                raise MyoexoError(f"--{flag} takes {form}, not {text!r}") from None
    for channel in values["muscles"]:
        if not re.fullmatch("[a-z0-9]+(?:_[a-z0-9]+)*", channel):
            raise MyoexoError(f"--muscle: name the channel as in the column emg_biceps, not {channel!r}")
    return ConversionOptions.parse(values)


def run(arguments: argparse.Namespace) -> None:
    options = conversion_options(arguments)
    if arguments.out.suffix.lower() not in (".yaml", ".yml"):
        raise MyoexoError(f"--out must end in .yaml for --model to read it, not {arguments.out.name}")
    refuse_overwriting([arguments.out], [arguments.model, *([Path(options.like)] if options.like else [])])
    with progress_bar("Posing the model") as progress:
        conversion = convert_isolated(arguments.model, options, progress)
    write_text(arguments.out, limb_file(conversion, arguments.model))
    _print_summary(conversion)
    print_warnings(conversion.warnings)
    print(f"Limb: {arguments.out} (give it to calibrate as --model)")


def _print_summary(conversion: Conversion) -> None:
    print(f"Fitted the {conversion.like} limb.", *conversion.notes)
    print_table(
        ("Joint", "In the model", "Range"),
        [
            (joint, formula(each), "{:z.0f} to {:z.0f}°".format(*map(math.degrees, each.range)))
            for joint, each in conversion.joints.items()
        ],
    )
    if conversion.posture:
        print(f"Other coordinates: {conversion.posture}")
    print("Errors at held-out poses in mm, RMS (largest):")
    print_table(
        ("Muscle", "In the model", "Length", *(f"Moment arm, {joint}" for joint in conversion.joints)),
        [
            (
                name,
                " + ".join(conversion.sources[name]),
                _millimetres(errors.length),
                *(_millimetres(errors.moment_arms.get(joint)) for joint in conversion.joints),
            )
            for name, errors in conversion.errors.items()
        ],
    )


def _millimetres(error: FitError | None) -> str:
    return f"{1000 * error.rms:.2f} ({1000 * error.largest:.2f})" if error else ""
