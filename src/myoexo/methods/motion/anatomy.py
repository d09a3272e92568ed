"""What a limb's anatomy says of one output, on the pose basis: where a fit starts, and stays without data."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.estimators.model import Layout
from myoexo.methods.motion.pose_basis import PoseBasis
from myoexo.muscles.geometry import angle_powers
from myoexo.muscles.hill import HillMuscles

# Of a muscle's best pose. Where its own leverage fades or reverses, the rest of its group still pulls.
_LEAST_GAIN = 0.4
# A group spreads its fibre lengths and leverages, so it varies this much less with pose than one muscle.
_SHARE_OF_VARIATION = 0.5
_GRID_POSES = 400
_RIDGE = 1e-4


@dataclass(frozen=True)
class GroupAnatomy:
    """For the inputs that cross one joint.

    Attributes:
        strengths: N·m at a maximal contraction, in a typical pose.
        poses: (groups, features), how the logarithm of that changes with the pose.
        shortening: (the limb's joints, groups), in fibre lengths a radian.
        passive: (features,), N·m.
    """

    names: tuple[str, ...]
    signs: FloatArray
    strengths: FloatArray
    poses: FloatArray
    shortening: FloatArray
    passive: FloatArray


def group_anatomy(layout: Layout, joint: str, basis: PoseBasis) -> GroupAnatomy:
    limb, joints = layout.limb, list(layout.limb.joints)
    names = tuple(name for name in layout.inputs if joint in limb.muscles[name].moment_arm)
    muscles, poses = [limb.muscles[name] for name in names], _grid(layout, basis)
    powers, features = angle_powers(poses, *limb.ranges), basis(poses)
    hill = HillMuscles.stack(muscles, [joint] * len(muscles), joints)
    active, passive = hill.torques(powers)
    signs = np.where(active.mean(axis=0) < 0, -1.0, 1.0)
    gains = np.maximum(signs * active * hill.max_force, 0.0)
    log_gains = np.log(np.hypot(gains, _LEAST_GAIN * gains.max(axis=0) + 1e-3))
    typical = log_gains.mean(axis=0)
    # A muscle whose own pull reverses hands over to others, so it is no guide to how its group varies.
    shares = np.where(gains.min(axis=0) > 0, _SHARE_OF_VARIATION, 0.0)
    levers = np.zeros((len(joints), len(muscles)))
    for index, muscle in enumerate(muscles):
        for crossed in muscle.moment_arm:
            arm = HillMuscles.stack([muscle], [crossed], joints).moment_arm
            levers[joints.index(crossed), index] = np.mean(powers @ arm)
    ridge = _RIDGE * len(poses) * np.eye(basis.size)
    project = np.linalg.solve(features.T @ features + ridge, features.T)
    variation = (project @ (shares * (log_gains - typical))).T
    shortening = levers / hill.optimal_length
    return GroupAnatomy(names, signs, np.exp(typical), variation, shortening, project @ passive.sum(axis=1))


def _grid(layout: Layout, basis: PoseBasis) -> FloatArray:
    steps = max(3, round(_GRID_POSES ** (1 / max(len(basis.axes), 2))))
    spans = {axis.joint: np.linspace(axis.low, axis.high, steps) for axis in basis.axes}
    return np.array(
        list(product(*(spans.get(name, [joint.default]) for name, joint in layout.limb.joints.items())))
    )
