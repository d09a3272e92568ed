"""`myoexo alter`: virtual biomechanics for a `pulling-vectors` profile."""

import argparse
import math
from pathlib import Path

from myoexo.cli.common.input_files import refuse_overwriting
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.methods.pulling_vectors import changes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("profile", type=Path, metavar="PROFILE")
    parser.add_argument("--out", required=True, type=Path, metavar="PROFILE.json")
    for flag, value, summary in (
        ("rotate", "DEGREES", "turn its vector from the first target toward the second"),
        ("scale", "FACTOR", "multiply its vector"),
        ("noise", "SHARE", "add noise whose standard deviation is this share of its activity"),
    ):
        parser.add_argument(
            f"--{flag}", action="append", default=[], type=_pair, metavar=f"MUSCLE={value}", help=summary
        )
    parser.add_argument("--remove", action="append", default=[], metavar="MUSCLE", help="it stops pulling")


def run(arguments: argparse.Namespace) -> None:
    if not (arguments.rotate or arguments.scale or arguments.noise or arguments.remove):
        raise MyoexoError("name a change with --rotate, --scale, --noise or --remove")
    refuse_overwriting([arguments.out], [arguments.profile])
    profile = Profile.load(arguments.profile)
    for muscle, degrees in arguments.rotate:
        profile = changes.rotate(profile, muscle, math.radians(degrees))
    for muscle, factor in arguments.scale:
        profile = changes.scale(profile, muscle, factor)
    for muscle, share in arguments.noise:
        profile = changes.add_noise(profile, muscle, share)
    for muscle in arguments.remove:
        profile = changes.remove(profile, muscle)
    profile.save(arguments.out)
    print(f"Profile: {arguments.out}")


def _pair(text: str) -> tuple[str, float]:
    muscle, _, number = text.rpartition("=")
    try:
        return muscle, float(number)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not MUSCLE=NUMBER") from None
