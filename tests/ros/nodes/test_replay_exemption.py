from types import SimpleNamespace

import pytest

pytest.importorskip("rclpy")
from sensor_msgs.msg import JointState
from support.key_order import released_profile
from support.robots import robot

from myoexo.control.position_controller import PositionController
from myoexo_ros.config import Config
from myoexo_ros.nodes.position_controller.replay_exemption import ReplayExemption


@pytest.mark.parametrize(
    ("source", "recorded", "guard"),
    [
        ("replay", ["elbow", "shoulder", "wrist"], "exempt"),
        ("replay", ["shoulder"], "on"),
        ("lsl", ["elbow", "shoulder"], "on"),
    ],
)
def test_only_a_replay_with_all_of_the_profiles_angles_is_exempt(source, recorded, guard):
    topic = SimpleNamespace(take=lambda: JointState(name=recorded))
    node = SimpleNamespace(config=Config().with_values({"emg.source": source}), poll=lambda _: topic)
    controller, profile = PositionController(robot()), released_profile("arm-linear")
    exemption = ReplayExemption(node, controller)

    def load():
        controller.set_profile(region=profile.region)
        exemption.note_profile(profile)
        return controller.guard

    assert load() == "on"
    exemption.read()
    assert controller.guard == load() == guard
