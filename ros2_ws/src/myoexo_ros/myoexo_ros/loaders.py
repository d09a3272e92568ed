"""The robot, the profile and the EMG source that a configuration names. No ROS import.

The robot's imports are late, since `emg_input` needs no Pinocchio.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from myoexo.devices.opening import open_source
from myoexo.devices.source import EmgSource
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.live.estimates.angles import Angles
from myoexo.live.estimates.outputs import OutputEstimation
from myoexo.live.joint_drive import JointDrive
from myoexo.live.settings import AngleSettings
from myoexo.recordings.channels.options import ReadOptions
from myoexo.safety.limits import narrowed_range
from myoexo_ros.config import Config, has_robot

if TYPE_CHECKING:
    from myoexo.robot.model import RobotModel


def robot_of(config: Config) -> "RobotModel":
    from myoexo.robot.model import load_robot

    if not has_robot(config):
        raise MyoexoError("this needs a robot, and robot.description is none")
    robot = config.robot
    return load_robot(robot.description, robot.upper_arm or None, robot.forearm or None, robot.undriven_angle)


def usable_profile(config: Config, robot: "RobotModel") -> Profile | None:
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


def output_estimation(config: Config) -> tuple[Profile, OutputEstimation, Angles]:
    """For a graph without a robot. A replay's angles are in the profile's terms already."""
    if not config.profile:
        raise MyoexoError(
            "without a robot nothing can be calibrated live; give a --profile from 'myoexo calibrate', "
            "or try the simulated wrist with 'myoexo sim --robot none'"
        )
    profile = Profile.load(config.profile)
    settings = AngleSettings() if config.emg.source == "replay" else config.angles
    try:
        angles = Angles(profile, settings, config.estimates.timeout)
        return profile, OutputEstimation(profile, config.estimates, angles), angles
    except MyoexoError as error:
        raise MyoexoError(f"{config.profile}: {error}") from None


def refuse_unusable_input(config: Config, robot: "RobotModel") -> None:
    source = config.admittance.input
    if source == "emg":
        return
    if not robot.description.has_sensor:
        raise MyoexoError(
            f"admittance.input {source} needs a force sensor, and {config.robot.description} has none; "
            "name its link as sensor_frame in the robot's mapping, or its torque_sensors, or use emg"
        )
    if config.emg.source == "replay":
        raise MyoexoError(
            f"admittance.input {source} moves the arm by the handle, not by the replayed recording; "
            "use emg, or leave the replay out"
        )
    if source == "both" and _is_foreign_emg(config):
        raise MyoexoError(
            "admittance.input both needs the EMG of the arm that holds the handle, and "
            f"{config.emg.source} is not the simulated wearer's; use emg or force"
        )


def _is_foreign_emg(config: Config) -> bool:
    return config.emg.source == "replay" or (config.graph.simulated and config.emg.source != "topic")


def witnessed_torque_error(config: Config, profile: Profile) -> Mapping[str, float | None]:
    """For each joint that the handle force can vouch for. Empty if the EMG is somebody else's."""
    if _is_foreign_emg(config):
        return {}
    return JointDrive(profile, config.estimator, simulated=config.graph.simulated).torque_error


def open_emg(config: Config) -> EmgSource:
    """No device is touched before the first read. A file is read as the profile's training files were."""
    if config.graph.use_sim_time and config.emg.source not in ("topic", "replay"):
        raise MyoexoError(
            f"a {config.emg.source} source keeps real time, and a simulated clock would hide its silence; "
            "leave use_sim_time off, or take the EMG from a topic or a replay"
        )
    profile = Profile.load(config.profile) if config.profile else None
    channels = profile.channels if profile else ()
    if config.emg.source != "replay":
        source = open_source(config.emg, channels)
        source.keeps_real_time = not (config.graph.simulated and config.emg.source == "topic")
        return source
    from myoexo.recordings.reading import read_recordings

    if not config.emg.replay_file:
        raise MyoexoError("replay needs a recording; give --replay FILE or set emg.replay_file")
    options = config.reading if config.reading != ReadOptions() or not profile else profile.reading
    return open_source(config.emg, channels, read_recordings([config.emg.replay_file], options)[0])
