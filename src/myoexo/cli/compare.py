"""`myoexo compare`."""

import argparse
import json
import math
from collections.abc import Iterable
from pathlib import Path

from myoexo.calibration.comparison import Comparison, compare
from myoexo.calibration.folds import make_folds
from myoexo.cli.common.input_files import read_files, refuse_overwriting
from myoexo.cli.common.model_options import add_model_arguments, fit_options, read_training
from myoexo.cli.common.reading_options import add_reading_arguments
from myoexo.cli.common.terminal import print_report, print_warnings, progress_bar
from myoexo.cli.common.torque_options import add_torque_arguments, loads_of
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
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add_torque_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    refuse_overwriting([arguments.report], [*arguments.files, *arguments.mvc])
    if len({path.resolve() for path in arguments.files}) < len(arguments.files):
        raise MyoexoError("a file is named twice, so it would be trained on while held out; name it once")
    options, reading = fit_options(arguments)
    recordings = read_training(arguments, options, reading, loads_of(arguments.files, arguments))
    folds = make_folds(recordings, arguments.by, arguments.folds, options.seed)
    mvc = read_files(arguments.mvc, reading, kinds=("emg",))
    with progress_bar("Comparing") as progress:
        comparison = compare(folds, options, arguments.methods, mvc=mvc, progress=progress)
    report = comparison_report(comparison)
    if arguments.json:
        print(json.dumps(_content(comparison), indent=2))
        print_warnings(block.text for block in report.blocks if block.kind == "warning")
    else:
        print_report(report)
    report.write(arguments.report)
    if not arguments.json:
        print(f"Report: {arguments.report}")


def _content(comparison: Comparison) -> dict[str, object]:
    def by_output(values: Iterable[float]) -> dict[str, float | None]:
        pairs = zip(comparison.outputs, values, strict=True)
        return {output: value if math.isfinite(value) else None for output, value in pairs}

    ranked = [
        {
            "method": each.method,
            **{name: by_output(getattr(each, name)) for name in ("r2", "adjusted_r2", "nrmse")},
            "angles_only_r2": by_output(each.angles_only_r2),
            "beats_angles_only": by_output(each.beats_angles_only),
            **{name: getattr(each, name) for name in ("fit_time", "step_time", "lag")},
        }
        for each in comparison.ranked
    ]
    return {
        "folds": comparison.folds.description,
        "angles_only_r2": by_output(comparison.ranked[0].pose_r2),
        "ranked": ranked,
        "left_out": comparison.reasons_left_out,
    }
