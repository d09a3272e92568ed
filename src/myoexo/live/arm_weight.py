"""The torque that holds the wearer's arm up, from its angles alone. `support` is a share of it."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.estimators.profile import Profile
from myoexo.muscles.body import GRIP_FRACTION, Body, segment_inclinations, total_weight_moments
from myoexo.muscles.limb import load_limb
from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.model import RobotModel

_ANY_RATE = 200.0  # Hz; the weight has no memory


class ArmWeight:
    """By the profile, if that knows every driven joint. Otherwise by the body's mass and the robot's links.

    Beyond its region a profile's passive torque may be far off, so there the weight changes by mass alone.
    """

    def __init__(self, model: RobotModel, profile: Profile | None) -> None:
        segments = load_limb("arm").segments
        body = Body.model_construct(
            mass=1.0, upper_arm=model.upper_arm, forearm=model.handle_distance / GRIP_FRACTION
        )
        self._inclinations = segment_inclinations(segments, LIMB_JOINTS)
        self._moments = total_weight_moments(segments, body, LIMB_JOINTS)
        outputs = [f"torque_{limb.name}" for limb in model.driven_limbs]
        self._profile = profile if profile and _knows_the_arm(profile, outputs) else None
        if profile and self._profile:
            layout = profile.wiring.layout
            self._function = profile.model.function(layout, _ANY_RATE)
            self._relaxed = np.zeros((1, len(layout.inputs)))
            self._joints = [LIMB_JOINTS.index(joint) for joint in profile.joints]
            self._outputs = [profile.outputs.index(output) for output in outputs]
            self._driven = [limb.place for limb in model.driven_limbs]
            self._low, self._high = np.transpose([profile.region[joint] for joint in LIMB_JOINTS])

    def __call__(self, angles: FloatArray, body_mass: float) -> FloatArray:
        """N·m at the shoulder and the elbow."""
        if self._profile is None:
            return body_mass * self._for_each_kg(angles)
        nearest = np.minimum(np.maximum(angles, self._low), self._high)
        posture = self._profile.wiring.limb_angles(nearest[None, self._joints])
        mass = self._profile.body.mass
        weight, within = mass * self._for_each_kg(angles), mass * self._for_each_kg(nearest)
        weight[self._driven] += (
            self._function(self._relaxed, posture)[1][0, self._outputs] - within[self._driven]
        )
        return weight

    def _for_each_kg(self, angles: FloatArray) -> FloatArray:
        return np.sin(angles.dot(self._inclinations)).dot(self._moments)


def _knows_the_arm(profile: Profile, outputs: list[str]) -> bool:
    has_both_joints = set(profile.joints) == set(profile.region) == set(LIMB_JOINTS)
    return has_both_joints and bool(profile.wiring.limb.muscles) and set(outputs) <= set(profile.outputs)
