"""Bags through the whole reader. `bags/test_reader.py` covers their decoding."""

import numpy as np
import pytest
from rosbags.rosbag2 import Writer
from support import bags
from support.files.tables import read_one, warned

EMG = np.random.default_rng(0).normal(0, 1e-4, (2000, 2))
TIMES = np.arange(0.5, 2.1, 0.02)  # the arm's node starts late
FIRST_MESSAGE = 0.009  # s; a bag's time counts from it


def emg_events(topic, message):
    return [((row + 9) / 1000, topic, message(EMG[row : row + 10], row)) for row in range(0, len(EMG), 10)]


@pytest.mark.parametrize("part", ["", "run_0.mcap"])
def test_a_run_is_cut_to_where_the_arm_was_recorded(tmp_path, part):
    arm = [(t, "/myoexo/arm", bags.joints(["shoulder", "elbow"], [t / 10, 1], [2, -t])) for t in TIMES]
    recording = read_one(bags.write_run(tmp_path, emg_events("/myoexo/emg/raw", bags.emg) + arm) / part)
    assert len(recording) == pytest.approx(1500, abs=1)
    np.testing.assert_array_equal(recording.signals("emg", ["biceps", "triceps"]), EMG[-len(recording) :])
    np.testing.assert_allclose(recording.columns["torque_elbow"], -recording.time - FIRST_MESSAGE, atol=1e-5)
    assert warned(recording, "left out")


def test_another_labs_topics_map_by_name(tmp_path):
    events = emg_events("/myo/emg", lambda rows, _: bags.table(rows))
    events += [(t, "/joint_states", bags.joints(["elbow_joint", "j2"], [t / 10, 1], [5, -t])) for t in TIMES]
    events += [(t, "/ft", bags.wrench(1.0, 2.0, t)) for t in TIMES]
    with Writer(tmp_path / "bag", version=8) as writer:
        kinds = {topic: message.__msgtype__ for _, topic, message in events}
        links = {topic: writer.add_connection(topic, kinds[topic], typestore=bags.STORE) for topic in kinds}
        for time, topic, data in sorted(bags.serialized(*event) for event in events):
            writer.write(links[topic], time, data)
    recording = read_one(tmp_path / "bag", map={"biceps": "/myo/emg.2", "torque_elbow": "j2.effort"})
    mechanics = recording.table(["angle_elbow", "torque_elbow", "force_z"])
    np.testing.assert_allclose(mechanics, np.outer(recording.time + FIRST_MESSAGE, [0.1, -1, 1]), atol=1e-5)
    np.testing.assert_allclose(recording.columns["emg_biceps"], EMG[-len(recording) :, 1], rtol=1e-6)
