"""Where robot and wearer stand in a picture, as far as a mapping says, even one that is refused."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.muscles.body import GRIP_FRACTION
from myoexo.robot.corrections import corrected
from myoexo.robot.description import LIMB_JOINTS, RobotDescription
from myoexo.robot.mechanism import Mechanism
from myoexo.robot.model import USUAL_FOREARM, USUAL_UPPER_ARM, RobotModel
from myoexo.robot.source import UrdfSource
from myoexo.robot.urdf import as_text, named, read_urdf
from myoexo.robot.wearer_frame import UP, facing, flexion_hinge, hanging_pose

BESIDE = (0.0, -0.25, -0.3)  # m from the shoulder, for the middle of a robot that has no place on the arm


@dataclass(frozen=True)
class Sketch:
    """In the wearer's frame. `positions` are the robot's joints', and `handle` is None if it is not known."""

    urdf: str
    root_rotation: FloatArray
    root_position: FloatArray
    positions: dict[str, float]
    limb_angles: tuple[float, float] = (0.0, 0.0)
    upper_arm: float = USUAL_UPPER_ARM
    handle_distance: float = GRIP_FRACTION * USUAL_FOREARM
    handle: FloatArray | None = None


def sketch_model(model: RobotModel, limb_angles: Sequence[float]) -> Sketch:
    q, (shoulder, elbow) = model.configuration(limb_angles), limb_angles
    handle = model.mechanism.placement(q, model.mechanism.frame(model.description.handle_frame)).translation
    positions = dict(zip(model.joints, q.tolist(), strict=True))
    return Sketch(
        model.urdf, model.root_rotation, model.root_position, positions,
        (shoulder, elbow), model.upper_arm, model.handle_distance,
        model.root_rotation @ handle + model.root_position,
    )  # fmt: skip


def sketch_refused(
    mapping: dict[str, Any], folder: Path, poses: Sequence[tuple[float, float]]
) -> list[Sketch]:
    """The poses as the mapping has them. If it says too little for that, the URDF at zero beside the arm."""
    location = {
        key: mapping[key] for key in ("urdf", "xacro_arguments", "packages", "scale") if key in mapping
    }
    source = UrdfSource.parse(location)
    published = read_urdf(source, folder)
    with suppress(MyoexoError):
        description = RobotDescription.parse(mapping)
        urdf = as_text(corrected(published, description))
        return [_on_arm(urdf, description, pose) for pose in poses]
    return [_beside_arm(published, source)]


def _on_arm(urdf: str, description: RobotDescription, pose: tuple[float, float]) -> Sketch:
    """Anchored at the first of the wearer's joints that the robot has."""
    mechanism = Mechanism(urdf)
    q, handle = hanging_pose(mechanism, description), mechanism.frame(description.handle_frame)
    joints = [joint for limb in LIMB_JOINTS for joint in description.joints if joint.limb == limb]
    hinges = [flexion_hinge(mechanism, q, joint, handle) for joint in joints]
    points = [hinge.nearest(grip := mechanism.placement(q, handle).translation.copy()) for hinge in hinges]
    rotation = facing(hinges[0].axis)
    angles = dict(zip(LIMB_JOINTS, pose, strict=True))
    for joint in joints:
        q[mechanism.joints.index(joint.name)] += joint.sign * angles[str(joint.limb)]
    position = -rotation @ points[0]
    if description.undriven == "shoulder":
        angles["shoulder"] = raised = description.drawn_at
        position += USUAL_UPPER_ARM * (np.sin(raised) * np.array([1.0, 0.0, 0.0]) - np.cos(raised) * UP)
    sketch = Sketch(
        urdf, rotation, position, dict(zip(mechanism.joints, q.tolist(), strict=True)),
        (angles["shoulder"], angles["elbow"]),
        handle=rotation @ mechanism.placement(q, handle).translation + position,
    )  # fmt: skip
    if description.undriven:
        return sketch
    upper_arm, forearm = np.clip(np.linalg.norm(np.diff([*points, grip], axis=0), axis=1), 0.15, 0.5)
    return replace(sketch, upper_arm=upper_arm, handle_distance=forearm)


def _beside_arm(published: Element, source: UrdfSource) -> Sketch:
    for joint in named(published, "joint").values():
        joint.set("type", "fixed")
        joint[:] = [element for element in joint if element.tag in ("parent", "child", "origin")]
    urdf = as_text(corrected(published, source))
    mechanism = Mechanism(urdf)
    origins = [mechanism.placement([], frame).translation.copy() for frame in mechanism.links.values()]
    return Sketch(urdf, np.eye(3), BESIDE - np.mean(origins, axis=0), {})
