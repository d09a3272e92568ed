import io
import re

import numpy as np
import pinocchio
import pybullet
import pytest
from PIL import Image
from support.robots import robot

from myoexo.errors import MyoexoError
from myoexo.files import shipped
from myoexo.robot.model import load_robot
from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.exoskeleton.picture import render_robot

both_robots = pytest.mark.parametrize("name", ["exoskeleton", "two_joint"])


def run(plant, seconds, command=None, **loads):
    for _ in range(round(seconds / plant.time_step)):
        if command is not None:
            plant.command(command)
        plant.step(**loads)
    return np.array(plant.limb_state()[:2])


def weight(plant):
    return plant.model.gravity(plant.positions)[plant.model.driven_indices]


def assert_engines_agree(model):
    rng = np.random.default_rng(0)
    with Exoskeleton(model) as plant:
        body, client = plant.world.robot, plant.world.client
        for q in rng.uniform(model.lower, model.upper, (20, len(model.joints))).tolist():
            still = [0.0] * len(q)
            gravity = pybullet.calculateInverseDynamics(body, q, still, still, physicsClientId=client)
            mass = pybullet.calculateMassMatrix(body, q, physicsClientId=client)
            assert np.abs(gravity - model.gravity(q)).max() < 1e-6
            assert np.abs(mass - model.mass_matrix(q)).max() < 1e-6


@both_robots
def test_engines_agree_on_gravity_and_mass_matrix(name):
    assert_engines_agree(load_robot(name, upper_arm=0.35, forearm=0.40))


def test_engines_agree_on_a_urdf_with_a_massless_link_and_a_missing_mesh(tmp_path):
    urdf = shipped("urdf/two_joint.urdf").read_text()
    mesh = '<visual><geometry><mesh filename="package://lab/grip.stl"/></geometry></visual>'
    urdf = re.sub('<link name="grip">.*?</link>', f'<link name="grip">{mesh}</link>', urdf, flags=re.DOTALL)
    (tmp_path / "two_joint.urdf").write_text(urdf)
    mapping = shipped("config/robots/two_joint.yaml").read_bytes().replace(b"../../urdf/", b"")
    (tmp_path / "mine.yaml").write_bytes(mapping)
    assert_engines_agree(load_robot(tmp_path / "mine.yaml"))


@both_robots
def test_with_no_torque_the_arm_falls_as_pinocchio_says(name):
    model = robot(name)
    dynamics = pinocchio.buildModelFromXML(model.urdf)
    data = dynamics.createData()
    q = start = model.configuration((1.2, 0.6))
    speed = np.zeros_like(q)
    for _ in range(6000):
        friction = dynamics.damping * speed + dynamics.friction * np.tanh(speed / 0.005)
        speed = speed + 5e-5 * pinocchio.aba(dynamics, data, q, speed, -friction)
        q = q + 5e-5 * speed
    with Exoskeleton(model, angles=(1.2, 0.6)) as plant:
        run(plant, 0.3, [0.0] * len(model.driven))
        assert np.abs(q - start).max() > 0.15
        assert plant.positions == pytest.approx(q, abs=0.002)


def test_friction_sticks_then_slips_at_the_speed_of_its_closed_form():
    with Exoskeleton(robot()) as plant:
        for extra, speed in ((0.4, 0.0), (2.5, (2.5 - 0.5) / 8)):
            for _ in range(300):
                run(plant, 0.001, weight(plant) + np.array([0, 0, 0, extra]))
            assert plant.limb_state()[3] == pytest.approx(speed, abs=0.005)


@both_robots
def test_the_sensor_reads_the_force_on_the_handle_and_not_on_the_cuffs(name):
    model = robot(name)
    with Exoskeleton(model, angles=(0.7, 1.0)) as plant:
        run(plant, 0.02, handle_force=(12.0, 0.0, -7.0), limb_torque=(5.0, 5.0))
        force = model.force_from_sensor(plant.positions, plant.sensor_force())
    assert force == pytest.approx([12, 0, -7], abs=0.01)


def test_the_sensor_reports_in_its_own_axes():
    with Exoskeleton(robot(), angles=(0.0, np.pi / 2)) as plant:
        run(plant, 0.02, handle_force=(10.0, 0.0, 3.0))
        # The handle's z axis points back along the forearm, and its x axis up.
        assert plant.sensor_force() == pytest.approx([3, 0, -10], abs=0.01)


@pytest.mark.parametrize("afterwards", [None, [np.nan] * 4, [1.0]])
def test_the_watchdog_brakes_when_valid_commands_stop(afterwards):
    with Exoskeleton(robot()) as plant:
        run(plant, 0.1, weight(plant) + np.array([0, 0, 0, 8]))
        run(plant, 0.09, afterwards)
        assert not plant.braked and plant.limb_state()[3] > 0.8
        stopped = run(plant, 0.03, afterwards)
        assert run(plant, 0.5, afterwards, limb_torque=(-40.0, -40.0)) == pytest.approx(stopped, abs=1e-3)


def test_the_brake_is_on_until_the_first_command():
    with Exoskeleton(robot(), angles=(1.5, 0.2)) as plant:
        assert run(plant, 0.3) == pytest.approx([1.5, 0.2], abs=1e-5)


def test_a_snapshot_repeats_the_future_and_plants_share_nothing():
    closed = Exoskeleton(robot())
    closed.close()
    with Exoskeleton(robot()) as plant, Exoskeleton(robot()) as other:
        closed.close()
        run(plant, 0.05, [7.0, 20.0, 1.0, 9.0])
        saved = plant.snapshot()
        first = run(plant, 0.2)
        run(other, 0.1, [0.0] * 4)
        plant.restore(saved)
        assert run(plant, 0.2) == pytest.approx(first, abs=1e-9)


def test_a_window_without_a_display_is_refused(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setattr("sys.platform", "linux")
    with pytest.raises(MyoexoError, match="DISPLAY"):
        Exoskeleton(robot(), gui=True)


def test_the_picture_shows_the_grip_where_the_raised_hand_is():
    pixels = np.asarray(Image.open(io.BytesIO(render_robot(robot(), (1.5, 0.3)))), dtype=int)
    red, green, blue = pixels.transpose(2, 0, 1)
    rows, columns = np.nonzero((red > green + 50) & (blue < 40))
    assert len(rows) > 100
    assert rows.max() < 0.45 * pixels.shape[0] and columns.min() > 0.7 * pixels.shape[1]
