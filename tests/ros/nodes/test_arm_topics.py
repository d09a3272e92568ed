import numpy as np
import pytest
from support import bags

from myoexo.robot.model import load_robot
from myoexo_ros.nodes.recorder.arm_topics import TYPES, ArmTopics


@pytest.mark.parametrize("name", ["exoskeleton", "two_joint"])
def test_an_upward_push_on_a_level_forearm(name):
    robot = load_robot(name)
    q = robot.configuration((0.0, np.pi / 2))
    joints = bags.joints(["gripper", *robot.joints[::-1]], [9.0, *q[::-1]])
    states = [bags.serialized(n * 0.005, "", joints)[::2] for n in range(40)]
    push = bags.wrench(*robot.sensor_axes(q).T @ [0.0, 0.0, 10.0])
    derived = ArmTopics(robot).derive(states, [bags.serialized(0.0, "", push)[::2]])
    arms, forces = ([bags.STORE.deserialize_cdr(data, TYPES[t]) for _, data in derived[t]] for t in TYPES)

    assert len(arms) == 10
    assert arms[0].name == ["shoulder", "elbow"]
    assert arms[0].position == pytest.approx([0, np.pi / 2])
    assert arms[0].effort == pytest.approx([10 * robot.handle_distance] * 2, rel=0.02)
    assert forces[0].wrench.force.z == pytest.approx(10)
    assert len(forces) == 3, "an old reading is not repeated"
    assert np.isnan(arms[-1].effort).all()
