"""The calibration node's dealings with the gate in `position_controller`."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rcl_interfaces.srv import SetParametersAtomically
from std_srvs.srv import Trigger

from myoexo.calibration.protocol.plan import JOINTS, Pose
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo_ros import topics
from myoexo_ros.interfaces.parameters import to_parameter
from myoexo_ros.interfaces.status import Status
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.realtime.executor import call_blocking

ASK_AGAIN = 0.5  # s
ANSWER_TIMEOUT = 5.0  # s


class GateClient:
    """Attributes:
    status: The gate's newest.
    loaded_profile: The one that the gate uses; the same object for as long as its content is the same.
    """

    def __init__(self, node: GraphNode) -> None:
        self.status = Status(state="starting")
        self.loaded_profile: Profile | None = None
        self._profile_json = ""
        self._now = node.now
        self._statuses = node.poll(topics.STATUS)
        self._profiles = node.poll(topics.PROFILE)
        self._pose = node.joint_state_publisher(topics.CALIBRATION_POSE)
        self._begin = node.create_client(Trigger, "myoexo/begin_calibration")
        self._disable = node.create_client(Trigger, "myoexo/disable")
        self._set = node.create_client(
            SetParametersAtomically, "position_controller/set_parameters_atomically"
        )
        self._asked = -math.inf
        self._is_heard = False

    @property
    def profile(self) -> Path | None:
        return Path(self.status.profile) if self.status.profile else None

    @property
    def range_of_motion(self) -> dict[str, tuple[float, float]]:
        ranges = self.loaded_profile.range_of_motion if self.loaded_profile else {}
        return {joint: ranges[joint] for joint in JOINTS if joint in ranges}

    def require_contact(self) -> None:
        """A request sent before discovery has finished would be lost."""
        if not (self._is_heard and self._begin.service_is_ready()):
            raise MyoexoError("position_controller has not been heard from yet")

    def listen(self) -> None:
        for message in self._statuses.take_all():
            self.status, self._is_heard = Status.model_validate_json(message.data), True
        for message in self._profiles.take_all():
            if message.data != self._profile_json:
                self._profile_json = message.data
                self.loaded_profile = Profile.model_validate_json(message.data) if message.data else None

    def begin_calibration(self, on_refusal: Callable[[str], None]) -> None:
        def hear(future: Any) -> None:
            if not future.result().success:
                on_refusal(future.result().message)

        self._begin.call_async(Trigger.Request()).add_done_callback(hear)

    def end_calibration(self) -> None:
        if wall_time() - self._asked > ASK_AGAIN:
            self._asked = wall_time()
            self._disable.call_async(Trigger.Request())

    def send_pose(self, pose: Pose | None) -> None:
        """None holds. The gate takes silence on this topic for a dead protocol."""
        names, angles = (JOINTS, pose) if pose else ((), ())
        self._pose.publish(self._now(), names, position=angles)

    def swap_profile(self, path: Path | None) -> None:
        """Wait for the gate's answer, so that the caller's own answer is the truth. None unloads."""
        if not self._set.service_is_ready():
            raise MyoexoError("position_controller is not running")
        change = to_parameter("profile", str(path or "")).to_parameter_msg()
        response = call_blocking(
            self._set, SetParametersAtomically.Request(parameters=[change]), ANSWER_TIMEOUT
        )
        if response is None:
            raise MyoexoError("position_controller did not answer; see myoexo/status for the profile in use")
        if not response.result.successful:
            raise MyoexoError(response.result.reason)
