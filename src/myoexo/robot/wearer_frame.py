"""Where the wearer is in a robot, worked out from its shoulder and elbow axes."""

from typing import NamedTuple

import numpy as np
import pinocchio

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError

MAX_MISALIGNMENT = 0.35  # rad; more between the mapped arm and a real one is a wrong sign or offset


class WearerFrame(NamedTuple):
    """The URDF's root in the wearer's frame, and the lengths from shoulder to elbow and elbow to handle."""

    root_rotation: FloatArray
    root_position: FloatArray
    upper_arm: float
    handle_distance: float


def find_wearer(
    model: pinocchio.Model,
    hanging: FloatArray,
    limb_indices: list[int],
    signs: FloatArray,
    handle: FloatArray,
) -> WearerFrame:
    """`hanging` is the configuration in which the arm should hang straight, with the grip at `handle`."""
    data = model.createData()
    twists = pinocchio.computeJointJacobians(model, data, hanging)[:, limb_indices]
    axes = (twists[3:] * signs).T
    # The point of each axis that is nearest to the handle lies in the arm's plane.
    origins = [data.oMi[index + 1].translation for index in limb_indices]
    shoulder, elbow = (o + axis * (axis @ (handle - o)) for o, axis in zip(origins, axes, strict=True))
    upper_arm = float(np.linalg.norm(elbow - shoulder))
    handle_distance = float(np.linalg.norm(handle - elbow))
    aligned = np.cos(MAX_MISALIGNMENT)
    if not (
        axes[0] @ axes[1] > aligned
        and shoulder[2] - elbow[2] > aligned * upper_arm
        and elbow[2] - handle[2] > aligned * handle_distance
    ):
        raise MyoexoError(
            "with these signs and offsets the arm does not hang straight at zero, or shoulder and elbow "
            "flex opposite ways; robot angle = sign × limb angle + offset, in radians"
        )
    up = np.array([0.0, 0.0, 1.0])
    forward = np.cross(up, axes[0])
    forward /= np.linalg.norm(forward)
    rotation = np.array([forward, np.cross(up, forward), up])
    return WearerFrame(rotation, -rotation @ shoulder, upper_arm, handle_distance)
