"""An elbow robot with a torque sensor and a measured shoulder, on the real graph."""

import numpy as np
import pytest

pytest.importorskip("rclpy")
from sensor_msgs.msg import JointState
from support.calibration import Calibration
from support.graph import CONTROL_NODES, running_graph
from support.robots import with_torque_sensors

from myoexo.cli.main import main
from myoexo.recordings.bags.settings import ARM_TOPIC
from myoexo.reports.run import load_run
from myoexo.reports.run_plot import traces
from myoexo_ros import topics
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.config import Config
from myoexo_ros.interfaces.messages import by_name

pytestmark = pytest.mark.graph


def wait_for_the_elbow_to_move(client):
    with client.collecting(topics.JOINT_STATES) as states:
        client.wait_for(
            lambda: client.state != "active" or (states and np.ptp([each.position for each in states]) > 0.2)
        )
    assert (client.state, states[-1].name) == ("active", ["elbow_flexion"]), client.status.cause


def test_from_the_push_test_to_the_report(tmp_path, capsys):
    values = {
        "robot.description": with_torque_sensors(tmp_path, "elbow"),
        "robot.undriven_angle": 0.4,
        "robot.undriven_topic": "goniometer",
        "sim.method": "linear",
        "sim.wearer.rate": 600.0,
    }
    profile = preflight(Config().with_values(values | {"graph.simulated": True})).profile
    values |= {"profile": profile, "recorder.directory": str(tmp_path / "run")}
    with running_graph(values, [*CONTROL_NODES, "calibration"]) as graph:
        client, calibration = graph.client, Calibration(graph.client)
        assert client.status.undriven == "shoulder" and client.newest(topics.EXCITATION).name == [
            "biceps",
            "triceps",
        ]
        client.wait_for(
            lambda: not calibration.status.push_test.unavailable, "the node to hear of the profile"
        )
        assert calibration.do("push_test").push_test.verdict.finding == "sound"
        client.enable()
        wait_for_the_elbow_to_move(client)
        assert by_name(client.newest(topics.TORQUE), "position")["shoulder"] == pytest.approx(0.4, abs=0.01)
        assert client.set({"admittance.input": "force"}).success
        client.wait_for(lambda: client.status.input == "force", "the input")
        wait_for_the_elbow_to_move(client)
        goniometer = client.publisher(topics.stream("goniometer", JointState))
        with graph.in_lockstep(lambda: goniometer.publish(JointState(name=["shoulder"], position=[23.0]))):
            client.wait_for(lambda: "shoulder angle" in client.status.cause, "a fault")

    run = tmp_path / "run"
    bag = load_run(run)
    _, shoulder = sorted(traces(bag, ARM_TOPIC, suffix=".position"))
    felt, unfelt = sorted(traces(bag, ARM_TOPIC, suffix=".effort"))
    assert np.median(shoulder.values) == pytest.approx(0.4, abs=0.01)
    assert f"/{graph.config.graph.namespace}/myoexo/joint_torques" in bag.counts
    assert np.isnan(unfelt.values).all() and np.nanmax(felt.values) == pytest.approx(15 * 0.36, rel=0.35)
    assert main(["report", str(run), "--out", str(tmp_path / "run.html")]) == 0
    assert "Peak handle force" in capsys.readouterr().out
