"""The graph without a robot, on a real ankle: against `myoexo predict`, over LSL, and recorded."""

import importlib.util
import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.ankles import HELD_OUT, MOVEMENT, ankle_profile, held_out_ankle
from support.graph import running_graph
from support.namespaces import run_isolated

from myoexo.cli.main import main
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.recordings.reading import read_recordings

pytestmark = pytest.mark.graph
pytest.importorskip("rclpy")


@pytest.fixture(scope="module")
def files(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ankle")
    ankle_profile(shared).save(folder / "ankle.json")
    pd.read_csv(shared / HELD_OUT)[MOVEMENT][:4000].to_csv(folder / "trial.csv", index=False)
    return folder


@pytest.fixture(scope="module")
def predicted(files):
    assert (
        main(["predict", f"{files}/ankle.json", f"{files}/trial.csv", "--out", f"{files}/predicted.csv"]) == 0
    )
    return pd.read_csv(files / "predicted.csv")["torque_ankle"].to_numpy()


def test_a_replay_gives_the_numbers_of_predict_on_the_topic_over_lsl_and_in_the_run(files, predicted):
    if not importlib.util.find_spec("pylsl"):
        pytest.skip("the extra `lsl` is not installed")
    arguments = ("ankle.json", "trial.csv"), ("run", "seen.json")
    inputs, outputs = ([str(files / name) for name in names] for names in arguments)
    run_isolated("support.estimates_trial", *inputs, str(len(predicted)), *outputs)
    seen = json.loads((files / "seen.json").read_text())

    rows, live = np.array([each for each in seen["topic"] if math.isfinite(each[1])]).T
    assert len(rows) > 180 and np.ptp(live) > 20 and seen["names"] == ["torque_ankle"]
    assert live == pytest.approx(predicted[rows.astype(int)], abs=1e-4)
    assert math.isnan(seen["topic"][0][1]) and math.isnan(seen["topic"][-1][1]), "before and after the EMG"
    assert not [
        name for name in seen["published"] if name.endswith(("commands", "torque", "reference", "state"))
    ]

    assert seen["stream"] == ["ankle ü's", ["torque_ankle"], ["newton-meters"]]
    assert [value for (value,) in seen["lsl"] if math.isfinite(value)] == live.tolist()
    assert math.isnan(seen["lsl"][-1][0]) and seen["packets_for_other_hosts"] == 0
    assert seen["angles"] == {
        "old": "no ankle angle arrives: the LSL stream is silent or late",
        "fresh": ["", pytest.approx(-20)],
        "lost": "no ankle angle arrives: the LSL stream was lost",
    }

    assert main(["report", str(files / "run")]) == 0
    (run,) = read_recordings([files / "run"])
    assert run.names("emg") == ("tibialis_anterior",)
    assert np.ptp(run.columns["angle_ankle"]) == pytest.approx(0.67, abs=0.03)


def test_angles_come_from_joint_states_by_name_and_their_loss_is_no_number(shared, files, predicted):
    from myoexo_ros import topics
    from myoexo_ros.bringup.conflicts import find_conflict
    from myoexo_ros.interfaces.messages import EmgPacker, JointStatePublisher, seconds, set_stamp

    values = {"robot.description": "none", "graph.simulated": False, "profile": str(files / "ankle.json")}
    values |= {
        "angles.inputs": {"ankle": "pedal"},
        "angles.signs": {"ankle": -1},
        "angles.offsets": {"ankle": -0.26},
    }
    recording = held_out_ankle(shared)
    layout, emg = (
        EmgLayout(("tibialis_anterior",), recording.rate),
        recording.signals("emg", ["tibialis_anterior"]),
    )
    with running_graph(values, ["torque_estimator"]) as graph:
        client, clock = graph.client, topics.SIM_CLOCK.type()
        clocks = client.publisher(replace(topics.SIM_CLOCK, name="clock"))
        blocks, joints = (
            client.publisher(topics.EMG),
            JointStatePublisher(client.publisher(topics.JOINT_STATES)),
        )
        estimates, grants = client.collect(topics.ESTIMATES), client.collect(topics.SIM_LOCKSTEP)

        def set_clock(time):
            set_stamp(clock.clock, time)
            grants.clear()
            client.wait_for(
                lambda: clocks.publish(clock) or any(seconds(each.time_ref) >= time for each in grants),
                "the clock",
            )

        def estimate(end, names):
            set_clock(time := 1 + end / 2000)
            joints.publish(time, names, position=[9.0, -0.26 - recording.columns["angle_ankle"][end - 1]])
            joints.publish(time, ["gripper"], position=[0.0])
            blocks.publish(EmgPacker().pack(EmgTable(layout, emg[end - 400 : end], end - 400, time + 0.001)))
            client.wait_for(
                lambda: estimates and seconds(estimates[-1].header.stamp) > time + 0.0005, "an estimate"
            )
            return estimates[-1].effort[0]

        set_clock(0.5)
        client.wait_for(lambda: client.node.count_publishers(topics.ESTIMATES.name), "the estimator")
        live = [estimate(end, ["ankle", "pedal"]) for end in range(400, 4001, 400)]
        assert live == pytest.approx(predicted[399::400], abs=1e-4)
        assert math.isnan([estimate(end, ["ankle", "other"]) for end in (4400, 4800)][-1])
        assert "nothing names 'pedal'" in client.newest(topics.VERDICT).data

        assert "a cursor needs two outputs" in client.call("feedback/start").message
        assert not client.set({"profile": "absent.json"}).success
        for second_graph in ({}, {"robot.description": "exoskeleton", "graph.nodes": ["emg_input"]}):
            client.config = graph.config.with_values(second_graph)
            assert "another myoexo already publishes" in find_conflict(client)
