"""The shortened protocol through the design's services, on the real graph with no tablet."""

import os
from pathlib import Path

import pytest
from support.calibration import Calibration
from support.graph import CONTROL_NODES, running_graph
from support.tablet import SHORT_PROTOCOL

pytestmark = pytest.mark.graph


@pytest.fixture(scope="module")
def graph():
    with running_graph(SHORT_PROTOCOL, [*CONTROL_NODES, "calibration"], calibrated=False) as graph:
        yield graph


def worker_of(graph):
    """Its process id, or 0."""
    node = graph.runner.processes["calibration"].pid
    return int(Path(f"/proc/{node}/task/{node}/children").read_text() or 0)


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except OSError:
        return True


def push_tests(graph, calibration):
    client = graph.client
    client.wait_for(lambda: not calibration.status.push_test.unavailable, "the node to hear of the profile")
    calibration.start("push_test")
    client.wait_for_state("calibrating")
    for service in ("push_test", "record_mvc", "repeat", "fit_linear", "accept"):
        assert "push test is running" in client.call(f"calibration/{service}").message
    assert client.call("calibration/cancel").success
    client.wait_for_state("holding")
    status = calibration.do("push_test")
    assert (status.push_test.verdict.finding, status.finished, client.state) == ("sound", 13, "holding")


def test_a_sweep_waits_for_its_range_to_be_confirmed_and_holds_at_a_pause(graph):
    client, calibration = graph.client, Calibration(graph.client)
    narrow = {"protocol.sweep_shoulder": [0.3, 0.6], "protocol.sweep_elbow": [0.9, 1.3]}
    assert client.set(narrow | {"protocol.confirm_moves": True, "protocol.wearer": "swept"}).success
    assert not worker_of(graph)
    calibration.start("record_sweep")
    client.wait_for(lambda: calibration.status.phase == "confirm", "the question")
    assert calibration.status.sweep.range == {"shoulder": (0.3, 0.6), "elbow": (0.9, 1.3)}
    assert client.call("calibration/next_pose").success
    client.wait_for(lambda: calibration.status.phase == "carry", "the limp part")
    assert client.call("calibration/pause").success
    client.wait_for_state("holding")
    client.wait_for(lambda: calibration.status.activity == "paused", "the pause")
    assert "call resume first" in client.call("calibration/fit_motion").message
    assert worker_of(graph)
    assert client.set({"protocol.confirm_moves": False, "protocol.wearer": "default"}).success
    assert not worker_of(graph), "it holds the last wearer's trials"
    client.wait_for(lambda: calibration.status.wearer == "default", "the usual wearer")


def test_record_fit_and_accept_with_the_node_killed_on_the_way(graph):
    client, calibration = graph.client, Calibration(graph.client)
    assert "record_protocol first" in client.call("calibration/fit_linear").message
    assert "no fit to accept" in client.call("calibration/accept").message
    assert "no profile" in client.call("calibration/push_test").message
    calibration.do("record_mvc")

    calibration.start("record_protocol")
    client.wait_for(lambda: calibration.status.finished >= 8, "three targets")
    assert client.state == "calibrating" and not client.call("enable").success
    assert "protocol is running" in client.set({"protocol.wearer": "other"}).message
    waiting_worker = worker_of(graph)
    graph.kill("calibration")
    client.wait_for(lambda: waiting_worker and has_ended(waiting_worker), "the worker to end with its node")
    client.wait_for_state("fault")
    graph.restart("calibration")
    client.wait_for(lambda: calibration.status.activity == "paused", "the interrupted protocol")
    assert 8 <= calibration.status.finished < 13
    graph.settle()
    assert calibration.do("resume").finished == 13

    assert "the linear fit is done" in calibration.do("fit_linear").message
    accepted = client.call("calibration/accept")
    assert accepted.success, accepted.message
    profile = client.wait_for(lambda: client.status.profile, "the new profile")
    push_tests(graph, calibration)
    client.enable()
    assert client.state == "active"
    for service in ("accept", "record_mvc", "push_test"):
        assert not client.call(f"calibration/{service}").success

    calibration.start("fit_genetic")
    worker = worker_of(graph)
    assert os.getpriority(os.PRIO_PROCESS, worker) >= 10
    assert client.call("calibration/cancel").success and has_ended(worker)
    assert (client.state, client.status.profile) == ("active", profile)

    graph.settle()
    assert client.set({"protocol.wearer": "other"}).success
    client.wait_for(lambda: not client.status.profile, "the last wearer's profile to go")
    assert not client.call("enable").success
    client.wait_for(lambda: calibration.status.wearer == "other", "the other wearer")
    assert calibration.status.push_test.verdict is None

    assert client.set({"protocol.wearer": "default"}).success
    calibration.start("fit_genetic")
    worker = worker_of(graph)
    graph.kill("calibration")
    client.wait_for(lambda: has_ended(worker), "the fit to end with its node")
    assert len(list(Path(graph.config.protocol.store).glob("**/fits/*/result.json"))) == 1
