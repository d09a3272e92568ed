"""PyBullet against Pinocchio, for each kind of joint that a published robot may have."""

import numpy as np
import pybullet
import pytest
from support.files.small_urdfs import arm, dynamics, joint, link, load, mimic

from myoexo.sim.exoskeleton import Exoskeleton

POSE = (1.2, 0.9)


def weight_on(parent, kind, inside="", axis=(0, -1, 0), mass=1.5):
    limits = None if kind == "continuous" else (-9, 9)
    carrier = joint("c", kind, parent, "weight", (0.02, 0, -0.1), axis=axis, limits=limits, inside=inside)
    return arm(link("weight", mass, (0.05, 0, -0.2)), carrier)


KINDS = {
    "locked prismatic": (weight_on("fore", "prismatic", axis=(0, 0, -1)), {"locked": {"c": 0.1}}),
    "passive prismatic": (weight_on("fore", "prismatic", dynamics(9), (0, 0, -1)), {"passive": {"c": 0.1}}),
    "passive continuous": (weight_on("upper", "continuous", dynamics(0.1)), {}),
    "locked continuous": (weight_on("upper", "continuous"), {"locked": {"c": 2.0}}),
    "parallel link": (weight_on("upper", "revolute", mimic("b", 1, 0.3) + dynamics(1)), {}),
    "link on its leader": (weight_on("fore", "revolute", mimic("b", -1)), {}),
    "gear": (weight_on("base", "continuous", mimic("a", -3, 1)), {}),
    "rack": (weight_on("upper", "prismatic", mimic("b", 0.2, -0.1), (0, 0, -1)), {}),
    "massless mimic": (weight_on("upper", "revolute", mimic("b", 2), mass=0), {}),
    "y up": (arm(link("cad"), joint("t", "fixed", "cad", "base", rpy=(-np.pi / 2, 0, 0))), {"up": [0, 1, 0]}),
}


def pinocchios_fall(model, q, seconds, step=1e-3):
    """Lagrange's equations, from the model's mass matrix and gravity alone."""
    speed, nudges = np.zeros_like(q), 1e-5 * np.eye(len(q))
    for _ in range(round(seconds / step)):
        mass = model.mass_matrix(q)
        slopes = np.array([(model.mass_matrix(q + nudge) - mass) / 1e-5 for nudge in nudges])
        coriolis = np.einsum("kij,k,j->i", slopes, speed, speed) - slopes @ speed @ speed / 2
        speed = speed - step * np.linalg.solve(
            mass, coriolis + model.gravity(q) + model.viscous_friction * speed
        )
        q = q + step * speed
    return q


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_torque_it_falls_as_pinocchio_says(tmp_path, kind):
    model = load(tmp_path, KINDS[kind][0], **KINDS[kind][1])
    start = model.configuration(POSE)
    expected = pinocchios_fall(model, start, 0.25)
    with Exoskeleton(model, angles=POSE, watchdog=1) as plant:
        plant.command([0.0, 0.0])
        for _ in range(250):
            plant.step()
        assert np.abs(expected - start).max() > 0.1
        assert plant.positions == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("kind", ["parallel link", "link on its leader", "gear", "rack"])
def test_gravity_torque_carries_a_mimic_and_the_bare_arms_does_not(tmp_path, kind):
    bare, model = load(tmp_path, arm()), load(tmp_path, KINDS[kind][0])
    drifts = []
    with Exoskeleton(model, 0.0025, angles=POSE, watchdog=1) as plant:
        for _ in range(100):
            plant.step()
        assert plant.positions == pytest.approx(POSE, abs=1e-4)  # braked
        for believed in (model, bare):
            plant.place(POSE)
            plant.command(believed.gravity(POSE).tolist())
            for _ in range(200):
                plant.step()
            drifts.append(np.abs(np.subtract(plant.positions, POSE)).max())
    assert drifts[0] < 0.002 and drifts[1] > 0.05


def test_engines_agree_on_a_long_urdf_without_line_breaks_and_on_an_impossible_inertia(tmp_path):
    beads = [link(f"bead{n}", 0.1234567) + joint(f"j{n}", "fixed", "fore", f"bead{n}") for n in range(100)]
    urdf = arm(*beads).replace("\n", "").replace('iyy="0.02"', 'iyy="0.0401"')
    model = load(tmp_path, urdf)
    with Exoskeleton(model) as plant:
        mass = pybullet.calculateMassMatrix(plant.world.robot, POSE, physicsClientId=plant.world.client)
    assert np.abs(mass - model.mass_matrix(POSE)).max() < 2e-4
