"""Where the setpoint goes: after the admittance's reference, along a move, or nowhere."""

import math
from collections.abc import Sequence

import ruckig

from myoexo.control.faults import Fault, FaultKind
from myoexo.control.limits import ControllerSettings, Range, clamp, inset
from myoexo.control.moves import Move
from myoexo.control.robot_description import LIMB_JOINTS
from myoexo.control.robot_model import RobotModel
from myoexo.control.setpoint import Setpoint

RESTING_ERROR = 0.02  # rad; what is left of a relieved error, about enough to carry an arm's weight
ARRIVED = 1e-3  # rad/s


class Guidance:
    """Takes limb angles and drives a `Setpoint`, which is in the robot's."""

    def __init__(self, model: RobotModel, settings: ControllerSettings) -> None:
        self._model = model
        self._limb = [(model.driven.index(j.name), j.sign, j.offset) for j in model.limb_joints]
        self._still = [0.0] * len(model.driven)
        self._nowhere: list[float | None] = [None] * len(model.driven)
        self.setpoint = Setpoint(len(model.driven))
        self.reference, self.reference_speeds = [0.0, 0.0], [0.0, 0.0]
        self._lead = [0.0, 0.0]
        self._clock = 0.0  # s since following or the move began
        self._move: Move | None = None
        self._rest = self._nowhere
        self.set_range(model.limb_range, settings)

    @property
    def limb_angles(self) -> list[float]:
        return [sign * (self.setpoint.angles[slot] - offset) for slot, sign, offset in self._limb]

    @property
    def moving(self) -> bool:
        return self._move is not None or max(map(abs, self.setpoint.speeds)) > ARRIVED

    def set_range(self, limb_range: Sequence[Range], settings: ControllerSettings) -> None:
        model, margin = self._model, settings.range_margin
        self.limb_range = tuple(inset(bounds, margin) for bounds in limb_range)
        ranges = [inset((float(model.lower[i]), float(model.upper[i])), margin) for i in model.driven_indices]
        for (slot, sign, offset), bounds in zip(self._limb, self.limb_range, strict=True):
            low, high = sorted(sign * end + offset for end in bounds)
            ranges[slot] = (low, high)
        self.setpoint.ranges = ranges

    def hold(self, elapsed: float, settings: ControllerSettings) -> None:
        self._move = None
        self.setpoint.advance(self._rest, self._still, settings.max_speed, elapsed, settings)

    def pause(self, elapsed: float, settings: ControllerSettings) -> None:
        """Brake, but remember where to go."""
        self.setpoint.advance(self._nowhere, self._still, 0.0, elapsed, settings)

    def relieve(self, errors: Sequence[float], only_driving: bool = False) -> None:
        """Let the held pose give way to the arm; with `only_driving`, where the robot was pushing it on."""
        self._rest = [
            angle - error + math.copysign(RESTING_ERROR, error)
            if abs(error) > 2 * RESTING_ERROR and (not only_driving or error * speed > 0)
            else None
            for angle, speed, error in zip(self.setpoint.angles, self.setpoint.speeds, errors, strict=True)
        ]

    def forget(self) -> None:
        """Drop every earlier goal."""
        self._move, self._rest, self._clock = None, self._nowhere, 0.0

    def reference_gap(self) -> float:
        return max(abs(held - asked) for held, asked in zip(self.limb_angles, self.reference, strict=True))

    def start_following(self) -> None:
        """The arm sags a little below the setpoint, and the reference starts at the arm: keep that lead."""
        self.forget()
        self._lead = [held - asked for held, asked in zip(self.limb_angles, self.reference, strict=True)]

    def follow(self, elapsed: float, settings: ControllerSettings) -> Fault | None:
        setpoint = self.setpoint
        self._clock += elapsed
        fade = self._clock / settings.fade_in
        goals, speeds = self._nowhere.copy(), self._still.copy()
        for limb, (slot, sign, offset) in enumerate(self._limb):
            goals[slot] = goal = sign * (self.reference[limb] + self._lead[limb]) + offset
            speeds[slot] = sign * clamp(self.reference_speeds[limb], -settings.max_speed, settings.max_speed)
            if abs(goal - setpoint.angles[slot]) > settings.max_reference_gap:
                self.pause(elapsed, settings)
                return Fault(FaultKind.REFERENCE, f"the {LIMB_JOINTS[limb]} reference ran away from the arm")
        top_speed = settings.max_speed * fade if fade < 1.0 else settings.max_speed
        setpoint.advance(goals, speeds, top_speed, elapsed, settings)
        return None

    def start_move(self, limb_angles: Sequence[float], settings: ControllerSettings) -> str:
        """Plan a move to a pose, or say why not."""
        if len(limb_angles) != len(LIMB_JOINTS):
            return "a pose is a shoulder and an elbow angle"
        for limb, angle, (low, high) in zip(LIMB_JOINTS, limb_angles, self.limb_range, strict=True):
            if not low - 1e-9 <= angle <= high + 1e-9:
                asked, least, most = map(math.degrees, (angle, low, high))
                return f"{limb} {asked:.0f}° is outside the range of motion, {least:.0f}° to {most:.0f}°"
        goal = self._model.configuration(limb_angles)[self._model.driven_indices].tolist()
        if self._move and self._move.goal == goal:
            return ""
        setpoint = self.setpoint
        if not self.moving and math.dist(goal, setpoint.angles) < ARRIVED:
            return ""
        acceleration = self._move.at(self._clock)[2] if self._move else self._still
        try:
            move = Move((setpoint.angles, setpoint.speeds, acceleration), goal, settings)
        except ruckig.RuckigError:
            return "no move to that pose could be planned; try again at rest"
        self.forget()
        self._move = move
        return ""

    def play_move(self, elapsed: float, settings: ControllerSettings) -> None:
        if self._move is None:
            self.hold(elapsed, settings)
            return
        self._clock += elapsed
        angles, speeds, _ = self._move.at(self._clock)
        self.setpoint.advance(angles, speeds, settings.max_speed, elapsed, settings)
        if self._clock >= self._move.duration:
            self._move, self._rest = None, list(angles)
