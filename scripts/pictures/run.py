"""Make the guides' pictures and the README's animation in docs/images, all from simulated runs.

    make pictures

It needs Chromium, and takes ten minutes or more. Look at each picture before you commit it.
"""

import os
import tempfile
from pathlib import Path

from animation import liveliest, write_animation
from PIL import Image
from stills import ROOT, follow_guide, framed, report_figure, run_shell, save_small, two_by_two
from visit import RUN, Visit, play_visit

IMAGES = ROOT / "docs/images"
SCREEN_WIDTH = 960


def visit_pictures(visit: Visit, folder: Path) -> dict[str, Image.Image]:
    run_shell(f"myoexo report {RUN}", folder)
    steps = [visit.screens[name] for name in ("electrodes", "range", "ring", "fit")]
    return {
        "calibration-steps": two_by_two(steps),
        "tablet": framed(liveliest(visit.film)[-1].screen, SCREEN_WIDTH),
        "fault": framed(visit.screens["fault"], SCREEN_WIDTH),
        "run": report_figure(folder / RUN / "report.html", 0),
    }


def command_pictures(folder: Path) -> dict[str, Image.Image]:
    for name in ("scripts", "urdf"):
        (folder / name).symlink_to(ROOT / name)
    run_shell("myoexo demo", folder)
    follow_guide("your-recordings.md", 1, 4, folder)
    follow_guide("your-robot.md", 2, 2, folder)
    return {
        "demo": report_figure(folder / "myoexo-demo/report.html", 1),
        "channels": Image.open(folder / "example/channels.png"),
        "held-out": report_figure(folder / "example/report.html", 0),
        "mapping": Image.open(folder / "my_robot.png"),
    }


def main() -> None:
    os.environ.setdefault("ROS_DOMAIN_ID", str(20 + os.getpid() % 80))  # away from any robot
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        visit = play_visit(folder)
        for name, picture in (visit_pictures(visit, folder) | command_pictures(folder)).items():
            save_small(picture, IMAGES / f"{name}.png")
    write_animation(visit.film, IMAGES / "assist.gif")


if __name__ == "__main__":
    main()
