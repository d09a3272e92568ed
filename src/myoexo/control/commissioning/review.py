"""What is unsafe or unworkable about a robot whose mapping loads."""

import math
from collections.abc import Iterator

import numpy as np

from myoexo.control.stability import SAFE_MARGIN, SOFTEST, delay_margin, has_inertia, limb_poses
from myoexo.robot.description import LIMB_JOINTS, UNDRIVEN_RANGE
from myoexo.robot.model import RobotModel
from myoexo.robot.wearer_frame import flexion_hinge, tilt
from myoexo.safety.limits import ControllerSettings

ARM_WEIGHT = {"shoulder": 12.0, "elbow": 3.5}  # N·m of a 75 kg person's level arm
ADULT_UPPER_ARM = (0.25, 0.38)  # m
NOTABLE_TILT = 0.05  # rad
PHYSICS_STEP = 0.0025  # s; the longest that the simulations take


def review_robot(model: RobotModel) -> list[str]:
    """A line for each finding, at the controller's default settings."""
    settings = ControllerSettings()
    return [*_fit(model), *_ratings(model, settings), *_dynamics(model), *_sensor(model)]


def _fit(model: RobotModel) -> Iterator[str]:
    for limb, place, *_ in model.driven_limbs:
        (low, high), (least, most) = model.limb_range[place], UNDRIVEN_RANGE[limb]
        reach = f"the {limb} goes from {math.degrees(low):.0f}° to {math.degrees(high):.0f}°"
        if low < least or high > most:
            yield f"{reach}, further than a person's: check its sign and offset, or narrow its range"
        if not low <= model.home[LIMB_JOINTS.index(limb)] <= high:
            yield f"{reach}, and 'home' lies outside that"
    hanging, handle = model.configuration((0, 0)), model.mechanism.frame(model.description.handle_frame)
    for joint, index in zip(model.description.joints, model.driven_indices, strict=True):
        if (
            joint.limb
            and (angle := tilt(flexion_hinge(model.mechanism, hanging, joint, handle))) > NOTABLE_TILT
        ):
            yield f"the axis of {joint.name} is {math.degrees(angle):.0f}° from level: check 'up'"
        if not (joint.limb or model.lower[index] <= joint.offset <= model.upper[index]):
            yield f"{joint.name} is held at an offset outside its range"
    fits = model.description.upper_arm_links or ADULT_UPPER_ARM[0] <= model.upper_arm <= ADULT_UPPER_ARM[1]
    if not fits:
        yield f"shoulder and elbow are {100 * model.upper_arm:.0f} cm apart, which fits few adults"


def _ratings(model: RobotModel, settings: ControllerSettings) -> Iterator[str]:
    weights = np.abs([model.gravity(q)[model.driven_indices] for q in limb_poses(model, 7)]).max(axis=0)
    inertias = model.mass_matrix(model.configuration(model.home)).diagonal()
    for slot, joint in enumerate(model.description.joints):
        index = model.driven_indices[slot]
        needed = weights[slot] + ARM_WEIGHT.get(joint.limb or "", 0.0)
        if needed > (allowed := settings.max_torque_fraction * model.max_torque[slot]):
            yield (
                f"{joint.name} needs up to {needed:.3g} N·m to carry the robot and a limp arm, and the gate "
                f"allows it {allowed:.3g}"
            )
        drag = model.viscous_friction[index] * settings.max_speed + model.dry_friction[index]
        if joint.limb and (moving := max(drag, inertias[index] * settings.max_acceleration)) > allowed:
            yield (
                f"{joint.name} needs {moving:.3g} N·m to move itself at the controller's pace, and the gate "
                f"allows it {allowed:.3g}: check the URDF's damping and inertia"
            )
        if joint.limb and model.max_speed[slot] <= settings.max_speed:
            yield (
                f"{joint.name} is rated {model.max_speed[slot]:g} rad/s, and anything faster is a fault: "
                "lower controller.max_speed, or correct its velocity"
            )


def _dynamics(model: RobotModel) -> Iterator[str]:
    if not has_inertia(model):
        yield "a joint moves no mass, so gravity is wrong and the simulator useless: see link_corrections"
        return
    takes_effort = model.description.command == "effort"
    free = [
        index
        for index in range(len(model.joints))
        if index != model.undriven_index and (takes_effort or index not in model.driven_indices)
    ]
    inertias = model.mass_matrix(model.configuration(model.home)).diagonal()
    for index in free:
        if model.viscous_friction[index] * PHYSICS_STEP >= 2 * inertias[index]:
            yield f"{model.joints[index]} is too light for the simulator: lock it, or give its link's inertia"
    if not takes_effort:
        return
    if (margin := delay_margin(model)) < SAFE_MARGIN - 1e-9:
        when = "without any delay" if margin < 0 else f"with commands over {1000 * margin:.0f} ms late"
        yield f"these gains oscillate {when}; they should bear {1000 * SAFE_MARGIN:.0f} ms"
    for joint in model.description.joints:
        if joint.stiffness < SOFTEST[joint.limb]:
            yield f"{joint.name} is too soft to hold an arm, at {joint.stiffness:g} N·m/rad"


def _sensor(model: RobotModel) -> Iterator[str]:
    if not model.description.has_sensor:
        yield "no sensor_frame or torque_sensors: no force limit, witness to the EMG or guided calibration"
