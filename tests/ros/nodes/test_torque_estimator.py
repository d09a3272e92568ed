import numpy as np
import pytest
from support.graph import running_graph, wearer_profile

from myoexo.estimators.profile import Profile

pytestmark = pytest.mark.graph
topics = pytest.importorskip("myoexo_ros.topics")


def test_a_cross_bridge_profile_publishes_joint_stiffness(tmp_path):
    static = Profile.load(wearer_profile())
    outputs = static.model.outputs
    dynamics = {name: {"threshold": 0.002} for name in outputs}
    profile = static.changed(model={"kind": "cross-bridge", "outputs": outputs, "dynamics": dynamics})
    profile.save(tmp_path / "profile.json")
    with running_graph({"profile": str(tmp_path / "profile.json")}) as graph:
        client = graph.client
        torques, messages = client.collect(topics.TORQUE), client.collect(topics.STIFFNESS)
        client.wait_for(lambda: len(messages) > 100, "joint stiffness")
        assert list(messages[-1].name) == ["shoulder", "elbow"]
        # The wearer holds up the arm, so both joints have some tone.
        typical = np.median([message.effort for message in messages], axis=0)
        print("median stiffness", typical)
        assert (typical > 0.5).all() and (typical < 100).all()
        assert any(torque.header.stamp == message.header.stamp for torque in torques for message in messages)
