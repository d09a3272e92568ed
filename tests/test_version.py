"""pip, colcon and the command each read the version from a file of their own."""

import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

CHECKOUT = Path(__file__).parents[1]


def test_the_version_is_the_same_everywhere():
    for_pip = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["version"]
    for_colcon = ElementTree.parse(CHECKOUT / "ros2_ws/src/myoexo_ros/package.xml").findtext("version")
    printed = subprocess.check_output([sys.executable, "-m", "myoexo", "--version"], text=True)
    assert for_colcon == for_pip and printed == f"myoexo {for_pip}\n"
