"""The force that a sweep asks for in a pose.

A cue is planned as muscle torque, on top of what the limp arm puts on the handle:

    target = J⁻ᵀ (limp torque(pose) + centre + wave · push − max(−wave, 0)⁴ · dip)

The centre carries the arm and the push is light, which is how the robot is used. That hardly needs the
extensors, since the arm's weight does their work. So some parts dip by the whole centre at the bottom of each
wave, and the push down then comes on top of the weight. The two joints' waves are a quarter turn apart, which
pairs each joint's efforts with both of the other's.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray, clamp
from myoexo.calibration.protocol.plan import JOINTS, Pose
from myoexo.calibration.protocol.sweep.path import Beat
from myoexo.muscles.body import Body, total_weight_moments
from myoexo.muscles.limb import load_limb
from myoexo.recordings.recording import Recording
from myoexo.robot.felt_force import felt_jacobian, force_of
from myoexo.robot.model import RobotModel
from myoexo.settings import Settings, setting

Pair = tuple[float, float]

LEVERS = np.array([0.4, 0.27])  # m; a force's usual lever at the shoulder and at the elbow
CARRYING_FORCE = 15.0  # N; from this force on, a cue includes the whole of the arm's weight
THRUST = 2.0  # times the force, at most, along the arm; a nearly straight elbow would need far more
LARGEST_TARGET = 45.0  # N on the handle, unless the limp arm gives more; the gate's usual limit is 80


class LimpTorque(Settings):
    """What the relaxed arm puts on the robot: its weight and its tissues' pull. It only shapes the cue."""

    factors: tuple[Pair, Pair, Pair, Pair, Pair] = setting(
        ..., "Of sin(s), sin(s + e), s, e and 1, at the shoulder s and elbow e.", unit="N·m"
    )

    @classmethod
    def of_body(cls, body: Body, joints: Sequence[str] = JOINTS) -> Self:
        """The usual weight for that size on the driven `joints`, until the arm has been measured."""
        moments = total_weight_moments(load_limb("arm").segments, body, JOINTS)
        carried = -moments * [joint in joints for joint in JOINTS]
        return cls(factors=np.vstack([carried, np.zeros((3, 2))]).tolist())

    @classmethod
    def fit(cls, limp: Recording) -> Self:
        terms = _pose_terms(limp.signals("angle", JOINTS))
        # The ridge keeps the factors tame where a narrow range cannot tell the terms apart.
        normal = terms.T @ terms + 1e-5 * len(terms) * np.eye(terms.shape[1])
        torques = [limp.columns.get(f"torque_{joint}", np.zeros(len(terms))) for joint in JOINTS]
        return cls(factors=np.linalg.solve(normal, terms.T @ np.transpose(torques)).tolist())

    def at(self, pose: Pose) -> FloatArray:
        return _pose_terms(pose) @ np.array(self.factors)


def _pose_terms(angles: ArrayLike) -> FloatArray:
    shoulder, elbow = np.transpose(angles)
    return np.transpose([np.sin(shoulder), np.sin(shoulder + elbow), shoulder, elbow, np.ones_like(elbow)])


class Push(NamedTuple):
    """Forces on the handle, (forward, up) in N: the one asked for, and the centre that it circles."""

    target: tuple[float, float]
    neutral: tuple[float, float]


def push_at(
    robot: RobotModel,
    pose: Pose,
    limp: LimpTorque,
    beat: Beat,
    force: float,
    limits: ArrayLike = math.inf,
) -> Push:
    """The cue in a pose.

    Args:
        force: The cue's size, N.
        limits: The most effort, N·m: a row for each joint, with its flexors' and its extensors'.
            A wearer whose limits are low carries only a part of the weight.
    """
    resting, push = limp.at(pose), force * LEVERS
    most_effort = np.full((2, 2), limits, dtype=float)
    flexing, extending = most_effort[:, 0], most_effort[:, 1]
    limit = np.where(resting < 0.0, flexing, extending)
    room = limit - np.minimum(push, limit / 2)
    # One share for both joints: a centre that carried only the forearm would thrust harder than a limp arm.
    share = min(force / CARRYING_FORCE, 1.0, *(room / np.maximum(np.abs(resting), 1e-9)))
    centre = -beat.carrying * share * resting
    up, down = np.minimum(push, flexing - centre), np.minimum(push, extending + centre)
    deepest = np.minimum(push + np.maximum(centre, 0.0), extending + centre)
    torque = beat.wave * np.where(beat.wave > 0, up, down) - beat.dip * (deepest - down)

    jacobian = sagittal_jacobian(robot, pose)
    if robot.description.undriven:
        target, middle = force_of(
            jacobian, np.transpose([resting + centre + torque, resting + centre])
        ).T.tolist()
        return Push((target[0], target[1]), (middle[0], middle[1]))
    across = jacobian[:, 0] / np.linalg.norm(jacobian[:, 0])
    axes = np.array([across, (across[1], -across[0])])  # lift, and thrust through the shoulder
    levers = axes @ jacobian
    torques = np.transpose([resting + centre, torque])
    neutral, swing = np.linalg.lstsq(levers.T, torques, rcond=0.01)[0].T
    swing = _bearable(neutral, swing, THRUST * force)
    # Less thrust leaves the shoulder's torque as it was, but may ask too much of the elbow.
    at_elbow = float(swing @ levers[:, 1])
    if abs(at_elbow) > (most := up[1] if at_elbow > 0 else deepest[1]):
        swing *= most / abs(at_elbow)
    target, middle = (np.array([neutral + swing, neutral]) @ axes).tolist()
    return Push((target[0], target[1]), (middle[0], middle[1]))


def sagittal_jacobian(robot: RobotModel, pose: Pose) -> FloatArray:
    """The handle's speed (forward, up) for the shoulder's and the elbow's; none without a motor."""
    return felt_jacobian(robot, robot.configuration(pose))


def _bearable(neutral: FloatArray, swing: FloatArray, most_thrust: float) -> FloatArray:
    """A swing (lift, thrust) that keeps the force within LARGEST_TARGET. Its thrust gives way first."""
    most = max(LARGEST_TARGET, math.hypot(*neutral))
    lift = clamp(neutral[0] + swing[0], -most, most)
    room = math.sqrt(most**2 - lift**2)
    return (lift, clamp(neutral[1] + clamp(swing[1], -most_thrust, most_thrust), -room, room)) - neutral
