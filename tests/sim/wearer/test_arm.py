import numpy as np
import pinocchio
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.muscles.body import Body
from myoexo.sim.wearer.arm import JOINT_DAMPING, Arm

pairs = st.tuples(st.floats(-3, 3), st.floats(-3, 3))


@given(pairs, pairs, pairs)
def test_the_dynamics_agree_with_pinocchio(angles, speeds, torques):
    body = Body(mass=88.0, upper_arm=0.33, forearm=0.43)
    arm = Arm(body, np.random.default_rng(1))
    model, parent = pinocchio.Model(), 0
    for drop, (mass, centre, inertia) in zip((0.0, body.upper_arm), arm.segments, strict=True):
        placement = pinocchio.SE3(np.eye(3), np.array([0.0, 0.0, -drop]))
        parent = model.addJoint(parent, pinocchio.JointModelRY(), placement, f"joint{parent}")
        segment = pinocchio.Inertia(mass, np.array([0.0, 0.0, -centre]), inertia * np.eye(3))
        model.appendBodyToJoint(parent, segment, pinocchio.SE3.Identity())
    arm.angles, arm.speeds = angles, speeds
    q, v, tau = np.array([angles, speeds, torques])
    expected = pinocchio.aba(model, model.createData(), q, v, tau - JOINT_DAMPING * v)
    assert arm.accelerations(torques) == pytest.approx(expected, abs=1e-8)
