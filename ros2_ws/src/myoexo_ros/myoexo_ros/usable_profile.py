"""The configured profile, checked against the robot before anything relies on it. No ROS import."""

from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.live.joint_drive import JointDrive
from myoexo.robot.model import RobotModel
from myoexo.safety.limits import narrowed_range
from myoexo_ros.config import Config


def usable_profile(config: Config, robot: RobotModel) -> Profile | None:
    """The configured profile, if there is one. It raises unless the profile can drive this robot."""
    if not config.profile:
        return None
    profile = Profile.load(config.profile)
    try:
        JointDrive(profile, config.estimator, simulated=config.graph.simulated)
        narrowed_range(robot, profile.range_of_motion)
    except MyoexoError as error:
        raise MyoexoError(f"{config.profile}: {error}") from None
    return profile
