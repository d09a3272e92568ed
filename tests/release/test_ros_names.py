"""The release's topics, launch files and executables. `surface/graph.py` has what needs a running graph."""

import pkgutil
from pathlib import Path

import pytest
from release.internals import launch_options
from release.surface.launching import executables, launch_arguments
from release.surface.snapshot import differences, losses, released
from release.surface.topics import describe_topics

CHECKOUT = Path(__file__).parents[2]


def test_every_topic_keeps_its_name_type_and_quality_of_service():
    pytest.importorskip("rclpy")
    assert losses(released("topics"), describe_topics(), differences) == []


def test_every_launch_file_keeps_its_arguments_and_needs_no_new_one():
    pytest.importorskip("rclpy")
    files = launch_arguments(CHECKOUT)
    for name, old in released("launch")["files"].items():
        assert losses(old, files[name], differences) == [], name
        assert {argument for argument, default in files[name].items() if default is None} <= set(old)


def test_every_launch_argument_sets_the_same_setting():
    assert losses(released("launch")["sets"], launch_options(), differences) == []


def test_ros2_run_finds_every_node():
    pytest.importorskip("setuptools")
    scripts = executables(CHECKOUT)
    for name in released("launch")["executables"]:
        assert callable(pkgutil.resolve_name(scripts[name]))
