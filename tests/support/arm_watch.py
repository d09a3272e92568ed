"""What the arm does, as /joint_states tells it and by the stamps there."""

import numpy as np

from myoexo_ros import topics
from myoexo_ros.interfaces.messages import by_name, seconds

LIMB = ("shoulder_flexion", "elbow_flexion")


def poses(client, duration):
    """(messages, 2), over so many seconds of the robot's own time."""
    with client.collecting(topics.JOINT_STATES) as messages:

        def of_the_arm():
            states = [each for each in messages if LIMB[0] in each.name]
            stamps = [seconds(each.header.stamp) for each in states[:1] + states[-1:]]
            return states and stamps[1] - stamps[0] >= duration and states

        states = client.wait_for(of_the_arm, "joint states")
    return np.array([[by_name(state, "position")[joint] for joint in LIMB] for state in states])


def pose(client):
    return poses(client, 0)[-1]


def wait_for_movement(client, distance=0.1):
    start = pose(client)
    client.wait_for(lambda: abs(poses(client, 0.1) - start).max() > distance, "a movement")


def wait_for_rest(client, within=4.0):
    """The pose, once it has stayed within half a degree for 0.4 s."""
    for _ in range(round(within / 0.4)):
        if np.ptp(seen := poses(client, 0.4), axis=0).max() < np.radians(0.5):
            return seen[-1]
    raise AssertionError(f"the arm still moves after {within} s")
