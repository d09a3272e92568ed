"""Where a sweep may go, for a robot and its wearer."""

import math
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from myoexo.calibration.protocol.cue import Flexing
from myoexo.calibration.protocol.plan import JOINTS, Ranges, within_ranges
from myoexo.calibration.protocol.sweep.path import Beat
from myoexo.calibration.protocol.sweep.push import LimpTorque, push_at
from myoexo.errors import MyoexoError
from myoexo.muscles.body import Body
from myoexo.robot.felt_force import flexing_direction
from myoexo.robot.handle import BENT_ELBOW
from myoexo.robot.model import RobotModel
from myoexo.safety.limits import ControllerSettings

LIMP_SHARE = 0.65  # of the gate's force limit; an arm may press half as hard again as its body mass suggests
LEAST_SPAN = 0.05  # rad


@dataclass(frozen=True)
class Rig:
    """The robot that plays a sweep. Only a simulated one may move without the therapist's confirmation."""

    robot: RobotModel
    max_handle_force: float = ControllerSettings().max_handle_force
    is_simulated: bool = False

    @property
    def flexing(self) -> Flexing | None:
        """None unless the robot has one joint."""
        return partial(flexing_direction, self.robot) if self.robot.description.undriven else None


def sweep_range(rig: Rig, body: Body, allowed: Ranges, wanted: Ranges) -> dict[str, tuple[float, float]]:
    """As much of `wanted` as keeps the protocol's margin to `allowed`, and can be measured at the handle."""
    description = rig.robot.description
    if not description.has_sensor:
        raise MyoexoError("this robot has no force sensor")
    lowest, highest = (
        within_ranges((wanted["shoulder"][end], wanted["elbow"][end]), allowed) for end in (0, 1)
    )
    ranges = dict(zip(JOINTS, zip(lowest, highest, strict=True), strict=True))
    for joint, (low, high) in ranges.items():
        if high - low < LEAST_SPAN and joint != description.undriven:
            raise MyoexoError(f"protocol.sweep_{joint} leaves nothing of the {joint}'s range of motion")
    if description.undriven:
        return ranges
    straightest = _straightest_elbow(rig, body, ranges["shoulder"])
    if highest[1] - straightest < LEAST_SPAN:
        raise MyoexoError(
            f"the sweep's elbow range ends at {math.degrees(highest[1]):.0f}°, and the handle can measure "
            f"this arm only beyond {math.degrees(straightest):.0f}°; widen the range"
        )
    return ranges | {"elbow": (max(lowest[1], straightest), highest[1])}


@lru_cache(maxsize=8)
def _straightest_elbow(rig: Rig, body: Body, shoulder_range: tuple[float, float]) -> float:
    """A limp arm thrusts harder on the handle the straighter it is, so a heavy one stays more bent."""
    limp, shoulders = LimpTorque.of_body(body), np.linspace(*shoulder_range, 9).tolist()
    for elbow in np.arange(BENT_ELBOW, math.pi / 2, 0.02).tolist():
        pushes = (push_at(rig.robot, (shoulder, elbow), limp, Beat(), 0.0) for shoulder in shoulders)
        if all(math.hypot(*push.neutral) <= LIMP_SHARE * rig.max_handle_force for push in pushes):
            return elbow
    raise MyoexoError(
        f"this arm's weight comes too near the robot's force limit of {rig.max_handle_force:g} N; "
        "check the wearer's mass, or keep the shoulder lower"
    )
