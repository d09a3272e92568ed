"""The release's Python interface: every import path, argument, method and attribute."""

import pkgutil

import pytest
from release.surface.live_objects import library_objects, ros_objects
from release.surface.objects import describe_name, describe_object, object_breaks
from release.surface.snapshot import released


@pytest.fixture(scope="module")
def instances():
    with library_objects() as objects:
        yield objects


@pytest.mark.parametrize("path", released("names"))
def test_a_name_is_imported_and_called_as_before(path):
    if path.startswith(("myoexo_ros.client", "myoexo_ros.topics")):
        pytest.importorskip("rclpy")
    assert object_breaks(released("names")[path], describe_name(pkgutil.resolve_name(path))) == []


@pytest.mark.parametrize("name", released("objects"))
def test_an_object_keeps_its_methods_and_attributes(name, instances):
    assert object_breaks(released("objects")[name], describe_object(instances[name])) == []


def test_the_client_and_what_it_returns_keep_their_methods_and_attributes():
    pytest.importorskip("rclpy")
    with ros_objects() as instances:
        for name, old in released("objects-ros").items():
            assert object_breaks(old, describe_object(instances[name])) == [], name
