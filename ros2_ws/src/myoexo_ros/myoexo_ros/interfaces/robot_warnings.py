"""What a robot lacks for safety, as the status, the terminal and `myoexo doctor` say it. No ROS import."""

from myoexo.robot.description import RobotDescription
from myoexo_ros.config import Config

NO_WATCHDOG = (
    "NO WATCHDOG: no robot listens to watchdog_controller/commands. If the gate dies, ros2_control keeps the "
    "last torque for ever and the arm runs away. Put nobody in the robot."
)
WATCHDOG_MEND = (
    "start watchdog_controller as docs/reference/robot.md says, or set robot.own_watchdog if that is true"
)
UNCHECKED = (
    "The robot's mapping still has guesses under `unchecked`, such as signs and ratings. "
    "Put nobody in the robot until each is checked and deleted."
)
NO_FORCE_SENSOR = (
    "No force sensor: the EMG has no second witness, so a wrong but plausible signal moves the arm."
)


def needs_watchdog_count(config: Config, robot: RobotDescription) -> bool:
    """A position that stays with a robot holds it. An effort does not."""
    return robot.command == "effort" and not (config.graph.simulated or config.robot.own_watchdog)


def robot_warnings(config: Config, robot: RobotDescription, *, reads_count: bool) -> tuple[str, ...]:
    """The gravest first."""
    lacks = {
        NO_WATCHDOG: needs_watchdog_count(config, robot) and not reads_count,
        UNCHECKED: bool(robot.unchecked) and not config.graph.simulated,
        NO_FORCE_SENSOR: not robot.has_sensor,
    }
    return tuple(warning for warning, applies in lacks.items() if applies)
