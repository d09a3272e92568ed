"""One trial as a state machine. It reads no clock and does no input or output.

baseline   settle → relax
mvc        prepare → contract
target     [confirm → move →] rest → reach → return
"""

import math
from typing import Literal

from myoexo.calibration.protocol.cue import DIRECTIONS, TURNS, Cue, Task
from myoexo.calibration.protocol.plan import Outcome, Pose, Trial
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.errors import MyoexoError

Phase = Literal[
    "settle", "relax", "prepare", "contract", "confirm", "move", "rest", "reach", "return", "carry", "follow"
]

SETTLE_TIME = 1.0  # s for the arm to go limp before the baseline
MOVE_TIMEOUT = 30.0  # s
ARRIVAL_ERROR = 0.1  # rad; the position controller sags under a limp arm
STILL_ANGLE = 0.01  # rad
STILL_TIME = 0.5  # s

_AIMING = ("rest", "reach", "return")
_PUSHING = ("contract", "reach")
_TASKS: dict[Phase, Task] = {
    "settle": "relax",
    "relax": "relax",
    "prepare": "relax",
    "contract": "mvc",
    "confirm": "move",
    "move": "move",
    "rest": "rest",
    "reach": "reach",
    "return": "rest",
    "carry": "relax",
    "follow": "follow",
}


class TrialRun:
    """Attributes:
    phase: Where the trial stands.
    outcome: `pending` until the trial is over.
    """

    def __init__(self, trial: Trial, settings: ProtocolSettings, now: float, *, at_pose: bool) -> None:
        self.trial = trial
        self.outcome: Outcome = "pending"
        self._settings = settings
        self._timed_out = False
        self._cursor = (0.0, 0.0)
        self._direction = DIRECTIONS.get(trial.direction, (0.0, 0.0))
        self._still_angles: Pose = (math.inf, math.inf)
        if trial.pose is None:
            self._enter("settle" if trial.role == "baseline" else "prepare", now)
        elif at_pose:
            self._enter(self._first_phase(), now)
        else:
            self._enter("confirm" if settings.confirm_moves else "move", now)

    @property
    def is_recording(self) -> bool:
        return self.phase not in ("settle", "prepare", "confirm", "move")

    @property
    def is_moving(self) -> bool:
        return self.phase == "move"

    @property
    def pose_goal(self) -> Pose | None:
        """Where the robot may go. None while a move awaits its confirmation."""
        return None if self.phase == "confirm" else self.trial.pose

    @property
    def cue(self) -> Cue:
        pushing = self.phase in _PUSHING
        return Cue(
            task=_TASKS[self.phase],
            direction=self._direction if pushing else (0.0, 0.0),
            target=self._target(),
            cursor=self._cursor,
            tolerance=self._settings.tolerance,
        )

    def countdown(self, now: float) -> tuple[float, float]:
        """The seconds that this phase still has to last or be held, and their total."""
        total = self._duration()
        return min(max(total - (now - self._held_since), 0.0), total), total

    def confirm_move(self, now: float) -> None:
        if self.phase != "confirm":
            raise MyoexoError("no move is waiting to be confirmed")
        self._enter("move", now)

    def turn_with(self, flexing: tuple[float, float]) -> None:
        """Give the unit force that now flexes a one-joint robot's joint. A target on show stays put."""
        if self.phase not in _PUSHING and (sign := TURNS.get(self.trial.direction)):
            self._direction = (sign * flexing[0], sign * flexing[1])

    def update(self, now: float, angles: Pose, cursor: tuple[float, float]) -> None:
        """Advance, given the joint angles (rad) and the handle force (forward, up; N)."""
        self._cursor = cursor
        if not self._condition_holds(angles):
            self._held_since = now
        overdue = now - self._entered - self._duration()
        if now - self._held_since >= self._duration():
            self._advance(now)
        elif self.phase == "move" and overdue > MOVE_TIMEOUT:
            goal = "the sweep's path" if self.trial.part else f"pose {self.trial.pose_number}"
            raise MyoexoError(f"the robot did not reach {goal}; is the arm blocked?")
        elif self.phase in _AIMING and overdue > self._settings.trial_timeout:
            # The recording is still good: the fit uses the measured torque, not the target.
            self._timed_out = True
            self._advance(now)

    def _first_phase(self) -> Phase:
        """Once the robot is in the trial's pose."""
        return "rest"

    def _condition_holds(self, angles: Pose) -> bool:
        if self.phase == "move" and self.trial.pose is not None:
            if math.dist(angles, self._still_angles) > STILL_ANGLE:
                self._still_angles = angles
                return False
            return math.dist(angles, self.trial.pose) <= ARRIVAL_ERROR
        if self.phase in _AIMING:
            return math.dist(self._cursor, self._target()) <= self._settings.tolerance
        return self.phase != "confirm"

    def _target(self) -> tuple[float, float]:
        if self.phase != "reach":
            return 0.0, 0.0
        forward, up = self._direction
        return forward * self._settings.force, up * self._settings.force

    def _duration(self) -> float:
        settings = self._settings
        return {
            "settle": SETTLE_TIME,
            "relax": settings.baseline_time,
            "prepare": settings.mvc_rest,
            "contract": settings.mvc_time,
            "confirm": STILL_TIME,
            "move": STILL_TIME,
            "rest": settings.rest_time,
            "reach": settings.hold_time,
            "return": settings.hold_time,
        }[self.phase]

    def _advance(self, now: float) -> None:
        following: dict[Phase, Phase] = {
            "settle": "relax",
            "prepare": "contract",
            "move": self._first_phase(),
            "rest": "reach",
            "reach": "return",
        }
        if self.phase in following:
            self._enter(following[self.phase], now)
        else:
            self.outcome = "timed_out" if self._timed_out else "done"

    def _enter(self, phase: Phase, now: float) -> None:
        self.phase = phase
        self._entered = self._held_since = now
