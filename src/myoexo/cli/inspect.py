"""`myoexo inspect FILE...`: what is in a file, and how it would be read."""

import argparse
from pathlib import Path

from myoexo.cli.common.reading_options import add_reading_arguments, reading_options
from myoexo.cli.common.terminal import print_report
from myoexo.errors import MyoexoError
from myoexo.files import atomic_path
from myoexo.recordings.inspection import inspect_trial
from myoexo.recordings.trial import open_trials
from myoexo.reports.channels import channels_figure, channels_report

_PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument(
        "--plot", type=Path, metavar="FILE.png", help="draw the channels; or .svg, .pdf, .html"
    )
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    plot = arguments.plot
    if plot and plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise MyoexoError(f"--plot {plot} must end in one of {', '.join(_PLOT_SUFFIXES)}")
    inspections = [inspect_trial(trial) for trial in open_trials(arguments.files, reading_options(arguments))]
    report = channels_report(inspections)
    print_report(report)
    if not plot:
        return
    figure = channels_figure(inspections)
    if plot.suffix.lower() == ".html":
        report.figure(figure, "Each channel in the file's own unit. Grey channels are not used.")
        report.write(plot)
    else:
        with atomic_path(plot) as scratch:
            figure.savefig(scratch, format=plot.suffix[1:].lower(), dpi=110)
    print(f"Plot: {plot}")
