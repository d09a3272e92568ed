"""Robots with one joint, and sensors in the joints, against closed forms and in the closed loop."""

import functools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from support.protocol import push_test_in, record, runner_for
from support.robots import remapped, robot, shoulder_robot, with_torque_sensors

import myoexo
from myoexo import MyoexoError
from myoexo.calibration.protocol.fit_manager import FitJob
from myoexo.calibration.protocol.fit_session import fit_session
from myoexo.calibration.protocol.plan import robot_ranges
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.store import PROFILE
from myoexo.control.position_controller import PositionController
from myoexo.live.arm_weight import ArmWeight
from myoexo.progress import no_progress
from myoexo.reports.reaching import reaching_summary
from myoexo.robot.felt_force import felt_effort
from myoexo.robot.handle import Handle
from myoexo.robot.model import RobotModel, load_robot
from myoexo.sim.cues import Limp, PushHandle
from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.reaching import log_reaching
from myoexo.sim.reaching_log import score_reaching
from myoexo.sim.recordings import robot_for, simulated_profile
from myoexo.sim.wearer import Wearer, WearerSettings

WEARER = WearerSettings(seed=3, rate=600.0)
LEVER_WEIGHT = 9.81 * (0.7 * 0.16 + 0.2 * 0.36)  # N·m, from elbow.urdf


def wearer_in(name, visit=0):
    return Wearer(WEARER.in_robot(load_robot(name).description), visit)


@functools.cache
def elbow_profile():
    wearer = wearer_in("elbow")
    return simulated_profile(wearer, "refined", robot=robot_for(wearer, "elbow"))


def elbow_loop(name="elbow", **settings):
    return ClosedLoop(wearer_in(name, 1), elbow_profile(), LoopSettings(robot=name, **settings))


def fitted(runner, method):
    fit_session(FitJob.create(runner.wearer, method, 0.0), lambda _, report: report.touch(), no_progress)
    fit = runner.wearer.fits()[-1]
    return fit.result, myoexo.load_profile(fit.folder / PROFILE)


@given(st.floats(-1, 3), st.floats(0, 2.2), st.floats(-1, 3), st.floats(-3, 3))
def test_the_shoulder_tilts_an_elbow_robots_weight_however_it_is_drawn(shoulder, elbow, drawn_at, facing):
    shipped = load_robot("elbow").description
    turn = " ".join(
        map(str, (Rotation.from_euler("z", facing) * Rotation.from_euler("y", -drawn_at)).as_euler("xyz"))
    )
    urdf = (
        myoexo.files.shipped("urdf/elbow.urdf")
        .read_text()
        .replace(
            "</robot>",
            f'<link name="table"/><joint name="clamp" type="fixed"><origin xyz="1 2 3" rpy="{turn}"/>'
            '<parent link="table"/><child link="upper_shell"/></joint></robot>',
        )
    )
    model = RobotModel(shipped.changed(drawn_at=drawn_at), urdf, upper_arm=0.3)
    q, forearm = model.configuration((shoulder, elbow)), shoulder + elbow
    assert model.gravity(q)[model.driven_indices] == pytest.approx(LEVER_WEIGHT * math.sin(forearm), abs=1e-5)
    hand = [
        0.3 * math.sin(shoulder) + 0.36 * math.sin(forearm),
        0,
        -0.3 * math.cos(shoulder) - 0.36 * math.cos(forearm),
    ]
    assert model.handle_position(q) == pytest.approx(hand, abs=1e-5)


def test_a_shoulder_robot_feels_its_cuff_and_knows_where_the_hand_is(tmp_path):
    model = load_robot(shoulder_robot(tmp_path), 0.3, 0.5)
    q = model.configuration((math.pi / 2, math.pi / 2))
    assert model.handle_position(q) == pytest.approx([0.3, 0, 0.4])
    lift = model.sensor_axes(q).T @ [0, 0, 10.0]
    torques, force = felt_effort(model, q, lift)
    assert torques == pytest.approx([3.6, 0]) and force == pytest.approx(3.6 / 0.5 * np.array([-0.8, 0.6]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"undriven_angle": None}, "no joint has 'limb: shoulder'; .* undriven_angle"),
        ({"undriven_angle": 45}, "no shoulder goes to 45; give radians"),
        ({"torque_sensors": "drive"}, "not both"),
        ({"drawn_at": 1.0}, "does not hang"),
        ({"handle_frame": "forearm"}, "lies on the axis"),
    ],
)
def test_a_wrong_one_joint_mapping_is_named(tmp_path, changes, message):
    with pytest.raises(MyoexoError, match=message):
        load_robot(remapped(tmp_path, "elbow", **changes))


def test_a_two_joint_robot_has_no_undriven_angle():
    with pytest.raises(MyoexoError, match="drives shoulder and elbow"):
        load_robot("two_joint", undriven_angle=0.2)
    with pytest.raises(MyoexoError, match="drives shoulder and elbow"):
        PositionController(robot(), measures_undriven=True)


@pytest.mark.parametrize("name", ["elbow", "two_joint", "exoskeleton"])
@pytest.mark.parametrize(("kind", "sign"), [("drive", 1), ("drive", -1), ("external", 1), ("external", -1)])
def test_torque_sensors_read_a_known_push_as_the_handle_would(tmp_path, name, kind, sign):
    """PyBullet's brakes bear the push; Pinocchio says what it is."""
    model, push = load_robot(with_torque_sensors(tmp_path, name, kind, sensor_sign=sign)), [9.0, 0.0, -12.0]
    with Exoskeleton(model, angles=(0.7, 1.1)) as plant:
        for _ in range(60):
            plant.step(push)
        q, reading = np.array(plant.positions), plant.sensor_reading().tolist()
    forearm = model.handle_distance * np.array([math.cos(1.8), math.sin(1.8)])
    whole = forearm + model.upper_arm * np.array([math.cos(0.7), math.sin(0.7)])
    expected = [(name != "elbow") * whole @ push[::2], forearm @ push[::2]]
    torques, force = felt_effort(model, q, reading)
    assert torques == pytest.approx(expected, abs=0.03)
    assert name == "elbow" or force == pytest.approx(push[::2], abs=0.15)
    handle = Handle(model, 0.0)
    handle.follow(q, q[model.driven_indices].tolist(), 0.0, 0.0)
    assert abs(expected[1]) / model.handle_distance - 0.1 < handle.force_size(reading) <= 15.1


def test_the_sweep_calibrates_an_elbow_robot_by_its_torque_sensor_while_the_shoulder_moves(tmp_path):
    name = with_torque_sensors(tmp_path, "elbow")
    settings = LoopSettings(robot=name, measures_undriven=True)
    with ClosedLoop(wearer_in(name), None, settings) as loop:
        runner = runner_for(loop, tmp_path / "store")
        record(
            runner,
            loop,
            "record_sweep",
            lambda: loop.plant.move_undriven(0.5 - 0.5 * math.cos(loop.time / 4)),
        )
        assert (loop.controller.fault, runner.message) == (None, "all trials are done")
    result, profile = fitted(runner, "motion")
    assert (profile.channels, profile.outputs) == (("biceps", "triceps"), ("torque_elbow",))
    assert result.scores["elbow"].r2 > 0.85 > 0.3 > result.baseline["elbow"].r2
    assert result.warnings == () and set(result.proposals) == {"emg", "force", "both"}
    assert profile.region["shoulder"] == pytest.approx((0.0, 1.0), abs=0.05)
    with ClosedLoop(wearer_in(name, 1), profile, settings.changed(undriven_angle=0.9)) as loop:
        loop.start()
        log = log_reaching(loop, 2).log
    assert (score_reaching(log).reached, log.fault) == (2, "") and np.ptp(log.angles[:, 1]) > 0.4
    assert "shoulder" not in reaching_summary(log)[-1]


@pytest.mark.parametrize("joint", ["elbow", "shoulder"])
def test_the_fixed_poses_ask_a_one_joint_robot_to_flex_and_extend(tmp_path, joint):
    name = "elbow" if joint == "elbow" else shoulder_robot(tmp_path)
    short = {"pose_count": 1, "rest_time": 0.5, "baseline_time": 1.0, "mvc_time": 1.2, "mvc_rest": 0.6}
    with ClosedLoop(wearer_in(name), None, LoopSettings(robot=name)) as loop:
        runner = runner_for(loop, tmp_path / "store", **short)
        record(runner, loop, "record_mvc")
        record(runner, loop, "record_protocol")
        trials = runner.wearer.session.trials
        assert sorted(trial.direction for trial in trials) == ["", *["extend"] * 3, *["flex"] * 3]
        assert {trial.outcome for trial in trials} == {"done"}
        result, profile = fitted(runner, "linear")
        assert list(result.scores) == [joint] and result.scores[joint].r2 > 0.7
        assert not any("downward" in warning for warning in result.warnings)
        if joint == "elbow":
            assert push_test_in(loop, profile, [0, 1]).status.verdict.finding == "sound"
            loop.run(0.3)
            assert push_test_in(loop, profile, [1, 0]).status.verdict.finding == "swapped"
    assert SelectedWearer(runner.wearer.settings, robot_ranges(loop.model), loop.time).session
    assert SelectedWearer(runner.wearer.settings, robot_ranges(robot()), loop.time).session is None


def test_assistance_ends_when_the_shoulder_leaves_the_calibrated_region():
    with elbow_loop(measures_undriven=True) as loop:
        loop.start()
        loop.plant.move_undriven(0.6)
        while loop.controller.may_move:
            assert loop.angles[0] < math.radians(18.1)
            loop.tick()
        assert loop.angles[0] > math.radians(18) and "shoulder is too far" in loop.controller.fault.cause
        assert loop.controller.reset(loop.time) == "" and "too far" in loop.controller.enable(loop.time)
        loop.plant.move_undriven(0.0)
        loop.run(0.5)
        assert loop.controller.enable(loop.time) == ""


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(lambda angle: None, "stale shoulder angle"), (lambda angle: angle + 0.25, "jumped by 14°")],
)
def test_a_failed_shoulder_sensor_holds_the_arm_which_can_still_be_lowered(fault, cause):
    with elbow_loop(measures_undriven=True) as loop:
        loop.start()
        loop.undriven.fault = fault
        loop.run(0.12)
        assert cause in loop.controller.fault.cause and not loop.controller.brake
        assert loop.controller.lower(loop.time) == ""
        loop.run(4.0)
        assert loop.plant.limb_state()[1] == pytest.approx(0.5, abs=0.05)


def test_support_takes_the_forearms_weight_from_an_elbow_profile():
    wearer = wearer_in("elbow")
    weight = ArmWeight(robot_for(wearer, "elbow"), elbow_profile())
    assert weight(np.array([0.0, 1.5]), 200.0)[1] == pytest.approx(wearer.arm.weight(0.0, 1.5)[1], abs=0.8)


def test_a_profile_for_the_other_joint_cannot_be_enabled(tmp_path):
    name = shoulder_robot(tmp_path)
    loop = ClosedLoop(Wearer(WEARER), elbow_profile(), LoopSettings(robot=name))
    with loop, pytest.raises(MyoexoError, match="for the elbow, which has no motor"):
        loop.start()


def test_the_torque_sensor_witnesses_the_emg_and_limits_the_force(tmp_path):
    with elbow_loop(with_torque_sensors(tmp_path, "elbow")) as loop:
        loop.directs_wearer = False
        loop.start()
        loop.run(1.0)
        start = loop.angles[1]
        loop.emg.fault = lambda block: block * [6.0, 1.0]
        loop.run(1.5)
        assert "the sensor" in loop.controller.fault.cause and abs(loop.angles[1] - start) < math.radians(8)
        loop.emg.fault = None
        loop.controller.reset(loop.time)
        loop.controller.configure(loop.controller.settings.changed(max_handle_force=20.0))
        loop.wearer.cue = PushHandle(0.0, 30.0)
        loop.run(1.5)
        assert "N at the hand, by the joints' torque; the limit is 20 N" in loop.controller.fault.cause


def test_a_torque_sensor_drives_a_straight_elbow_and_the_motor_catches_its_offset(tmp_path):
    name = with_torque_sensors(tmp_path, "elbow")
    with ClosedLoop(wearer_in(name), None, LoopSettings(robot=name, admittance={"input": "force"})) as loop:
        loop.directs_wearer, loop.wearer.cue = False, Limp()
        loop.start()
        assert loop.controller.limb_range[1][0] == pytest.approx(0.07)
        loop.run(2.0)
        start = loop.angles[1]
        loop.force.fault = lambda torque: torque - 8.0
        loop.run(1.0)
        assert (
            loop.controller.fault.kind in ("force-sensor", "encoder") and abs(loop.angles[1] - start) < 0.15
        )


@pytest.mark.parametrize("reports_efforts", [True, False])
def test_a_drive_sensor_moves_the_arm_only_if_the_motors_witness_it(tmp_path, reports_efforts):
    name = with_torque_sensors(tmp_path, "elbow", command="position")
    with ClosedLoop(wearer_in(name), None, LoopSettings(robot=name, admittance={"input": "force"})) as loop:
        loop.efforts.fault = None if reports_efforts else lambda efforts: None
        loop.run(0.5)
        refusal = loop.controller.enable(loop.time)
    assert refusal == "" if reports_efforts else "needs the motors' efforts" in refusal


@pytest.mark.parametrize("is_lost", [True, False])
def test_a_short_emg_gap_slows_the_arm_without_a_step_back_and_a_long_one_latches(is_lost):
    with elbow_loop() as loop:
        loop.directs_wearer = False
        loop.worn.place((0.0, 1.2))
        loop.start()
        loop.run(1.0)
        loop.wearer.cue = PushHandle(0.0, 9.0)
        loop.run(0.8)
        angles = []
        for tick in range(100):
            if is_lost:
                loop.emg.fault = (lambda block: None) if tick < 40 else None
            else:
                loop.emg.latency = max(40 - tick, 0) * 0.005
            loop.tick()
            angles.append(loop.plant.limb_state()[1])
        speeds = np.diff(angles) / 0.005
        assert (loop.controller.fault, loop.controller.emg_gaps) == (None, 1)
        assert speeds[0] > 0.3 and abs(speeds[38]) < 0.15 and speeds[-1] > 0.2
        assert (np.maximum.accumulate(angles) - angles).max() < math.radians(0.5)
        loop.emg.fault = lambda block: None
        loop.run(0.26)
        assert "stale EMG" in loop.controller.fault.cause
