"""The trials of a calibration, in the order in which they are asked for."""

import random
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from myoexo.calibration.protocol.cue import DIRECTIONS, TURNS
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.errors import MyoexoError
from myoexo.settings import Settings, setting

if TYPE_CHECKING:  # every client parses trials, and most need no Pinocchio
    from myoexo.robot.model import RobotModel

JOINTS = ("shoulder", "elbow")
LIMIT_MARGIN = 0.12  # rad; a push deflects the robot, which must stay inside the range of motion

Pose = tuple[float, float]
Ranges = Mapping[str, tuple[float, float]]
Role = Literal["baseline", "mvc", "training", "validation"]
PartName = Literal["", "limp", "effort1", "effort2", "effort3", "effort4", "check"]
Direction = Literal["", "up", "down", "forward", "backward", "flex", "extend"]
Outcome = Literal["pending", "done", "timed_out", "skipped"]


class Trial(Settings):
    role: Role = setting(..., "What the recording is for.")
    direction: Direction = setting("", "Which way to push; on a one-joint robot, to turn its joint.")
    pose_number: int = setting(0, "Counted from 1; 0 leaves the robot where it is.", low=0)
    pose: Pose | None = setting(None, "Shoulder and elbow angle.", unit="rad")
    repetition: int = setting(1, "Counted from 1.", low=1)
    part: PartName = setting("", "Which part of a sweep; `pose` is then where it begins.")
    outcome: Outcome = setting("pending", "A trial that timed out keeps its recording.")

    @property
    def name(self) -> str:
        """Unique in a session, and safe as a file name."""
        if self.part:
            return f"sweep_{self.part}"
        if self.pose is not None:
            return f"pose{self.pose_number}_{self.direction}_rep{self.repetition}"
        return f"mvc_{self.direction}" if self.role == "mvc" else "baseline"

    @property
    def is_recorded(self) -> bool:
        return self.outcome in ("done", "timed_out")


def robot_ranges(robot: "RobotModel") -> dict[str, tuple[float, float]]:
    """Where the robot can take each joint. For one without a motor that is a single angle."""
    lowest, highest = (robot.on_robot(ends) for ends in zip(*robot.limb_range, strict=True))
    return dict(zip(JOINTS, zip(lowest, highest, strict=True), strict=True))


def driven_joints(ranges: Ranges) -> tuple[str, ...]:
    return tuple(joint for joint in JOINTS if ranges[joint][0] < ranges[joint][1])


def contraction_plan(joints: Sequence[str] = JOINTS) -> list[Trial]:
    """The rest baseline, then a maximal contraction in each direction."""
    efforts = (Trial.parse({"role": "mvc", "direction": way}) for way in _directions(joints))
    return [Trial(role="baseline"), *efforts]


def _directions(joints: Sequence[str]) -> list[str]:
    return list(TURNS if len(joints) == 1 else DIRECTIONS)


def target_plan(settings: ProtocolSettings, ranges: Ranges) -> list[Trial]:
    """At each pose, every direction and repetition in random order."""
    return _targets(settings.poses, settings.repetitions, ranges, settings.seed)


def quick_plan(settings: ProtocolSettings, ranges: Ranges) -> list[Trial]:
    """The baseline, then a target in each direction to train and one to validate, at the first pose."""
    return [Trial(role="baseline"), *_targets(settings.poses[:1], 2, ranges, settings.seed)]


def _targets(poses: Sequence[Pose], repetitions: int, ranges: Ranges, seed: int) -> list[Trial]:
    order, ways = random.Random(seed), _directions(driven_joints(ranges))
    trials: list[Trial] = []
    for number, pose in enumerate(poses, start=1):
        place = {"pose_number": number, "pose": within_ranges(pose, ranges)}
        pushes = [(way, repetition) for way in ways for repetition in range(1, repetitions + 1)]
        order.shuffle(pushes)
        for way, repetition in pushes:
            role = "validation" if repetition == repetitions else "training"
            trials.append(Trial.parse({**place, "role": role, "direction": way, "repetition": repetition}))
    return trials


def common_ranges(robot: Ranges, wearer: Ranges) -> Ranges:
    """Where both the robot and the wearer may go."""
    ranges = {}
    for joint, limits in robot.items():
        if limits[0] == limits[1]:  # the robot does not move it, so it cannot harm it
            ranges[joint] = limits
            continue
        own = wearer.get(joint, limits)
        low, high = ranges[joint] = max(limits[0], own[0]), min(limits[1], own[1])
        if low >= high:
            raise MyoexoError(f"the wearer's {joint} range lies outside the robot's")
    return ranges


def within_ranges(pose: Pose, ranges: Ranges) -> Pose:
    """The nearest pose that keeps a margin to every limit."""
    angles = []
    for joint, angle in zip(JOINTS, pose, strict=True):
        low, high = ranges[joint]
        margin = min(LIMIT_MARGIN, (high - low) / 2)
        angles.append(min(max(angle, low + margin), high - margin))
    return angles[0], angles[1]
