"""The sweep's cue, sized to the wearer from how well they follow it."""

import math
from collections import deque

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.protocol.plan import Pose
from myoexo.calibration.protocol.sweep import LimpTorque, Push, push_at, sagittal_jacobian
from myoexo.robot.model import RobotModel
from myoexo.settings import Settings, setting

Pair = tuple[float, float]

FIRST_LIMITS = ((6.0, 3.5), (2.5, 2.5))  # N·m; an arm of a fifth of the usual strength gives these
LEAST_LIMIT = 0.8  # N·m
REVIEW_TIME = 3.3  # s; about one turn of the cue
FOLLOWING_LAG = 0.5  # s by which a person trails the cue
SMOOTHING = 0.1  # s; a jerk is not an effort
FOLLOWED = 0.75  # of the largest effort asked for; a target that moves is never met in full
SLOPPINESS = np.array([[1.2], [2.0]])  # N·m at shoulder and elbow by which a strong wearer may miss even that
GROWTH = 1.4  # times a group's best effort, until it falls short
RESERVE = 0.8  # of what it gave then
SURE_SHARE = 0.5  # of its best effort, which it is always asked for: a slip is no weakness
RECOVERY = 1.02  # in each review after that
EASING = 0.5  # s in which the cue takes a new size


class ShownStrength(Settings):
    """Each has a row for the shoulder and for the elbow, with the flexors' and the extensors' value."""

    best: tuple[Pair, Pair] = setting(((0.0, 0.0), (0.0, 0.0)), "The largest effort so far.", unit="N·m")
    limits: tuple[Pair, Pair] = setting(FIRST_LIMITS, "The most that the cue asks for.", unit="N·m")
    fell_short: tuple[tuple[bool, bool], tuple[bool, bool]] = setting(
        ((False, False), (False, False)), "The wearer has failed to follow the cue."
    )

    def after(self, asked: FloatArray, given: FloatArray) -> "ShownStrength":
        """With one more review's largest efforts, N·m."""
        best, is_short = np.maximum(self.best, given), given < FOLLOWED * asked - SLOPPINESS
        grown = np.where(
            self.fell_short, RECOVERY * np.array(self.limits), np.maximum(GROWTH * best, self.limits)
        )
        limits = np.maximum(
            np.where(is_short, RESERVE * given, grown), np.maximum(SURE_SHARE * best, LEAST_LIMIT)
        )
        return ShownStrength(
            best=best.round(2).tolist(),
            limits=limits.round(2).tolist(),
            fell_short=(is_short | self.fell_short).tolist(),
        )


class EffortCue:
    """Each muscle group's cue starts small, and grows to the size of `force` (N) while the wearer keeps up.

    A group that falls short is then asked for less than it has given. It does not shrink the others' cues.
    """

    def __init__(self, robot: RobotModel, limp: LimpTorque, strength: ShownStrength, force: float) -> None:
        self.strength = strength
        self._robot, self._limp, self._force = robot, limp, force
        self._limits = np.array(strength.limits)
        self._time = self._reviewed = 0.0
        self._unanswered: deque[tuple[float, FloatArray, FloatArray]] = deque()
        self._effort = np.zeros(2)
        self._asked = self._given = np.zeros((2, 2))

    def step(self, elapsed: float, pose: Pose, wave: FloatArray, torque: FloatArray) -> Push:
        """The cue `elapsed` seconds on, given the measured pose (rad) and torque on the robot (N·m)."""
        self._time += elapsed
        self._limits += (self.strength.limits - self._limits) * -math.expm1(-elapsed / EASING)
        push = push_at(self._robot, pose, self._limp, wave, self._force, self._limits)
        force, jacobian = np.subtract(push.target, push.neutral), sagittal_jacobian(self._robot, pose)
        self._unanswered.append((self._time, force, force @ jacobian))
        while self._unanswered[0][0] < self._time - FOLLOWING_LAG:
            _, force, meant = self._unanswered.popleft()
            # The arm has turned since, so a force that comes late gives another torque. Either will do.
            self._asked = np.maximum(self._asked, np.minimum(_by_group(meant), _by_group(force @ jacobian)))
        self._effort += (torque - self._limp.at(pose) - self._effort) * -math.expm1(-elapsed / SMOOTHING)
        self._given = np.maximum(self._given, _by_group(self._effort))
        if self._time - self._reviewed >= REVIEW_TIME:
            self.strength = self.strength.after(self._asked, self._given)
            self._reviewed = self._time
            self._asked = self._given = np.zeros((2, 2))
        return push


def _by_group(effort: FloatArray) -> FloatArray:
    return np.outer(effort, (1.0, -1.0))
