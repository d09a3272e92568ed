"""`myoexo compare`."""

import argparse
from pathlib import Path

from myoexo.calibration.comparison import compare
from myoexo.calibration.folds import make_folds
from myoexo.cli.calibrate import add_model_arguments, calibration_options, handle_arm
from myoexo.cli.common.input_files import read_files, refuse_overwriting
from myoexo.cli.common.reading_options import add_reading_arguments, reading_options
from myoexo.cli.common.terminal import print_report, progress_bar
from myoexo.errors import MyoexoError
from myoexo.methods.registry import METHODS
from myoexo.reports.comparison import comparison_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="recordings of one wearer")
    add_model_arguments(parser)
    parser.add_argument(
        "--method",
        dest="methods",
        action="extend",
        type=lambda text: text.split(","),
        default=[],
        metavar="NAME,...",
        help=f"default: all of {', '.join(METHODS)}",
    )
    parser.add_argument("--by", choices=("trial", "pose"), default="trial", help="what is held out whole")
    parser.add_argument("--folds", type=int, default=4, metavar="N", help="at most this many (default: 4)")
    parser.add_argument("--max-lag", type=float, metavar="S", help="the longest lag (default: 0.3)")
    parser.add_argument(
        "--report", type=Path, default=Path("compare.html"), metavar="FILE.html", help="default: compare.html"
    )
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    refuse_overwriting([arguments.report], [*arguments.files, *arguments.mvc])
    if len({path.resolve() for path in arguments.files}) < len(arguments.files):
        raise MyoexoError("a file is named twice, so it would be trained on while held out; name it once")
    options, reading = calibration_options(arguments), reading_options(arguments)
    recordings = read_files(arguments.files, reading, handle_arm(options))
    folds = make_folds(recordings, arguments.by, arguments.folds, options.seed)
    mvc = read_files(arguments.mvc, reading)
    with progress_bar("Comparing") as progress:
        comparison = compare(folds, options, arguments.methods, mvc=mvc, progress=progress)
    report = comparison_report(comparison)
    print_report(report)
    report.write(arguments.report)
    print(f"Report: {arguments.report}")
