"""Every setting of the graph, a section for each concern. No ROS import."""

import os
import re
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import model_validator

from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.control.admittance import AdmittanceSettings
from myoexo.devices.settings import SourceSettings
from myoexo.errors import MyoexoError
from myoexo.exercises.centre_out.settings import FeedbackSettings
from myoexo.live.adaptation.settings import AdaptationSettings
from myoexo.live.settings import AngleSettings, EstimatesSettings, EstimatorSettings
from myoexo.recordings.bags.settings import RecorderSettings
from myoexo.recordings.channels.options import ReadOptions
from myoexo.safety.limits import ControllerSettings
from myoexo.settings import Settings, setting
from myoexo.sim.wearer_settings import WearerSettings

# How the runner and the launch files hand the whole configuration to each node.
CONFIG_VARIABLE = "MYOEXO_CONFIG_JSON"
NO_ROBOT = "none"
ROS_NAME = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)  # of a topic or a namespace


class GraphSettings(Settings):
    rate: float = setting(200.0, "Control ticks a second.", unit="Hz", low=100, high=2000)
    simulated: bool = setting(False, "The robot or the wrist is simulated. The command sets this.")
    use_sim_time: bool = setting(False, "Follow `/clock`. A `--config` file alone cannot set this.")
    clock_topic: str = setting("/clock", "Another name lets several simulations share a ROS domain.")
    clock_timeout: float = setting(
        1.0,
        "The real time that an outside clock may take for `controller.stale_after`, while the arm moves.",
        unit="s",
        low=0.1,
        high=3600,
    )
    fused: bool = setting(False, "Run the estimator and the admittance inside `position_controller`.")
    monitor_rate: float = setting(
        50.0,
        "When fused, the rate of the excitation, torque and reference topics.",
        unit="Hz",
        low=1,
        high=2000,
    )
    realtime: bool = setting(True, "Give the control loop real-time priority where that is permitted.")
    nodes: tuple[str, ...] = setting((), "Start only these, and any recorder or window. Empty: all nodes.")
    namespace: str = setting("", "A ROS namespace for every node, topic and service.")
    discovery: Literal["localhost", "subnet"] = setting("localhost", "Who can see and command the graph.")


class RobotSettings(Settings):
    description: str = setting(
        "exoskeleton", "A shipped robot, the YAML file that maps your URDF, or `none`."
    )
    upper_arm: float = setting(
        0.0,
        "What the links are adjusted to. 0: as in the URDF, or the simulated wearer's.",
        unit="m",
        low=0,
        high=1,
    )
    forearm: float = setting(0.0, "Elbow to fingertip, as `upper_arm`.", unit="m", low=0, high=1)
    undriven_angle: float | None = setting(
        None, "Of the joint that a one-joint robot does not drive, in place of the mapping's.", unit="rad"
    )
    undriven_topic: str = setting("", "A `JointState` topic that names that joint and gives its angle live.")
    torque_topic: str = setting(
        "myoexo/joint_torques", "The `JointState` topic whose efforts are the mapping's `torque_sensors`."
    )
    own_watchdog: bool = setting(
        False,
        "The robot brakes by itself when command messages stop, which it cannot behind ros2_control's "
        "forward controllers. This only silences the warning.",
    )


class SimSettings(Settings):
    gui: bool = setting(False, "Show PyBullet's window.")
    method: str = setting("motion", "How the simulated wearer is calibrated if no profile is given.")
    patience: float = setting(
        0.0,
        "On the wall clock: how long to wait for a stalled controller, as no robot can.",
        unit="s",
        low=0,
        high=1,
    )
    real_time_factor: float = setting(
        1.0, "With `use_sim_time`: the most simulated seconds in a real one.", low=0.01, high=100
    )
    lockstep_timeout: float = setting(
        5.0, "With `use_sim_time`: how long the clock waits for a node.", unit="s", low=0.1, high=600
    )
    watchdog: float = setting(
        0.1, "The plant brakes when the watchdog's count is this old.", unit="s", low=0.02, high=1
    )
    wearer: WearerSettings = WearerSettings()


class TabletSettings(Settings):
    host: str = setting("127.0.0.1", "The address to listen on. A real tablet needs this machine's own.")
    port: int = setting(0, "The port to listen on; 0 takes a free one.", low=0, high=65535)
    names: tuple[str, ...] = setting((), "Host names by which a browser may also ask for this machine.")
    certificate: str = setting("", "A PEM certificate. With `key` it turns TLS on.")
    key: str = setting("", "The file of the certificate's private key.")

    @model_validator(mode="after")
    def _check_tls(self) -> Self:
        if bool(self.certificate) != bool(self.key):
            raise MyoexoError("TLS needs both certificate and key")
        return self


class Config(Settings):
    newest_version = 1

    profile: str = setting("", "The wearer's profile. It can be swapped while the arm holds.")
    graph: GraphSettings = GraphSettings()
    emg: SourceSettings = SourceSettings()
    reading: ReadOptions = ReadOptions()
    estimator: EstimatorSettings = EstimatorSettings()
    adaptation: AdaptationSettings = AdaptationSettings()
    admittance: AdmittanceSettings = AdmittanceSettings()
    controller: ControllerSettings = ControllerSettings()
    robot: RobotSettings = RobotSettings()
    estimates: EstimatesSettings = EstimatesSettings()
    angles: AngleSettings = AngleSettings()
    feedback: FeedbackSettings = FeedbackSettings()
    sim: SimSettings = SimSettings()
    protocol: ProtocolSettings = ProtocolSettings()
    tablet: TabletSettings = TabletSettings()
    recorder: RecorderSettings = RecorderSettings()

    def with_values(self, values: Mapping[str, Any], source: str = "") -> Self:
        """A validated copy with values replaced by dotted name: `{"admittance.gain": 1.2}`."""
        document = self.model_dump(mode="json")
        for name, value in values.items():
            *sections, key = name.split(".")
            place = document
            for section in sections:
                place = place.setdefault(section, {})
                if not isinstance(place, dict):
                    raise MyoexoError(f"{name} is no setting: {section} has no parts")
            place[key] = value
        return self.parse(document, source)

    def value(self, name: str) -> Any:
        """The value of a dotted name."""
        found: Any = self
        for part in name.split("."):
            found = getattr(found, part)
        return found

    @classmethod
    def inherited(cls) -> Self:
        """The configuration that the runner gave this process, or the defaults."""
        text = os.environ.get(CONFIG_VARIABLE)
        return cls.model_validate_json(text) if text else cls()


def has_robot(config: Config) -> bool:
    """Without one there is no gate either: the graph only estimates."""
    return config.robot.description.strip().lower() != NO_ROBOT


def simulates_wrist(config: Config) -> bool:
    return config.graph.simulated and not has_robot(config) and config.emg.source == "topic"


def estimator_broadcasts(config: Config) -> bool:
    """liblsl has one configuration for a process, which its outlet and its angles share."""
    estimates, angles = config.estimates, config.angles
    is_announced = bool(estimates.lsl_outlet) and estimates.lsl_announce
    return is_announced or (angles.source == "lsl" and angles.lsl_search_network)


def does_without_emg(config: Config) -> bool:
    """A real robot is to be moved by the handle, and no EMG source is named."""
    return (
        config.admittance.input == "force" and not config.graph.simulated and config.emg == SourceSettings()
    )


def has_node(config: Config, name: str) -> bool:
    """Whether this host starts the node."""
    graph = config.graph
    if name in ("recorder", "viewer"):
        return bool(config.recorder.directory) if name == "recorder" else config.sim.gui
    is_chosen = name in graph.nodes or not graph.nodes
    if name == "wrist_sim":
        return is_chosen and simulates_wrist(config)
    if not has_robot(config):
        return is_chosen and name in ("emg_input", "torque_estimator", "tablet")
    if name == "emg_input" and does_without_emg(config):
        return False
    is_fused_away = graph.fused and name in ("torque_estimator", "admittance_controller")
    is_needed = graph.simulated if name == "exo_sim" else not is_fused_away
    return is_needed and is_chosen
