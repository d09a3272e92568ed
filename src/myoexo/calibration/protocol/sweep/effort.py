"""The sweep's cue, sized to the wearer from how well they follow it."""

import math
from collections import deque

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.protocol.plan import Pose
from myoexo.calibration.protocol.sweep.path import Beat
from myoexo.calibration.protocol.sweep.push import LimpTorque, Pair, Push, push_at, sagittal_jacobian
from myoexo.robot.model import RobotModel
from myoexo.settings import Settings, setting

FIRST_LIMITS = ((7.0, 4.0), (4.0, 3.0))  # N·m; an arm of a fifth of the usual strength gives these
LEAST_LIMIT = 0.8  # N·m
REVIEW_TIME = 3.3  # s; about one turn of the cue
FOLLOWING_LAG = 0.5  # s by which a person trails the cue
SMOOTHING = 0.1  # s; a jerk is not an effort
GROWTH, GROWTH_STEP = 1.3, 2.0  # the limit: times a group's best effort, plus N·m
MISS, SLOPPINESS = 1.1, 1.6  # the same for a cue that the best effort has clearly not met
RESERVE = 0.6  # of the best effort, from then on; it came in the group's strongest pose
EASING = 0.5  # s in which the cue takes a new size


class ShownStrength(Settings):
    """Each has a row for the shoulder and for the elbow, with the flexors' and the extensors' value.

    A cue is judged against the best effort so far, so that a slip is not taken for weakness.
    """

    best: tuple[Pair, Pair] = setting(((0.0, 0.0), (0.0, 0.0)), "The largest effort so far.", unit="N·m")
    fell_short: tuple[tuple[bool, bool], tuple[bool, bool]] = setting(
        ((False, False), (False, False)), "The cue has asked for clearly more than that."
    )

    @property
    def limits(self) -> FloatArray:
        """The most that a cue asks for, N·m."""
        best = np.array(self.best)
        growing = np.maximum(GROWTH * best + GROWTH_STEP, FIRST_LIMITS)
        return np.where(self.fell_short, np.maximum(RESERVE * best, LEAST_LIMIT), growing)

    def after(self, asked: FloatArray, given: FloatArray) -> "ShownStrength":
        """With one more review's largest efforts, N·m."""
        best = np.maximum(self.best, given)
        has_more = best > GROWTH * np.array(self.best)  # as when the wearer was late to begin
        fell_short = (asked > MISS * best + SLOPPINESS) | (self.fell_short & ~has_more)
        return ShownStrength(best=best.round(2).tolist(), fell_short=fell_short.tolist())


class EffortCue:
    """Each muscle group's cue starts small, and grows to the size of `force` (N) while the wearer keeps up.

    A group that falls short is then asked for less than it has given. It does not shrink the others' cues.
    """

    def __init__(self, robot: RobotModel, limp: LimpTorque, strength: ShownStrength, force: float) -> None:
        self.strength = strength
        self._robot, self._limp, self._force = robot, limp, force
        self._limits = strength.limits
        self._time = self._reviewed = 0.0
        self._unanswered: deque[tuple[float, FloatArray, FloatArray]] = deque()
        self._effort = np.zeros(2)
        self._asked = self._given = np.zeros((2, 2))

    def step(self, elapsed: float, pose: Pose, beat: Beat, torque: FloatArray) -> Push:
        """The cue `elapsed` seconds on, given the measured pose (rad) and torque on the robot (N·m)."""
        self._time += elapsed
        self._limits += (self.strength.limits - self._limits) * -math.expm1(-elapsed / EASING)
        push = push_at(self._robot, pose, self._limp, beat, self._force, self._limits)
        jacobian, resting = sagittal_jacobian(self._robot, pose), self._limp.at(pose)
        self._unanswered.append((self._time, np.subtract(*push), push.target @ jacobian - resting))
        while self._unanswered[0][0] < self._time - FOLLOWING_LAG:
            _, swing, meant = self._unanswered.popleft()
            # The arm has turned since, so a force that comes late gives another torque. Either will do.
            late = (push.neutral + swing) @ jacobian - resting
            self._asked = np.maximum(self._asked, np.minimum(_by_group(meant), _by_group(late)))
        self._effort += (torque - resting - self._effort) * -math.expm1(-elapsed / SMOOTHING)
        self._given = np.maximum(self._given, _by_group(self._effort))
        if self._time - self._reviewed >= REVIEW_TIME:
            self.strength = self.strength.after(self._asked, self._given)
            self._reviewed = self._time
            self._asked = self._given = np.zeros((2, 2))
        return push


def _by_group(effort: FloatArray) -> FloatArray:
    return np.outer(effort, (1.0, -1.0))
