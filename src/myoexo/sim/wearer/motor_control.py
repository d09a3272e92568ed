"""How the simulated wearer chooses joint torques: a plan, a rough idea of the load, and late corrections.

The wearer knows the robot's feel from practice, and learns the estimator's errors only by their effect.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.sim.cues import Carry, FollowForce, Press, PushHandle, QuickReach, Reach, Track
from myoexo.sim.wearer.practice import Practice

PUSH_TIME = 0.6  # s to change the force on the handle
PURSUIT_LAG = PUSH_TIME / 2  # s behind a moving force, on top of the reaction time; as late as for a step
PUSH_LEARNING = 1.8  # 1/s
MOVE_TIME = 2.0  # s for one reach
SPEED_CORRECTION = 0.4  # the share of a missing speed that is made up at once
TOP_SPEED = 0.8  # rad/s
REACH_CORRECTION = 2.0  # 1/s
REACH_LEARNING = 2.0  # 1/s; faster would ring, with the reaction delay and the robot's lag
WEIGHT_LEARNING = 0.3  # 1/s
MOST_CARRIED = 2.0  # times the arm's weight
MOST_CORRECTION = np.array([8.0, 5.0])  # N·m; nobody fights a blocked robot ever harder
EXPECTED_STIFFNESS = 1000.0  # N/m of a surface that is to be pressed
FOLLOWING_LAG = 0.2  # s by which the wearer expects a force to trail the command


class Percept(NamedTuple):
    """What the wearer sees and feels: the handle's position (m), Jacobian (m/rad) and force (N).

    `contact` is an object's force on the handle (N), which the wearer heeds only in carrying and pressing.
    `has_motor` is false for a joint that the robot leaves alone, with which the wearer only carries the arm.
    """

    hand: FloatArray
    jacobian: FloatArray
    force: FloatArray
    contact: tuple[float, float] = (0.0, 0.0)
    has_motor: tuple[bool, bool] = (True, True)


class MinimumJerkPath:
    """A minimum-jerk path between two points, with the time since it began."""

    def __init__(self, start: FloatArray, goal: FloatArray, duration: float) -> None:
        self._start, self._span, self._duration = start, goal - start, duration
        self._elapsed = 0.0

    def advance(self, dt: float) -> tuple[FloatArray, FloatArray]:
        """The point and its velocity."""
        self._elapsed += dt
        s = min(self._elapsed / self._duration, 1.0)
        along, speed = s**3 * (10 - 15 * s + 6 * s * s), 30 * (s * (1 - s)) ** 2 / self._duration
        return self._start + along * self._span, speed * self._span


class ForceControl:
    """Holds a force on the handle, and integrates what the cursor shows to be missing."""

    def __init__(self, reaction: float, period: float) -> None:
        self._period = period
        self._cue: PushHandle | None = None
        self._force = np.zeros(2)
        self._plan = MinimumJerkPath(self._force, self._force, PUSH_TIME)
        self._expected = deque([self._force] * round((reaction + 0.5 * FOLLOWING_LAG) / period))
        self._learnt = np.zeros(2)
        # The load passes from the robot to the muscles at first, which is no error to learn from.
        self._settling = reaction + 2 * FOLLOWING_LAG

    def torque(self, cue: PushHandle, seen: Percept, weight: FloatArray) -> FloatArray:
        asked, neutral = np.array([cue.forward, cue.up]), np.zeros(2)
        if isinstance(cue, FollowForce):
            neutral = np.array(cue.neutral)
            self._force = self._force + (asked - neutral - self._force) * self._period / PURSUIT_LAG
        else:
            if cue != self._cue:
                self._plan = MinimumJerkPath(self._force, asked, PUSH_TIME)
            self._force, _ = self._plan.advance(self._period)
        self._cue = cue
        self._expected.append(self._force)
        missing = (self._expected.popleft() + neutral - seen.force) @ seen.jacobian
        self._settling -= self._period
        if self._settling < 0:
            self._learnt = _within(self._learnt + PUSH_LEARNING * self._period * missing, MOST_CORRECTION)
        return weight + (neutral + self._force) @ seen.jacobian + self._learnt


class ReachControl:
    """Steers the joints along a plan, allowing for the movement that is ordered but not yet seen.

    Whatever movement then fails to appear is put down to a load, which the wearer takes on.
    """

    def __init__(self, reaction: float, period: float, practice: Practice) -> None:
        self._period = period
        self._drag, self._breakaway = np.array(practice.drag), practice.breakaway
        self._unseen = deque([np.zeros(2)] * round((reaction + practice.lag) / period))
        self._foresight = reaction + practice.lag
        self._unseen_sum = np.zeros(2)
        self._cue: Reach | None = None
        self._seen_before: FloatArray | None = None
        self._load = np.zeros(2)
        self._carried = min(practice.carried, MOST_CARRIED)

    def torque(self, cue: Reach, seen: Percept, weight: FloatArray) -> FloatArray:
        pose = _pose_at(seen.hand, seen.jacobian)
        foreseen = pose + self._unseen_sum
        planned, speeds = self._pursue(cue, seen) if isinstance(cue, Track) else self._go(cue, seen, foreseen)
        self._cue, leaning = cue, np.zeros(2)
        if isinstance(cue, Press):
            planned, leaning = _press_by_feel(cue, seen, planned)
        elif isinstance(cue, Carry):
            leaning = -cue.lean * np.array(seen.contact) @ seen.jacobian
        speeds = _within(speeds + REACH_CORRECTION * (planned - foreseen), TOP_SPEED)

        ordered, due = speeds * self._period, self._unseen.popleft()
        self._unseen.append(ordered)
        self._unseen_sum = self._unseen_sum + ordered - due
        missing = due - (0.0 if self._seen_before is None else pose - self._seen_before)
        self._load = _within(self._load + REACH_LEARNING * self._drag * missing, MOST_CORRECTION)
        self._seen_before = pose
        # A load that lasts, and pulls as gravity does, is relearnt as a share of the arm's weight.
        share = WEIGHT_LEARNING * self._period * float(self._load @ weight / (weight @ weight + 4.0))
        if 0.0 <= self._carried + share <= MOST_CARRIED:
            self._carried, self._load = self._carried + share, self._load - share * weight
        effort = speeds + _within(speeds, self._breakaway) + SPEED_CORRECTION / self._period * missing
        return self._carried * weight + self._load + self._drag * effort + leaning

    def _go(self, cue: Reach, seen: Percept, start: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The pose and the speeds that the plan has now."""
        if cue != self._cue:
            point = np.array([cue.forward, cue.up])
            if isinstance(cue, Press):
                point += cue.force / EXPECTED_STIFFNESS * np.array(cue.direction)
            duration = cue.duration if isinstance(cue, QuickReach) else MOVE_TIME
            self._plan = MinimumJerkPath(start, _pose_at(point, seen.jacobian), duration)
        return self._plan.advance(self._period)

    def _pursue(self, cue: Track, seen: Percept) -> tuple[FloatArray, FloatArray]:
        """Aim where the target will be by the time that the movement comes, if it keeps its velocity."""
        velocity = np.array(cue.velocity)
        point = np.array([cue.forward, cue.up]) + self._foresight * velocity
        pose = _pose_at(point, seen.jacobian)
        return pose, (_pose_at(point + self._period * velocity, seen.jacobian) - pose) / self._period


def _press_by_feel(cue: Press, seen: Percept, planned: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The plan, deepened as far as the surface feels softer than expected; and the torque to lean with."""
    inwards, surface = np.array(cue.direction), np.array([cue.forward, cue.up])
    point = _hand_at(planned, seen.jacobian)
    expected = min(max(EXPECTED_STIFFNESS * float((point - surface) @ inwards), 0.0), cue.force)
    depth, felt = max(float((seen.hand - surface) @ inwards), 0.0), -float(inwards @ seen.contact)
    deeper = point + (depth - felt / EXPECTED_STIFFNESS) * inwards
    return _pose_at(deeper, seen.jacobian), cue.lean * expected * inwards @ seen.jacobian


def _within(values: FloatArray, bound: FloatArray | float) -> FloatArray:
    return np.minimum(np.maximum(values, -bound), bound)


def _link_lengths(jacobian: FloatArray) -> tuple[float, float]:
    (a, b), (c, d) = jacobian.tolist()
    return math.hypot(a - b, c - d), math.hypot(b, d)


def _hand_at(pose: FloatArray, jacobian: FloatArray) -> FloatArray:
    lengths, slopes = np.array(_link_lengths(jacobian)), np.cumsum(pose)
    return np.array([lengths @ np.sin(slopes), -lengths @ np.cos(slopes)])


def _pose_at(point: FloatArray, jacobian: FloatArray) -> FloatArray:
    """The joint angles that put the hand nearest a point."""
    (forward, up), (upper, fore) = point.tolist(), _link_lengths(jacobian)
    cosine = (forward**2 + up**2 - upper**2 - fore**2) / (2 * upper * fore)
    elbow = math.acos(min(max(cosine, -1.0), 1.0))
    # Measured from forward, so that no pose of an arm lies on the angle's cut.
    to_hand = math.atan2(up, forward) + math.pi / 2
    return np.array([to_hand - math.atan2(fore * math.sin(elbow), upper + fore * math.cos(elbow)), elbow])
