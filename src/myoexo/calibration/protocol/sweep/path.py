"""The sweep against time: where the robot takes the arm, and the beat of the cue."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray, clamp
from myoexo.calibration.protocol.plan import JOINTS, PartName, Pose, Ranges, Role, Trial
from myoexo.calibration.protocol.settings import ProtocolSettings

USUAL_RANGE = ProtocolSettings().sweep_range
TOP_SPEED = 0.45  # rad/s; a little under the controller's usual `move_speed`
RAMP_TIME = 0.8  # s to reach that speed or to stop, within its usual `move_acceleration`
FADE_TIME = 0.8  # s in which a part's cue grows from nothing, and dies away


class Part(NamedTuple):
    """`corners` are (shoulder, elbow) as shares of the range; `turns` counts each joint's waves of effort."""

    role: Role
    corners: tuple[Pose, ...]
    turns: tuple[int, int] = (0, 0)
    dips: bool = False
    begins_limp: bool = False


class Beat(NamedTuple):
    """A moment of the cue.

    Attributes:
        wave: Each joint's share of the push, from −1 (extend) to 1 (flex).
        dip: Each joint's share of the centre that is let go.
        carrying: From 0, where the centre is the limp arm, to 1.
    """

    wave: FloatArray = np.zeros(2)
    dip: FloatArray = np.zeros(2)
    carrying: float = 0.0


LIMP: PartName = "limp"
# Each part begins where the last one ends. The corners spread each pairing of muscles over the whole range.
PARTS: dict[PartName, Part] = {
    LIMP: Part("training", ((0, 1), (0, 0), (1, 0), (1, 1), (0, 1), (1, 0))),
    "effort1": Part("training", ((1, 0), (0, 1), (1, 0.25), (0, 0.5)), (4, 4), begins_limp=True),
    "effort2": Part("training", ((0, 0.5), (1, 1), (0.5, 0), (1, 0.75)), (4, -4), dips=True),
    "effort3": Part("training", ((1, 0.75), (0, 0), (0.5, 1), (0, 0)), (4, 4)),
    "effort4": Part("training", ((0, 0), (1, 0.5), (0.25, 1), (1, 0)), (4, -4), dips=True),
    "check": Part(
        "validation", ((1, 0), (0.85, 0.9), (0.1, 0.7), (0.6, 0.15), (0.2, 0.4)), (-3, 5), dips=True
    ),
}
# A quick recalibration moves too: one pose would mistake the model's error for a change of gain.
QUICK_PARTS: tuple[PartName, ...] = ("effort4", "check")


def sweep_plan(ranges: Ranges, names: Iterable[PartName] = PARTS) -> list[Trial]:
    """The rest baseline, then each part with the pose in which it begins."""
    parts = (
        Trial(role=PARTS[name].role, part=name, pose=SweepPath(PARTS[name], ranges).pose(0.0))
        for name in names
    )
    return [Trial(role="baseline"), *parts]


class SweepPath:
    """One part's straight legs, each from rest to rest. A narrower range takes as long, and is slower."""

    def __init__(self, part: Part, ranges: Ranges) -> None:
        self.part = part
        low, high = np.transpose([ranges[joint] for joint in JOINTS])
        self._corners = low + np.array(part.corners) * (high - low)
        spans = np.maximum(high - low, np.ptp([USUAL_RANGE[joint] for joint in JOINTS], axis=1))
        legs = np.abs(np.diff(part.corners, axis=0) * spans).max(axis=1) / TOP_SPEED + RAMP_TIME
        self._times: list[float] = [0.0, *np.cumsum(legs).tolist()]
        self.duration = self._times[-1]

    def pose(self, time: float) -> Pose:
        """Shoulder and elbow (rad), `time` seconds into the part."""
        angles = self._corners[-1]
        for (start, goal), (begins, ends) in zip(pairwise(self._corners), pairwise(self._times), strict=True):
            if time < ends:
                cruise = ends - begins - RAMP_TIME
                along = (_ramped(time - begins) - _ramped(time - begins - cruise)) / cruise
                angles = start + along * (goal - start)
                break
        return float(angles[0]), float(angles[1])

    def beat(self, time: float) -> Beat:
        """The cue, `time` seconds into the part. Its wave begins and ends at nothing."""
        part = self.part
        if not any(part.turns):
            return Beat()
        shoulder_turns, elbow_turns = part.turns
        turn = 2 * math.pi * time / self.duration
        elbow = math.copysign(1.0, elbow_turns) * math.cos(elbow_turns * turn)
        wave = _faded(min(time, self.duration - time)) * np.array([math.sin(shoulder_turns * turn), elbow])
        return Beat(wave, part.dips * np.maximum(-wave, 0.0) ** 4, _faded(time) if part.begins_limp else 1.0)


def _faded(time: float) -> float:
    return math.sin(math.pi / 2 * clamp(time / FADE_TIME, 0.0, 1.0)) ** 2


def _ramped(time: float) -> float:
    """The distance at a speed that rises from 0 to 1 as half a cosine."""
    if time >= RAMP_TIME:
        return time - RAMP_TIME / 2
    return max(time - RAMP_TIME / math.pi * math.sin(math.pi * time / RAMP_TIME), 0.0) / 2
