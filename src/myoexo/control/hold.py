"""A hold that does no harm itself: it stops pressing on an obstacle, and it gives way to a spasm."""

import math
from collections.abc import Sequence

from myoexo.arrays import clamp
from myoexo.robot.model import RobotModel
from myoexo.safety.monitors.interface import Observation

RELIEF_WAIT = 0.35  # s for the arm to stop, so that its inertia is not taken for an obstacle
PLAINLY_BLOCKED = 0.05  # rad off the setpoint; inertia explains less
RELIEF_SPEED, RELIEF_RATE = 0.2, 5.0  # rad/s at least, and 1/s of the tracking error
RELIEVED = 0.3  # N·m
# An obstacle's load falls as the arm backs off, and a weight's does not: so much must go with each step.
RELIEF_STEP, RELIEF_PER_STEP = 0.01, 0.5  # rad, N·m
GIVE_WAY_DAMPING = 6.0  # N·m·s/rad, at the elbow
SHOULDER_SCALE = 2.5  # on the elbow's torques, for every joint that carries the whole arm
FELT_SHARE = 1 / 3  # of a motor's load, which the handle must confirm
RANGE_RATE = 10.0  # 1/s; the approach to the end of the range


def torque_scales(model: RobotModel) -> list[float]:
    return [1.0 if joint.limb == "elbow" else SHOULDER_SCALE for joint in model.description.joints]


class Hold:
    """Gives the speed at which each joint's setpoint is to yield.

    Attributes:
        giving_way: The joints that the wearer is pushing aside.
    """

    def __init__(self, model: RobotModel) -> None:
        self._scales = torque_scales(model)
        # An effort robot's load is its own command. A reported one may be wrong, and moves nothing alone.
        self._trusts_loads = model.description.command == "effort"
        self._carried = [0.0] * len(model.driven)
        self._relieving: dict[int, tuple[float, float] | None] = {}  # the angle and excess at the last step
        self._held_for = 0.0
        self.giving_way: list[int] = []

    def leave(self, loads: Sequence[float]) -> None:
        """A movement begins. The load of this moment is the arm's weight, and no pressure on anything."""
        self._carried = list(loads) or [0.0] * len(self._carried)
        self._relieving, self.giving_way = {}, []

    def relieve(self) -> None:
        """A movement has ended, perhaps against an obstacle."""
        self._relieving, self._held_for = dict.fromkeys(range(len(self._carried))), 0.0

    def speeds(self, seen: Observation) -> list[float]:
        speeds, self.giving_way = [0.0] * len(self._scales), []
        self._held_for += seen.elapsed
        for slot, load in enumerate(seen.loads):
            excess = abs(load) - self._scales[slot] * seen.settings.give_way_torque
            if excess > 0 and not seen.is_mvc and self._is_the_wearers(slot, seen):
                self._relieving.pop(slot, None)
                self.giving_way.append(slot)
                speeds[slot] = self._give_way(slot, excess, seen)
            elif slot in self._relieving:
                speeds[slot] = self._relief(slot, seen)
        return speeds

    def _is_the_wearers(self, slot: int, seen: Observation) -> bool:
        """Otherwise a failing drive, which looks like a load, would be followed down."""
        if not seen.handle:
            return self._trusts_loads
        felt = -seen.handle[slot] / seen.loads[slot]
        return felt > FELT_SHARE * seen.handle_share or (
            self._trusts_loads and seen.handle_share < FELT_SHARE
        )

    def _give_way(self, slot: int, excess: float, seen: Observation) -> float:
        """Speed and range bind the arm, which is ahead of the setpoint."""
        direction, top = -math.copysign(1.0, seen.loads[slot]), seen.settings.max_speed
        low, high = seen.ranges[slot]
        room = high - seen.angles[slot] if direction > 0 else seen.angles[slot] - low
        gaining = direction * (seen.speeds[slot] - seen.setpoint_speeds[slot])
        wanted = clamp(
            excess / (self._scales[slot] * GIVE_WAY_DAMPING), 0.0, max(top - max(gaining, 0.0), 0.0)
        )
        return direction * min(wanted, RANGE_RATE * room)

    def _relief(self, slot: int, seen: Observation) -> float:
        load, angle, step = seen.loads[slot], seen.angles[slot], self._relieving[slot]
        excess = load - clamp(load, *sorted((0.0, self._carried[slot])))
        error = abs(seen.errors[slot])
        if step is None:
            if self._held_for < RELIEF_WAIT and error < PLAINLY_BLOCKED:
                return 0.0
            self._relieving[slot] = step = (angle, excess)
        direction = -math.copysign(1.0, step[1])
        is_done = -direction * excess < RELIEVED
        if direction * (angle - step[0]) > RELIEF_STEP:
            is_done |= abs(step[1]) - abs(excess) < RELIEF_PER_STEP
            self._relieving[slot] = (angle, excess)
        if is_done:
            del self._relieving[slot]
        return 0.0 if is_done else direction * max(RELIEF_SPEED, RELIEF_RATE * error)
