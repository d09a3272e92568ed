"""Finding a wearer's arm in a robot.

Every pair of joints is tried as shoulder and elbow, with every axis of the root as up and both ways of
flexing. Joints between the two are turned until their axes are parallel, those before until these are level,
and then the two until the arm hangs. The fit that is most like a human arm wins. Without a pair, single
joints are tried.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.robot.description import UNDRIVEN_RANGE
from myoexo.robot.proposal.survey import SEGMENT_LENGTHS, Handle, Survey, words_of
from myoexo.robot.source import Z_UP, Vector
from myoexo.robot.wearer_frame import MAX_MISALIGNMENT, angle_about, angle_between

USUAL_RANGE = {"shoulder": (-0.35, 2.0), "elbow": (0.0, 2.2)}  # rad
USUAL_LENGTH = {"shoulder": 0.3, "elbow": 0.35}  # m, to the elbow and to the grip
MOST_BETWEEN = 3  # joints between shoulder and elbow
CLOSE_CALL = 0.5  # of cost
_OTHER_JOINTS = {
    "wrist",
    "finger",
    "thumb",
    "hip",
    "knee",
    "ankle",
    "neck",
    "abduction",
    "adduction",
    "rotation",
}
_ROOT_AXES = [sign * axis + 0.0 for axis in np.eye(3)[::-1] for sign in (1, -1)]


@dataclass(frozen=True)
class Hints:
    """What the user knows. Given one joint, the other is still sought, unless `one_joint`."""

    shoulder: str = ""
    elbow: str = ""
    handle: str = ""
    up: Vector | None = None
    left: bool = False
    one_joint: bool = False


class Arm(NamedTuple):
    """`joints` and `signs` are by limb, shoulder first. `hanging` is the `q` of a straight arm."""

    cost: float
    joints: dict[str, str]
    signs: dict[str, int]
    hanging: FloatArray
    up: FloatArray
    handle: Handle


def find_arms(survey: Survey, hints: Hints) -> list[Arm]:
    """The likeliest first; at least one."""
    for name in filter(None, (hints.shoulder, hints.elbow)):
        if name not in survey.mechanism.joints:
            raise unknown_name("turning joint", name, survey.mechanism.joints)
    if hints.shoulder and hints.elbow and (hints.one_joint or hints.shoulder == hints.elbow):
        raise MyoexoError("one joint cannot be both the shoulder and the elbow")
    arms = [] if hints.one_joint else [arm for pair in _pairs(survey, hints) for arm in pair.fits()]
    if not (arms or (hints.shoulder and hints.elbow)):
        arms = [arm for single in _singles(survey, hints) for arm in single.fits()]
    if not arms:
        joints = ", ".join(survey.mechanism.joints) or "none"
        raise MyoexoError(f"found no shoulder or elbow that carries the handle; the turning joints: {joints}")
    return sorted(arms, key=lambda arm: arm.cost)


def _handles(survey: Survey, hints: Hints, limb: str) -> Iterator[tuple[str, Handle]]:
    """Each joint that might be the last of the limb's, with the handle that it would carry."""
    for motor in [getattr(hints, limb)] if getattr(hints, limb) else survey.mechanism.joints:
        if not hints.handle:
            yield motor, survey.find_handle(motor, USUAL_LENGTH[limb])
        elif motor in survey.motors(hints.handle):
            yield motor, Handle(hints.handle)


def _pairs(survey: Survey, hints: Hints) -> Iterator["_Candidate"]:
    for elbow, handle in _handles(survey, hints, "elbow"):
        motors = survey.motors(handle.link)
        before = motors[: motors.index(elbow)]
        for shoulder in before if hints.shoulder else before[-1 - MOST_BETWEEN :]:
            if hints.shoulder in ("", shoulder):
                yield _Candidate(survey, hints, {"shoulder": shoulder, "elbow": elbow}, handle)


def _singles(survey: Survey, hints: Hints) -> Iterator["_Candidate"]:
    for limb in ["shoulder"] if hints.shoulder else ["elbow"] if hints.elbow else ["elbow", "shoulder"]:
        for motor, handle in _handles(survey, hints, limb):
            if limb == "elbow" or hints.shoulder or "shoulder" in words_of(motor):
                yield _Candidate(survey, hints, {limb: motor}, handle)


class _Candidate:
    def __init__(self, survey: Survey, hints: Hints, joints: dict[str, str], handle: Handle) -> None:
        self._survey, self._hints, self._joints, self._handle = survey, hints, joints, handle
        self._frame = survey.mechanism.frame(handle.link)
        motors = survey.motors(handle.link)
        places = [motors.index(name) for name in joints.values()]
        self._before, self._between = motors[: places[0]], motors[places[0] + 1 : places[-1]]
        # Joints that the user names are proposed however badly they fit; loading then says what is wrong.
        self._is_given = all(getattr(hints, limb) for limb in joints)

    def fits(self) -> Iterator[Arm]:
        for relative_sign in (1, -1) if len(self._joints) == 2 else (1,):
            q, apart = self._parallel(relative_sign)
            lengths = [float(np.linalg.norm(segment)) for segment in self._segments(q)]
            is_armlike = all(SEGMENT_LENGTHS[0] < length < SEGMENT_LENGTHS[1] for length in lengths)
            if not ((is_armlike and apart < MAX_MISALIGNMENT) or self._is_given):
                continue
            cost = 3 * apart + self._cost_of_names() + 0.5 * bool(self._handle.evidence)
            for limb, length in zip(self._joints, lengths, strict=True):
                cost += 2 * abs(math.log(max(length, 1e-3) / USUAL_LENGTH[limb]))
            for up, doubt in self._ups(q):
                level, tilt = self._level(q, up)
                if tilt < MAX_MISALIGNMENT or self._is_given or self._hints.up:
                    for sign in (1, -1):
                        signs = dict(zip(self._joints, (sign, sign * relative_sign), strict=False))
                        yield self._rated(cost + doubt + 6 * tilt, self._hung(level, up), up, signs)

    def _axes(self, q: FloatArray) -> list[FloatArray]:
        return [self._survey.mechanism.hinge(q, name, self._frame).axis for name in self._joints.values()]

    def _segments(self, q: FloatArray) -> list[FloatArray]:
        grip = self._survey.position(q, self._handle)
        hinges = [self._survey.mechanism.hinge(q, name, self._frame) for name in self._joints.values()]
        return [end - start for start, end in pairwise([*(hinge.nearest(grip) for hinge in hinges), grip])]

    def _parallel(self, relative_sign: int) -> tuple[FloatArray, float]:
        def gap(q: FloatArray) -> FloatArray:
            axes = self._axes(q)
            return axes[0] - relative_sign * axes[-1]

        q = self._solved(self._survey.neutral, self._between, gap)
        axes = self._axes(q)
        return q, angle_between(axes[0], relative_sign * axes[-1])

    def _level(self, q: FloatArray, up: FloatArray) -> tuple[FloatArray, float]:
        q = self._solved(q, self._before, lambda q: np.array([self._axes(q)[0] @ up]))
        return q, abs(angle_between(self._axes(q)[0], up) - math.pi / 2)

    def _solved(
        self, q: FloatArray, names: list[str], error: Callable[[FloatArray], FloatArray]
    ) -> FloatArray:
        """`q` with these joints turned, within their ranges and no further than needed, to end the error."""
        if not names or np.abs(error(q)).max() < 1e-3:
            return q
        places = [self._survey.mechanism.joints.index(name) for name in names]
        lower, upper = np.transpose([self._survey.ranges.get(name, (-math.pi, math.pi)) for name in names])

        def turned(angles: FloatArray) -> FloatArray:
            moved = q.copy()
            moved[places] = angles
            return moved

        def residuals(angles: FloatArray) -> FloatArray:
            return np.concatenate([error(turned(angles)), 0.005 * (angles - q[places])])

        # Zero is often a saddle, and a solution may lie on either side of it.
        starts = [q[places] + share * (end - q[places]) for end, share in ((upper, 0.3), (lower, 0.3))]
        fits = [least_squares(residuals, start, bounds=(lower, upper), max_nfev=25) for start in starts]
        return turned(min(fits, key=lambda fit: fit.cost).x)

    def _ups(self, q: FloatArray) -> list[tuple[FloatArray, float]]:
        """Each with the cost of believing it. The last is for a root that is askew: the arm hangs at zero."""
        if self._hints.up:
            return [(np.divide(self._hints.up, np.linalg.norm(self._hints.up)), 0.0)]
        ups = [(axis, 0.0 if tuple(axis) == Z_UP else 0.8) for axis in _ROOT_AXES]
        drawn = -self._segments(q)[0]
        return [*ups, (drawn / np.linalg.norm(drawn), 1.5)] if drawn.any() else ups

    def _hung(self, q: FloatArray, up: FloatArray) -> FloatArray:
        q = q.copy()
        for place, name in enumerate(self._joints.values()):
            turn = angle_about(self._axes(q)[place], self._segments(q)[place], -up)
            q[self._survey.mechanism.joints.index(name)] += turn
        return q

    def _rated(self, cost: float, q: FloatArray, up: FloatArray, signs: dict[str, int]) -> Arm:
        survey, places = self._survey, [self._survey.mechanism.joints.index(n) for n in self._joints.values()]
        cost += 0.4 * np.abs(np.delete(q - survey.neutral, places)).sum() + 0.05 * len(self._before)
        for (limb, name), place in zip(self._joints.items(), places, strict=True):
            offsets = [math.remainder(q[place], math.tau) + turns * math.tau for turns in (0, 1, -1)]
            costs = {
                offset: _cost_of_range(limb, survey.ranges.get(name), signs[limb], offset)
                + 0.05 * abs(offset)
                for offset in offsets
                if abs(offset) < 7
            }
            q[place] = offset = min(costs, key=costs.__getitem__)
            cost += costs[offset]
        forward = np.cross(up, next(iter(signs.values())) * self._axes(q)[0])
        cost -= 0.1 * forward[0]  # ROS has x forward
        if "shoulder" not in self._joints:
            cost -= 0.4 * self._way_to_shoulder() @ up
        return Arm(float(cost), self._joints, signs, q, up, self._handle)

    def _way_to_shoulder(self) -> FloatArray:
        """An elbow robot's fixed part lies along the upper arm."""
        survey, elbow = self._survey, self._joints["elbow"]
        hinge = survey.mechanism.hinge(survey.neutral, elbow, self._frame)
        fixed = [link for link in survey.mechanism.links if survey.motors(link) == self._before]
        if (centre := survey.centre_of_shapes(fixed)) is None:
            return np.zeros(3)
        return (centre - hinge.nearest(centre)) / max(math.dist(centre, hinge.nearest(centre)), 0.05)

    def _cost_of_names(self) -> float:
        cost, other_side = 0.0, {"right", "r"} if self._hints.left else {"left", "l"}
        for limb, name in self._joints.items():
            words = words_of(name)
            cost += 1.5 * bool(words & (_OTHER_JOINTS | USUAL_RANGE.keys() - {limb})) - (limb in words)
            cost += 3.0 * bool(words & other_side) - 0.3 * bool(words & {"flexion", "flex", "pitch"})
        return cost


def limb_range(ends: Sequence[float], sign: int, offset: float) -> tuple[float, float]:
    low, high = sorted(sign * (end - offset) for end in ends)
    return low, high


def _cost_of_range(limb: str, ends: Sequence[float] | None, sign: int, offset: float) -> float:
    """For the usual movement that the joint misses, and a little for movement that nobody has."""
    if ends is None:
        return 0.5
    (low, high), (least, most) = limb_range(ends, sign, offset), USUAL_RANGE[limb]
    missed = 1 - (min(high, most) - max(low, least)) / (most - least)
    beyond = max(UNDRIVEN_RANGE[limb][0] - low, 0) + max(high - UNDRIVEN_RANGE[limb][1], 0)
    return 3 * missed + 0.2 * min(beyond, 3)


def open_choices(arms: Sequence[Arm]) -> set[str]:
    """Of "joints", "up" and "signs", those in which a nearly as likely fit differs from the best."""
    best, choices = arms[0], set()
    for rival in (arm for arm in arms if arm.cost < best.cost + CLOSE_CALL):
        if rival.joints != best.joints:
            choices.add("joints")
        elif rival.up @ best.up < 0.9:
            choices.add("up")
        elif rival.signs != best.signs:
            choices.add("signs")
    return choices
