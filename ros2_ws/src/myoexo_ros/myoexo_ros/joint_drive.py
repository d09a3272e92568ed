"""How a profile's outputs and angles relate to the robot's shoulder and elbow. No ROS import."""

import numpy as np

from myoexo.calibration.profile import Profile
from myoexo.control.limits import narrowed_range
from myoexo.control.robot_description import LIMB_JOINTS
from myoexo.control.robot_model import RobotModel
from myoexo.errors import MyoexoError, unknown_name
from myoexo_ros.config import Config


class JointDrive:
    """A profile that cannot drive this robot raises MyoexoError. A joint without an output is held.

    Attributes:
        angles: For each of the profile's joints, its index in (shoulder, elbow).
        muscle, weight: (outputs, 2) matrices from the estimator's two parts to the joints' torques.
    """

    def __init__(self, profile: Profile, config: Config) -> None:
        if profile.envelope.zero_lag:
            raise MyoexoError("a zero-lag profile looks into the future; calibrate without --zero-lag")
        for joint in profile.joints:
            if joint not in LIMB_JOINTS:
                raise MyoexoError(
                    f"the profile needs the {joint} angle; this robot has a shoulder and an elbow"
                )
        self.angles = [LIMB_JOINTS.index(joint) for joint in profile.joints]
        self.muscle = np.zeros((len(profile.outputs), len(LIMB_JOINTS)))
        for output, (joint, factor) in _routes(profile, config).items():
            self.muscle[profile.outputs.index(output), LIMB_JOINTS.index(joint)] = factor
        # Without anatomy the "weight" is the offset of an untared sensor, which must not move the arm.
        self.weight = self.muscle * bool(profile.wiring.limb.muscles)


def usable_profile(config: Config, robot: RobotModel) -> Profile | None:
    """The configured profile, if there is one. It raises unless the profile can drive this robot."""
    if not config.profile:
        return None
    profile = Profile.load(config.profile)
    try:
        JointDrive(profile, config)
        narrowed_range(robot, profile.range_of_motion)
    except MyoexoError as error:
        raise MyoexoError(f"{config.profile}: {error}") from None
    return profile


def _routes(profile: Profile, config: Config) -> dict[str, tuple[str, float]]:
    settings, outputs = config.estimator, profile.outputs
    chosen = settings.output
    if not chosen:
        routes = {f"torque_{joint}": (joint, 1.0) for joint in LIMB_JOINTS if f"torque_{joint}" in outputs}
        if routes:
            return routes
        # Which way a force turns a joint is a guess, and no guess may move a person's arm.
        if len(outputs) > 1 or not (config.graph.simulated and outputs[0].startswith("force_")):
            raise MyoexoError(
                f"the profile predicts {', '.join(outputs)}, not torque_shoulder or torque_elbow; "
                "say what is to drive the arm with estimator.output, estimator.joint and estimator.lever"
            )
        chosen = outputs[0]
    if chosen not in outputs:
        raise unknown_name("estimator.output", chosen, outputs)
    return {chosen: (settings.joint, 1.0 if chosen.startswith("torque_") else settings.lever)}
