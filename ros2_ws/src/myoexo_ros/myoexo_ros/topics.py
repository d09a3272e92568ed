"""Every topic's name, type and quality of service. Names but `/clock` are relative, for namespaces."""

from dataclasses import dataclass, replace

from diagnostic_msgs.msg import DiagnosticArray, KeyValue
from geometry_msgs.msg import PointStamped, WrenchStamped
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState, PointCloud2, TimeReference
from std_msgs.msg import Bool, Float32MultiArray, Float64MultiArray, String


@dataclass(frozen=True)
class Topic:
    """Publishers are always reliable, so that a subscriber of either kind matches."""

    name: str
    type: type
    offered: QoSProfile
    requested: QoSProfile

    def with_depth(self, depth: int) -> "Topic":
        """For a subscriber whose queue is to hold so many messages."""
        asked = self.requested
        queue = QoSProfile(depth=depth, reliability=asked.reliability, durability=asked.durability)
        return replace(self, requested=queue)


def stream(name: str, message_type: type, depth: int = 1) -> Topic:
    """Read best-effort: a resent sample is a late one, and it holds up those behind it."""
    requested = QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)
    return Topic(name, message_type, QoSProfile(depth=10), requested)


def events(name: str, message_type: type) -> Topic:
    return Topic(name, message_type, QoSProfile(depth=20), QoSProfile(depth=20))


def latched(name: str, message_type: type) -> Topic:
    """A late subscriber gets the current value."""
    offered = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    requested = QoSProfile(depth=20, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    return Topic(name, message_type, offered, requested)


EMG = stream("myoexo/emg/raw", PointCloud2, depth=200)
DRIVER_EMG = stream("myoexo/emg/driver", Float32MultiArray, depth=200)
RECORDED_ANGLES = stream("myoexo/emg/recorded_angles", JointState)
EXCITATION = stream("myoexo/emg/excitation", JointState)
TORQUE = stream("myoexo/torque", JointState)
LIMB_WEIGHT = stream("myoexo/limb_weight", JointState)
STIFFNESS = stream("myoexo/stiffness", JointState)
HANDLE_TORQUE = stream("myoexo/handle/torque", JointState)
REFERENCE = stream("myoexo/reference", JointState)
JOINT_STATES = stream("joint_states", JointState)
EFFORT_COMMANDS = stream("effort_controller/commands", Float64MultiArray)
POSITION_COMMANDS = stream("joint_position_controller/commands", Float64MultiArray)
WATCHDOG = stream("watchdog_controller/commands", Float64MultiArray)
WRENCH = stream("myoexo/handle/wrench", WrenchStamped)

# Nothing is sent on it: a starter's publisher shows that a gate is on its way.
CLAIM = latched("myoexo/claim", String)
STATE = latched("myoexo/state", String)
STATUS = latched("myoexo/status", String)
VERDICT = latched("myoexo/emg/verdict", String)
PROFILE = latched("myoexo/profile", String)
CHOSEN_INPUT = latched("myoexo/chosen_input", String)
DIAGNOSTICS = events("diagnostics", DiagnosticArray)
HEARTBEAT = events("myoexo/heartbeat", KeyValue)
EMERGENCY_STOP = events("myoexo/emergency_stop", Bool)
CLOCK_QUESTION = stream("myoexo/emg/clock_question", TimeReference, depth=5)
CLOCK_ANSWER = stream("myoexo/emg/clock_answer", TimeReference, depth=5)

CALIBRATION_CUE = events("myoexo/calibration/cue", String)
CALIBRATION_STATUS = latched("myoexo/calibration/status", String)
CALIBRATION_POSE = events("myoexo/calibration/pose", JointState)

ESTIMATES = stream("myoexo/estimates", JointState)
ANGLES = stream("myoexo/angles", JointState)
FEEDBACK_CUE = stream("myoexo/feedback/cue", String)
FEEDBACK_STATUS = latched("myoexo/feedback/status", String)

SIM_TARGET = latched("myoexo/sim/target", PointStamped)
SIM_CLOCK = stream("/clock", Clock)
SIM_LOCKSTEP = stream("myoexo/sim/lockstep", TimeReference, depth=50)


def commands(kind: str) -> Topic:
    """For a robot's `command`: effort or position."""
    return EFFORT_COMMANDS if kind == "effort" else POSITION_COMMANDS
