"""What the arm does, as /joint_states tells it."""

import numpy as np

from myoexo_ros import topics
from myoexo_ros.messages import by_name

LIMB = ("shoulder_flexion", "elbow_flexion")


def pose(client):
    with client.collecting(topics.JOINT_STATES) as states:
        state = client.wait_for(lambda: [each for each in states if LIMB[0] in each.name], "a joint state")[
            -1
        ]
    return np.array([by_name(state, "position")[joint] for joint in LIMB])


def wait_for_movement(client, distance=0.1):
    start = pose(client)
    client.wait_for(lambda: client.spin(0.05) or abs(pose(client) - start).max() > distance, "a movement", 20)


def wait_for_rest(client):
    """The pose, once it has stayed within half a degree for 0.4 s."""

    def is_still():
        before = pose(client)
        client.spin(0.4)
        return abs(pose(client) - before).max() < np.radians(0.5)

    client.wait_for(is_still, "the arm to rest", 10)
    return pose(client)
