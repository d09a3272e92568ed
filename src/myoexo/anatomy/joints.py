"""Bring coordinates to myoexo's signs and zeros by measuring the model, whatever they are called."""

import math
from dataclasses import dataclass

import numpy as np

from myoexo.anatomy.names import Match
from myoexo.anatomy.opensim_model import Bone, OpenSimModel
from myoexo.anatomy.options import ConversionOptions
from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError

_PROBE = 0.1  # rad
# Bones lie some degrees off the lines between their joints, so a zero this near is the model's own.
_ZERO_TOLERANCE = math.radians(15)
_PLANE_TOLERANCE = math.radians(30)
_LEAST_RANGE = math.radians(20)
_SHORTEST_SEGMENT = 0.1  # m
_TURN_PER_RADIAN = (0.7, 1.4)
_LEAST_AGREEMENT = 0.5
_STRAIGHT_AT_ZERO = ("elbow", "knee")


@dataclass(frozen=True)
class JointCoordinate:
    """coordinate = zero + sign · the joint's angle. `range` is in the joint's angle; all in radians."""

    name: str
    sign: int
    zero: float
    range: tuple[float, float]

    def value_at(self, angle: float) -> float:
        return self.zero + self.sign * angle


@dataclass(frozen=True)
class _Turn:
    """What raising a coordinate from `start` does: the bones that it carries turn about `axis`."""

    start: float
    axis: FloatArray
    bones: dict[str, Bone]
    carried: list[str]


def find_joints(
    model: OpenSimModel, match: Match, options: ConversionOptions, warnings: list[str]
) -> dict[str, JointCoordinate]:
    """The joints that have a coordinate and a muscle."""
    joints, axes = {}, {}
    for joint in match.template.joints:
        if joint not in match.coordinates:
            warnings.append(
                f"no coordinate was found for {joint}, so the muscles will not change with it; "
                f"if the model has one, give --joint {joint}=COORDINATE"
            )
            continue
        name = match.coordinates[joint]
        turn = _turn(model, match, name)
        if joint in options.zeros:
            zero = math.radians(options.zeros[joint])
        else:
            zero = _zero(model, joint, name, turn, warnings)
        sign = _sign(model, match, joint, zero)
        if sign:
            span = _range(model, match, joint, sign, zero, options, warnings)
            joints[joint], axes[joint] = JointCoordinate(name, sign, zero, span), sign * turn.axis
    if {"shoulder", "elbow"} <= axes.keys():
        _check_plane(float(axes["shoulder"] @ axes["elbow"]), joints, warnings)
    return joints


def _turn(model: OpenSimModel, match: Match, name: str) -> _Turn:
    coordinate = model.coordinates[name]
    start = min(max(coordinate.default, coordinate.low), coordinate.high - _PROBE)
    model.pose(match.held | {name: start + _PROBE})
    after = model.bones()
    model.pose(match.held | {name: start})
    bones = model.bones()
    turns = {
        bone: (after[bone].orientation * bones[bone].orientation.inv()).as_rotvec() / _PROBE for bone in bones
    }
    centre = bones[coordinate.body].joint_centre
    carried = [bone for bone in bones if coordinate.body in _ancestry(bones, bone)]
    # A wrist shares its turn between two rows of bones, so the limb's far end tells the whole.
    reach = {bone: round(float(np.linalg.norm(bones[bone].mass_centre - centre)), 3) for bone in carried}
    end = max(carried, key=lambda bone: (reach[bone], len(_ancestry(bones, bone))))
    rate = float(np.linalg.norm(turns[end]))
    if not _TURN_PER_RADIAN[0] < rate < _TURN_PER_RADIAN[1]:
        raise MyoexoError(
            f"{name} is no joint angle: the limb turns {rate:.2f}° for each of its degrees; "
            "name another coordinate with --joint"
        )
    return _Turn(start, turns[end] / rate, bones, carried)


def _ancestry(bones: dict[str, Bone], bone: str) -> list[str]:
    """The bone, its parent, and so on to the ground."""
    line: list[str] = []
    while bone in bones and bone not in line:
        line.append(bone)
        bone = bones[bone].parent
    return line


def _zero(model: OpenSimModel, joint: str, name: str, turn: _Turn, warnings: list[str]) -> float:
    """The coordinate's value with the arm hanging, or the elbow or knee straight."""
    if joint not in ("shoulder", *_STRAIGHT_AT_ZERO):
        return 0.0
    coordinate = model.coordinates[name]
    above = model.down if joint == "shoulder" else _segment_above(turn, coordinate.body)
    below = _segment_below(turn, coordinate.body)
    if above is None or below is None:
        warnings.append(
            f"the model's bones do not show where {joint} is 0, so {name} = 0 is taken; "
            f"confirm or change that with --zero {joint}=DEGREES"
        )
        return 0.0
    cosine = above @ below - (above @ turn.axis) * (below @ turn.axis)
    zero = turn.start - math.atan2(turn.axis @ np.cross(above, below), cosine)
    if abs(math.remainder(zero, math.tau)) < _ZERO_TOLERANCE:
        return 0.0
    # A straight elbow may read 180° or −180°: take the one in the coordinate's range.
    middle = (coordinate.low + coordinate.high) / 2
    degrees = round(math.degrees(middle + math.remainder(zero - middle, math.tau)))
    if joint == "shoulder":
        raise MyoexoError(
            f"the upper arm hangs at {name} = {degrees}°. If the trunk is upright, give "
            f"--zero shoulder={degrees}; if it leans, give the value with the arm at its side"
        )
    warnings.append(f"the {joint} is straight at {name} = {degrees}°, which is taken as its zero")
    return math.radians(degrees)


def _segment_above(turn: _Turn, body: str) -> FloatArray | None:
    """From the next joint toward the trunk to this one."""
    centre = turn.bones[body].joint_centre
    spans = (centre - turn.bones[bone].joint_centre for bone in _ancestry(turn.bones, body))
    return next((span for span in spans if np.linalg.norm(span) > _SHORTEST_SEGMENT), None)


def _segment_below(turn: _Turn, body: str) -> FloatArray | None:
    """From this joint to the next one out, or else to the last segment's centre of mass."""
    centre, carried = turn.bones[body].joint_centre, [turn.bones[bone] for bone in turn.carried]
    spans = [bone.joint_centre - centre for bone in carried]
    if long := [span for span in spans if np.linalg.norm(span) > _SHORTEST_SEGMENT]:
        return min(long, key=lambda span: float(span @ span))
    span = max(carried, key=lambda bone: bone.mass).mass_centre - centre
    return span if np.linalg.norm(span) > _SHORTEST_SEGMENT / 2 else None


def _sign(model: OpenSimModel, match: Match, joint: str, zero: float) -> int:
    """The sign with which the muscles pull as the template's do; 0 for an input that no muscle crosses."""
    name = match.coordinates[joint]
    coordinate = model.coordinates[name]
    # Paths are often faulty at the very end of a range.
    margin = min(_LEAST_RANGE, (coordinate.high - coordinate.low) / 2)
    model.pose(match.held | {name: min(max(zero, coordinate.low + margin), coordinate.high - margin)})
    arms = {muscle: model.moment_arm(sources[0], name) for muscle, sources in match.muscles.items()}
    if not any(abs(arm) > 1e-5 for arm in arms.values()):
        if match.template.joints[joint].output:
            raise MyoexoError(f"none of {', '.join(arms)} crosses {name}; check --joint and --muscle")
        return 0
    if joint in match.signs:
        return match.signs[joint]
    usual = {
        name: each.moment_arm[joint][0]
        for name, each in match.template.muscles.items()
        if joint in each.moment_arm
    }
    votes = np.nan_to_num([arm * usual[muscle] for muscle, arm in arms.items() if muscle in usual])
    if abs(votes.sum()) <= _LEAST_AGREEMENT * np.abs(votes).sum():
        raise MyoexoError(
            f"the muscles do not show which way {name} turns the {joint}; check --muscle, or give the sign "
            f"with --joint {joint}=+{name} or --joint {joint}=-{name}"
        )
    return int(np.sign(votes.sum()))


def _range(
    model: OpenSimModel,
    match: Match,
    joint: str,
    sign: int,
    zero: float,
    options: ConversionOptions,
    warnings: list[str],
) -> tuple[float, float]:
    """The template's range, as far as the model's paths are meant to hold."""
    name = match.coordinates[joint]
    coordinate = model.coordinates[name]
    lowest, highest = sorted(sign * (end - zero) for end in (coordinate.low, coordinate.high))
    modelled = f"{math.degrees(lowest):z.0f} to {math.degrees(highest):z.0f}°"
    if joint in options.ranges:
        low, high = map(math.radians, options.ranges[joint])
        if not (low + _LEAST_RANGE <= high + 1e-9 and max(-low, high) <= math.pi * 1.5):
            raise MyoexoError(f"--range {joint} takes LOW,HIGH in degrees: 20 or more apart, and within ±270")
        if low < lowest - 0.01 or high > highest + 0.01:
            warnings.append(f"the model's {joint} is made for {modelled} only, and --range goes beyond that")
    else:
        usual = match.template.joints[joint].range
        low, high = max(usual[0], lowest), min(usual[1], highest)
        if high - low < _LEAST_RANGE:
            raise MyoexoError(
                f"with the sign {sign:+}, {name} gives the {joint} a range of {modelled}, which misses the "
                f"usual one; check --muscle and --zero, or give --range {joint}=LOW,HIGH"
            )
    return round(low, 4) + 0.0, round(high, 4) + 0.0


def _check_plane(cosine: float, joints: dict[str, JointCoordinate], warnings: list[str]) -> None:
    """Shoulder and elbow flex about one axis: a check of both signs that needs no muscle."""
    between = math.acos(min(max(cosine, -1.0), 1.0))
    names = f"{joints['shoulder'].name} and {joints['elbow'].name}"
    if between > math.pi - _PLANE_TOLERANCE:
        raise MyoexoError(
            f"with these signs, {names} would flex the arm in opposite directions; "
            "check --muscle and the signs in --joint"
        )
    if between > _PLANE_TOLERANCE:
        warnings.append(
            f"the axes of {names} are {math.degrees(between):.0f}° apart, but myoexo takes the arm to move "
            "in one vertical plane; check --joint, or turn the arm with --hold"
        )
