"""`myoexo report`: plot a run that `--record` saved."""

import argparse
from pathlib import Path

from myoexo.cli.common.terminal import print_report
from myoexo.errors import MyoexoError
from myoexo.reports.run import load_run, run_report, run_summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run_folder", metavar="DIR", type=Path, help="the folder given to --record")
    parser.add_argument("--out", metavar="FILE.html", type=Path, help="default: DIR/report.html")


def run(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.run_folder
    out: Path = arguments.out or (folder / "report.html" if folder.is_dir() else folder.with_suffix(".html"))
    if out.suffix.lower() not in (".html", ".htm"):
        raise MyoexoError(f"the report is a web page; end {out} in .html")
    bag = load_run(folder)
    name = folder.resolve().name
    print_report(run_summary(bag, name))
    run_report(bag, name).write(out)
    print(f"\nWrote {out}")
