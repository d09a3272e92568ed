"""`myoexo demo`: calibrate a simulated wearer, let them reach over the ROS 2 graph, and write a report."""

import argparse
from pathlib import Path

from myoexo.errors import MyoexoError
from myoexo_ros.commands.options import add_method_argument, require_ros


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, default=Path("myoexo-demo"), metavar="DIR", help="default: myoexo-demo")
    add("--targets", type=int, default=8, metavar="N", help="to reach for, four seconds each; default: 8")
    add("--seed", type=int, default=0, help="which simulated wearer")
    add("--gui", action="store_true", help="show PyBullet's window")
    add_method_argument(parser, default="motion")


def run(arguments: argparse.Namespace) -> int:
    if not 1 <= arguments.targets <= 100:
        raise MyoexoError(f"--targets must be from 1 to 100, not {arguments.targets}")
    require_ros("demo")
    from myoexo_ros.commands.demo_run import run_demo

    return run_demo(arguments.out, arguments.targets, arguments.seed, arguments.gui, arguments.method)
