"""The loopback profile, proved in a network namespace."""

import json

import pytest
from support.graph import wearer_profile
from support.namespaces import run_isolated

from myoexo import MyoexoError
from myoexo_ros.config import Config
from myoexo_ros.realtime import transport

RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"


def test_discovery_leaves_the_host_only_when_asked(monkeypatch):
    monkeypatch.setenv(RANGE, "SUBNET")
    local = {RANGE: "LOCALHOST", "ROS_STATIC_PEERS": "", "ROS_DISCOVERY_SERVER": ""}
    assert transport.discovery_environment(Config()) == local
    assert transport.node_environment(Config(), "rmw_cyclonedds_cpp") == local
    asked = Config().with_values({"graph.discovery": "subnet"})
    assert transport.node_environment(asked, "rmw_fastrtps_cpp")[RANGE] == "SUBNET"


def test_no_node_starts_without_the_profile(monkeypatch, tmp_path):
    monkeypatch.setattr(transport, "shipped", tmp_path.joinpath)
    with pytest.raises(MyoexoError, match=r"loopback_udp.xml is missing"):
        transport.node_environment(Config(), "rmw_fastrtps_cpp")


@pytest.mark.graph
def test_no_packet_leaves_loopback_and_visitors_find_the_graph_and_leave_it_alone():
    pytest.importorskip("rclpy")
    seen = json.loads(run_isolated("support.loopback_trial", wearer_profile()).splitlines()[-1])
    assert seen["ordinary"] == [{"heard": True, "shared_memory": True}] * 3
    assert seen["driver"] == {"heard": True, "shared_memory": False}
    assert (seen["state"], seen["packets"]) == ("active", 0)
    assert seen["packets_without_the_profile"] > 0, "the count can tell"
