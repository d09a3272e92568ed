"""The robot's nodes in one network namespace; EMG, estimator and admittance in another, hours apart.

This is about wall clocks, so it asserts what comes in the end. The trial also prints how soon.
"""

import json
import subprocess

import pytest
from support.graph import WALL_CLOCK, wearer_profile
from support.namespaces import LOOPBACK_ONLY, require_namespaces, run_isolated
from support.other_host import libfaketime

pytestmark = pytest.mark.graph


@pytest.fixture(scope="module")
def seen():
    pytest.importorskip("rclpy")
    require_namespaces()
    if not libfaketime():
        pytest.skip("a second host's clock needs libfaketime")
    needs = "unshare --time true && tc qdisc add dev lo root tbf rate 1mbit burst 4k latency 1s"
    if subprocess.run([*LOOPBACK_ONLY, "sh", "-c", needs], capture_output=True).returncode:
        pytest.skip("this kernel lacks time namespaces or the tbf queue")
    settings = json.dumps(WALL_CLOCK | {"profile": wearer_profile(), "graph.rate": 100.0})
    return json.loads(run_isolated("support.two_hosts_trial", settings))


def test_by_default_no_packet_leaves_the_host(seen):
    assert seen["packets_by_default"] == 0


def test_the_arm_is_assisted_with_a_clock_ahead_behind_or_stepping(seen):
    assert [round(run["offset"] / 3600) for run in seen["assisted"]] == [3, 3, -3]
    for run in seen["assisted"]:
        assert run["moved"] > 1
        assert run["oldest_input"] < 600, "a stall may make an input stale, but no clock's hours may"


def test_a_cut_is_found_whichever_clock_is_ahead(seen):
    ahead, _, behind = seen["disturbed"]
    assert "stale EMG" in ahead["refusal"] and "stale EMG" in behind["refusal"]


def test_messages_that_come_late_are_stale_though_they_keep_coming(seen):
    _, choked, _ = seen["disturbed"]
    assert "stale" in choked["refusal"] and choked["emg_keeps_coming"]


def test_the_arm_holds_under_command_and_stays_so_when_the_link_is_back(seen):
    for run in seen["disturbed"]:
        assert run["commands_at_rest"] > 0
        assert run["state_once_mended"] != "active"
