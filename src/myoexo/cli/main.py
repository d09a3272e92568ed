"""The entry point. Only the chosen subcommand is imported, so that `--help` answers at once."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from myoexo import __version__
from myoexo.errors import MyoexoError

# Each module has add_arguments(parser) and run(arguments), which may return an exit status.
COMMANDS = {
    "demo": ("myoexo_ros.commands.demo", "calibrate a simulated wearer, reach over ROS 2, write a report"),
    "calibrate": ("myoexo.cli.calibrate", "fit a wearer's profile to recordings"),
    "predict": ("myoexo.cli.predict", "write the torque that a profile predicts for a recording"),
    "evaluate": ("myoexo.cli.evaluate", "score a profile on recordings"),
    "compare": ("myoexo.cli.compare", "rank every method on your recordings"),
    "alter": ("myoexo.cli.alter", "rotate, scale, remove or add noise to a muscle's pulling vector"),
    "inspect": ("myoexo.cli.inspect", "list a file's channels, units, rates and signal quality"),
    "convert": ("myoexo.cli.convert", "write any supported file as the standard table"),
    "limb": ("myoexo.cli.limb", "turn an OpenSim model into a limb file"),
    "robot": ("myoexo.cli.robot", "propose or check a robot's mapping, and draw it on a mannequin"),
    "sim": ("myoexo_ros.commands.sim", "run the ROS 2 graph against the PyBullet exoskeleton"),
    "run": ("myoexo_ros.commands.run", "run the ROS 2 graph against a robot"),
    "report": ("myoexo.cli.report", "plot a run that --record saved"),
    "study": ("myoexo.cli.study", "repeat an experiment"),
    "doctor": ("myoexo_ros.commands.doctor", "check the installation and an EMG source"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise MyoexoError(f"{message}; see '{self.prog} --help'")


def _build_parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(prog="myoexo", description="Myoelectric control for arm exoskeletons.")
    parser.add_argument("--version", action="version", version=f"myoexo {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, (module_name, summary) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words and words[0] == name:
            module = importlib.import_module(module_name)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. A user's mistake gives one line and exit status 2."""
    # The matrices are small: BLAS threads only fight the control processes for cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        arguments = _build_parser(words).parse_args(words)
        return arguments.run(arguments) or 0
    except MyoexoError as error:
        print(f"myoexo: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
