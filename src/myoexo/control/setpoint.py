"""The pose that the PD loop holds, and where it goes: after the reference, along a move, or nowhere."""

import math
from collections.abc import Mapping, Sequence

import ruckig

from myoexo.arrays import clamp
from myoexo.control.moves import Move
from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind
from myoexo.safety.limits import ControllerSettings, Range, inset

MAX_RATE = 20.0  # 1/s; the fastest approach to a goal that the longest tick cannot overshoot
LONGEST_TICK = 1 / MAX_RATE  # s; a later tick counts as this long, so that the setpoint never leaps
ARRIVED = 1e-3  # rad/s


class Setpoint:
    """The driven joints' angles and speeds. Whatever is asked, they keep to range, speed and acceleration.

    Outside its `ranges` a joint can only move inwards.
    """

    def __init__(self, count: int) -> None:
        self.angles = [0.0] * count
        self.speeds = [0.0] * count
        self.ranges: list[Range] = [(0.0, 0.0)] * count
        self.is_restrained = False

    def place(self, angles: Sequence[float]) -> None:
        self.angles = list(angles)
        self.speeds = [0.0] * len(angles)

    def advance(
        self,
        goals: Sequence[float | None],
        goal_speeds: Sequence[float],
        top_speed: float,
        elapsed: float,
        settings: ControllerSettings,
        allowed_speeds: Mapping[int, Range] | None = None,
        narrower: Sequence[Range] = (),
    ) -> None:
        """Follow moving goals for one tick, within the `narrower` ranges if given. Without a goal, brake."""
        ranges = narrower or self.ranges
        angles, speeds, self.is_restrained = self.angles, self.speeds, False
        # An exponential approach at this rate never needs more than the allowed deceleration.
        rate = clamp(settings.max_acceleration / settings.max_speed, 0.0, MAX_RATE)
        change = settings.max_acceleration * elapsed
        for slot, goal in enumerate(goals):
            speed = speeds[slot]
            if goal is None and speed == 0.0:
                continue
            angle = angles[slot]
            low, high = ranges[slot]
            wanted = 0.0
            if goal is not None:
                wanted = goal_speeds[slot] + rate * (goal - angle - goal_speeds[slot] * elapsed)
                room = high - angle if wanted > 0.0 else angle - low
                fastest = clamp(rate * room, 0.0, top_speed)
                wanted = clamp(wanted, -fastest, fastest)
                if allowed_speeds:
                    allowed = clamp(wanted, *allowed_speeds[slot])
                    self.is_restrained |= allowed != wanted
                    wanted = allowed
            speed = clamp(wanted, speed - change, speed + change)
            speeds[slot] = speed
            angles[slot] = angle + speed * elapsed


class SetpointGenerator:
    """Takes limb angles and drives a `Setpoint`, which is in the robot's. An undriven joint's are ignored."""

    def __init__(self, model: RobotModel, settings: ControllerSettings) -> None:
        self._model = model
        self._limbs = model.driven_limbs
        self.undriven_angle = model.description.undriven_angle or 0.0
        self._zeros = [0.0] * len(model.driven)
        self._no_goals: list[float | None] = [None] * len(model.driven)
        self.setpoint = Setpoint(len(model.driven))
        self.reference, self.reference_speeds = [0.0, 0.0], [0.0, 0.0]
        self._reference_offset = [0.0, 0.0]
        self._since_start = 0.0  # s since following or the move began
        self._move: Move | None = None
        self._resting_goals = self._no_goals
        self.set_range(model.limb_range, settings)

    @property
    def limb_angles(self) -> list[float]:
        angles = [self.undriven_angle] * len(LIMB_JOINTS)
        for _, place, slot, sign, offset in self._limbs:
            angles[place] = sign * (self.setpoint.angles[slot] - offset)
        return angles

    @property
    def moving(self) -> bool:
        return self._move is not None or max(map(abs, self.setpoint.speeds)) > ARRIVED

    def set_range(self, limb_range: Sequence[Range], settings: ControllerSettings) -> None:
        """The range of motion, which binds every movement. It undoes `narrow_following`."""
        model, margin = self._model, settings.range_margin
        self.limb_range = tuple(inset(bounds, margin) for bounds in limb_range)
        ranges = [inset((float(model.lower[i]), float(model.upper[i])), margin) for i in model.driven_indices]
        self.setpoint.ranges = self._with_limb(ranges, self.limb_range)
        self.narrow_following(self.limb_range)

    def narrow_following(self, limb_range: tuple[Range, ...]) -> None:
        """Keep `follow` to a part of the range."""
        self.following_range = limb_range
        self._following_ranges = self._with_limb(self.setpoint.ranges, limb_range)

    def _with_limb(self, joint_ranges: Sequence[Range], limb_range: Sequence[Range]) -> list[Range]:
        ranges = list(joint_ranges)
        for _, place, slot, sign, offset in self._limbs:
            low, high = sorted(sign * end + offset for end in limb_range[place])
            ranges[slot] = (low, high)
        return ranges

    def hold(self, speeds: Sequence[float], elapsed: float, settings: ControllerSettings) -> None:
        """Stay, or yield at these speeds."""
        angles = self.setpoint.angles
        goals = [
            angle + speed * elapsed if speed else None for angle, speed in zip(angles, speeds, strict=True)
        ]
        self.setpoint.advance(goals, speeds, settings.max_speed, elapsed, settings)

    def brake(self, elapsed: float, settings: ControllerSettings) -> None:
        """Brake, but remember where to go."""
        self.setpoint.advance(self._no_goals, self._zeros, 0.0, elapsed, settings)

    def drop_goals(self) -> None:
        """Drop every earlier goal."""
        self._move, self._resting_goals, self._since_start = None, self._no_goals, 0.0

    def reference_gap(self) -> float:
        held = self.limb_angles
        return max(abs(held[limb.place] - self.reference[limb.place]) for limb in self._limbs)

    def start_following(self) -> None:
        """The arm sags a little below the setpoint, and the reference starts at the arm: keep that offset."""
        self.drop_goals()
        self._reference_offset = [
            held - asked for held, asked in zip(self.limb_angles, self.reference, strict=True)
        ]

    def follow(self, allowed: Sequence[Range], elapsed: float, settings: ControllerSettings) -> Fault | None:
        """Go after the reference, within the `allowed` speeds of shoulder and elbow."""
        setpoint, allowed_speeds = self.setpoint, {}
        self._since_start += elapsed
        fade = self._since_start / settings.fade_in
        goals, speeds = self._no_goals.copy(), self._zeros.copy()
        for name, limb, slot, sign, offset in self._limbs:
            goals[slot] = goal = sign * (self.reference[limb] + self._reference_offset[limb]) + offset
            speeds[slot] = sign * clamp(self.reference_speeds[limb], -settings.max_speed, settings.max_speed)
            least, most = allowed[limb]
            allowed_speeds[slot] = (least, most) if sign > 0 else (-most, -least)
            if abs(goal - setpoint.angles[slot]) > settings.max_reference_gap:
                self.brake(elapsed, settings)
                return Fault(FaultKind.REFERENCE, f"the {name} reference ran away from the arm")
        top_speed = settings.max_speed * fade if fade < 1.0 else settings.max_speed
        setpoint.advance(goals, speeds, top_speed, elapsed, settings, allowed_speeds, self._following_ranges)
        return None

    def start_move(self, limb_angles: Sequence[float], settings: ControllerSettings) -> str:
        """Plan a move to a pose, or say why not."""
        if len(limb_angles) != len(LIMB_JOINTS):
            return "a pose is a shoulder and an elbow angle"
        for limb, place, *_ in self._limbs:
            angle, (low, high) = limb_angles[place], self.limb_range[place]
            if not low - 1e-9 <= angle <= high + 1e-9:
                asked, least, most = map(math.degrees, (angle, low, high))
                return f"{limb} {asked:.0f}° is outside the range of motion, {least:.0f}° to {most:.0f}°"
        goal = self._model.configuration(limb_angles)[self._model.driven_indices].tolist()
        if self._move and self._move.goal == goal:
            return ""
        setpoint = self.setpoint
        if not self.moving and math.dist(goal, setpoint.angles) < ARRIVED:
            return ""
        acceleration = self._move.at(self._since_start)[2] if self._move else self._zeros
        try:
            move = Move((setpoint.angles, setpoint.speeds, acceleration), goal, settings)
        except ruckig.RuckigError:
            return "no move to that pose could be planned; try again at rest"
        self.drop_goals()
        self._move = move
        return ""

    def play_move(self, elapsed: float, settings: ControllerSettings) -> None:
        if self._move is None:
            self.setpoint.advance(self._resting_goals, self._zeros, settings.max_speed, elapsed, settings)
            return
        self._since_start += elapsed
        angles, speeds, _ = self._move.at(self._since_start)
        self.setpoint.advance(angles, speeds, settings.max_speed, elapsed, settings)
        if self._since_start >= self._move.duration:
            self._move, self._resting_goals = None, list(angles)
