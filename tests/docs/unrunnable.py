"""Checks for commands that a test cannot run, since they install something or need ROS 2's own tools."""

import re
import tomllib

import yaml
from docs.markdown import ROOT

from myoexo_ros.bringup.options import OPTIONS


def check_make(*targets):
    known = re.findall(r"(?m)^([\w-]+):(?!=)", (ROOT / "Makefile").read_text())
    for target in targets:
        assert "=" in target or target in known, f"the Makefile has no target {target}"


def check_pip(verb, *words):
    assert verb == "install", f"no test covers pip {verb}"
    known = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    for extras in re.findall(r"\[(.*?)\]", " ".join(words)):
        for extra in extras.split(","):
            assert extra.strip() in known, f"there is no extra {extra}"
    for word in words:
        assert not word.endswith(".txt") or (ROOT / word).is_file(), f"there is no {word}"


def check_activation(script):
    assert script == ".venv/bin/activate", f"no test covers sourcing {script}"
    assert "BIN := .venv/bin\n" in (ROOT / "Makefile").read_text(), "make installs elsewhere"


def check_ros2(*words):
    match words:
        case ("run", "controller_manager", "spawner", *names):
            example = yaml.safe_load((ROOT / "config/robots/ros2_control/controllers.yaml").read_text())
            for name in set(names) - {"--activate-as-group"}:
                assert name in example["controller_manager"]["ros__parameters"], f"no controller is {name}"
        case ("launch", "myoexo_ros", name, *arguments):
            assert (ROOT / "launch" / name).is_file(), f"there is no {name}"
            for argument in arguments:
                assert argument.partition(":=")[0] in {*OPTIONS, "config"}, f"no launch argument {argument}"
        case _:
            raise AssertionError(f"no test covers ros2 {' '.join(words)}")


CHECKS = {
    "make": check_make,
    "pip": check_pip,
    ".": check_activation,
    "source": check_activation,
    "ros2": check_ros2,
}
