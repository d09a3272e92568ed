"""What the gate sends to ros2_control: the commands, and the count that keeps the brakes open."""

from array import array

from std_msgs.msg import Float64MultiArray

from myoexo.robot.description import RobotDescription
from myoexo_ros import topics
from myoexo_ros.interfaces.listeners import has_only_observers, has_other_robot, robot_reads_count
from myoexo_ros.interfaces.robot_warnings import needs_watchdog_count, robot_warnings
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.position_controller.watchdog_feed import TIMEOUT, WatchdogFeed

SURVEY_PERIOD = 0.5  # s on the wall clock; a subscriber's name can come later than the subscriber
OTHER_ROBOT = (
    "a robot has appeared beside the simulation, which sends no more commands; "
    "start the simulation again in a ROS_DOMAIN_ID of its own"
)


class RobotOutputs:
    """Attributes:
    problem: Why commands would reach no robot.
    warnings: What the robot lacks.
    intruder: Why a simulation has fallen silent for good: a real robot would take its commands too.
    """

    def __init__(self, node: GraphNode, robot: RobotDescription) -> None:
        self._node, self._robot, config = node, robot, node.config
        self._topic = topics.commands(robot.command)
        # In this order, so that a robot discovers the commands no later than the count.
        self._commands = node.publisher(self._topic)
        self._counts = node.publisher(topics.WATCHDOG)
        self._command, self._count = Float64MultiArray(), Float64MultiArray()
        self._feed = WatchdogFeed(min(TIMEOUT, config.sim.watchdog) if config.graph.simulated else TIMEOUT)
        self._peers = (0, 0, 0)
        self.has_commanded, self.problem, self.intruder = False, "", ""
        self.warnings: tuple[str, ...] = ()
        self._survey()
        node.every(SURVEY_PERIOD, self._survey)

    def send(self, time: float, command: list[float] | None, count: int) -> None:
        """Call it every tick. Open brakes would leave a robot that hears no commands to its last one."""
        if self._count_peers() != self._peers:  # first, as a new peer may be an intruder
            self._survey()
        if self.intruder:
            return
        if command is not None:
            self._command.data = array("d", command)
            self._commands.publish(self._command)
            self.has_commanded = True
        due = self._feed.due(time, 0 if self.problem else count, has_commanded=command is not None)
        if due is not None:
            self._send_count(due)

    def close_brakes(self) -> None:
        self._send_count(0)

    def _send_count(self, count: int) -> None:
        self._count.data = array("d", [count])
        self._counts.publish(self._count)

    def _count_peers(self) -> tuple[int, int, int]:
        """The subscribers to the commands and to the count, and a simulation's publishers of joint states."""
        node = self._node
        drivers = node.count_publishers(topics.JOINT_STATES.name) if node.config.graph.simulated else 0
        return self._commands.get_subscription_count(), self._counts.get_subscription_count(), drivers

    def _survey(self) -> None:
        node, self._peers = self._node, self._count_peers()
        if node.config.graph.simulated and has_other_robot(node, self._topic.name):
            self.intruder = OTHER_ROBOT
        is_heard = self._peers[0] and not has_only_observers(node, self._topic.name)
        self.problem = self.intruder or (
            "" if is_heard else f"no robot listens to {self._commands.topic_name}"
        )
        reads_count = needs_watchdog_count(node.config, self._robot) and robot_reads_count(node)
        self.warnings = robot_warnings(node.config, self._robot, reads_count=reads_count)
