"""rosdep installs only what package.xml names."""

import re
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

CHECKOUT = Path(__file__).parents[1]
SOURCES = ("src", "ros2_ws/src/myoexo_ros/myoexo_ros", "launch")
IMPORT = re.compile(r"^ *(?:from (?=[\w.]+ import )|import )(\w+)", re.MULTILINE)


def test_every_import_is_declared_to_pip_or_to_rosdep():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    required = project["dependencies"] + [
        each for name in extras.keys() - {"ros", "dev"} for each in extras[name]
    ]
    from_pip = {re.match(r"[\w-]+", requirement)[0] for requirement in required}
    from_pip |= {"PIL", "pinocchio", "sklearn", "yaml"}  # imported under another name than they are installed
    manifest = ElementTree.parse(CHECKOUT / "ros2_ws/src/myoexo_ros/package.xml")
    from_rosdep = {element.text for element in manifest.findall("exec_depend")}
    files = [file for folder in SOURCES for file in (CHECKOUT / folder).rglob("*.py")]
    imported = {package for file in files for package in IMPORT.findall(file.read_text())}
    assert "rclpy" in imported
    assert imported - sys.stdlib_module_names - from_pip - from_rosdep == {"myoexo", "myoexo_ros"}
