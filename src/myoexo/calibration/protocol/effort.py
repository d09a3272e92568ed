"""The sweep's cue, sized to the wearer from how well they follow it."""

import math
from collections import deque

import numpy as np
from numpy.typing import NDArray

from myoexo.arrays import FloatArray
from myoexo.calibration.protocol.plan import Pose
from myoexo.calibration.protocol.sweep import LimpTorque, Push, push_at
from myoexo.robot.model import RobotModel
from myoexo.settings import Settings, setting

Pair = tuple[float, float]

FIRST_LIMITS = ((6.0, 3.5), (2.5, 2.5))  # N·m; an arm of a fifth of the usual strength gives these
LEAST_LIMIT = 0.8  # N·m
REVIEW_TIME = 3.3  # s; about one turn of the cue
FOLLOWING_LAG = 0.5  # s by which a person trails the cue
SMOOTHING = 0.1  # s; a jerk is not an effort
FOLLOWED = 0.8  # of the largest effort asked for; a target that moves is never met in full
SHORTFALLS = 2  # reviews; one may be a slip
GROWTH, RESERVE = 1.4, 0.8  # times the wearer's best effort: the limit before those shortfalls, and after
EASING = 0.5  # s in which the cue takes a new size


class ShownStrength(Settings):
    """Each has a row for the shoulder and for the elbow, with the flexors' and the extensors' value."""

    best: tuple[Pair, Pair] = setting(((0.0, 0.0), (0.0, 0.0)), "The largest effort so far.", unit="N·m")
    shortfalls: tuple[tuple[int, int], tuple[int, int]] = setting(
        ((0, 0), (0, 0)), "In how many reviews the cue asked for clearly more than that."
    )

    @property
    def is_found(self) -> NDArray[np.bool_]:
        """Which groups have shown all that they can give."""
        return np.array(self.shortfalls) >= SHORTFALLS

    @property
    def limits(self) -> FloatArray:
        """The most that a cue asks for, N·m."""
        best = np.array(self.best)
        return np.where(
            self.is_found, np.maximum(RESERVE * best, LEAST_LIMIT), np.maximum(GROWTH * best, FIRST_LIMITS)
        )

    def after(self, asked: FloatArray, given: FloatArray) -> "ShownStrength":
        """With one more review's largest efforts, N·m."""
        best, before = np.maximum(self.best, given), np.array(self.shortfalls)
        # A wearer who starts late, or had paused, shows by a much better effort that there is more.
        shortfalls = np.where(best > GROWTH * np.array(self.best), 0, before) + (best < FOLLOWED * asked)
        return ShownStrength(best=best.round(2).tolist(), shortfalls=shortfalls.tolist())


class EffortCue:
    """Each muscle group's cue starts small, and grows to the size of `force` (N) while the wearer keeps up.

    A group that falls short is then asked for less than it has given. It does not shrink the others' cues.
    """

    def __init__(self, robot: RobotModel, limp: LimpTorque, strength: ShownStrength, force: float) -> None:
        self.strength = strength
        self._robot, self._limp, self._force = robot, limp, force
        self._limits = self._eased_limits = strength.limits
        self._time = self._reviewed = 0.0
        self._unanswered: deque[tuple[float, FloatArray]] = deque()
        self._effort = np.zeros(2)
        self._asked = self._given = np.zeros((2, 2))

    def step(self, elapsed: float, pose: Pose, wave: FloatArray, torque: FloatArray) -> Push:
        """The cue `elapsed` seconds on, given the measured pose (rad) and torque on the robot (N·m)."""
        self._time += elapsed
        self._eased_limits = self._limits + (self._eased_limits - self._limits) * math.exp(-elapsed / EASING)
        push = push_at(self._robot, pose, self._limp, wave, self._force, self._eased_limits)
        self._unanswered.append((self._time, push.effort))
        while self._unanswered[0][0] < self._time - FOLLOWING_LAG:
            self._asked = _peaks(self._asked, self._unanswered.popleft()[1])
        self._effort += (torque - self._limp.at(pose) - self._effort) * -math.expm1(-elapsed / SMOOTHING)
        self._given = _peaks(self._given, self._effort)
        if self._time - self._reviewed >= REVIEW_TIME:
            self.strength = self.strength.after(self._asked, self._given)
            self._limits, self._reviewed = self.strength.limits, self._time
            self._asked = self._given = np.zeros((2, 2))
        return push


def _peaks(so_far: FloatArray, effort: FloatArray) -> FloatArray:
    return np.maximum(so_far, np.outer(effort, (1.0, -1.0)))
