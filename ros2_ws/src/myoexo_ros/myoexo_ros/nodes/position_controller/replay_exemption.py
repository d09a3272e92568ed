"""A replay is exempt from the guard once it is seen to bring its own angles."""

from myoexo.control.position_controller import PositionController
from myoexo.estimators.profile import Profile
from myoexo_ros import topics
from myoexo_ros.nodes.common.graph_node import GraphNode


class ReplayExemption:
    """For an angle that the file lacks the estimator takes the robot's, and then the guard must stay."""

    def __init__(self, node: GraphNode, controller: PositionController) -> None:
        self._controller = controller
        self._angles = node.poll(topics.RECORDED_ANGLES) if node.config.emg.source == "replay" else None
        self._needed: set[str] = set()
        self._recorded: set[str] | None = None

    def note_profile(self, profile: Profile | None) -> None:
        self._needed = set(profile.joints if profile else ())
        self._decide()

    def read(self) -> None:
        if self._angles and self._recorded is None and (message := self._angles.take()) is not None:
            self._recorded = set(message.name)
            self._decide()

    def _decide(self) -> None:
        if self._recorded is not None and self._needed <= self._recorded:
            self._controller.exempt_from_guard()
