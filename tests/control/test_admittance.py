import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.control.admittance import Admittance, AdmittanceSettings
from myoexo.errors import MyoexoError

DT = 0.005


class Rig:
    """One joint, whose arm follows the reference unless it is blocked."""

    def __init__(self, joint="elbow", limits=(0.0, 2.0), angle=1.0, **settings):
        self.admittance = Admittance({joint: limits}, AdmittanceSettings(**{"fade_in": 0.01, **settings}))
        self.now, self.angle, self.blocked = 0.0, angle, False
        self.run(0.02)

    def run(self, seconds, muscle=0.0, weight=0.0, dt=DT, **options):
        """The (steps, 2) reference angles and speeds."""
        rows = []
        for _ in range(round(seconds / dt)):
            self.now += dt
            torque = muscle() if callable(muscle) else muscle
            inputs = np.array([[torque], [weight], [self.angle]])
            self.reference = self.admittance.step(self.now, *inputs, **options)
            if not self.blocked:
                self.angle = self.reference.angles[0]
            rows.append((self.reference.angles[0], self.reference.speeds[0]))
        return np.array(rows)


@pytest.mark.parametrize("dt", [0.001, 0.005, 0.02])
def test_a_torque_step_gives_the_closed_form_at_any_time_step(dt):
    rig = Rig(damping=4.0, inertia=0.5, dead_band=0.5)
    angle, speed = rig.run(1.0, 2.5, dt=dt).T
    time, lag = dt * np.arange(1, len(angle) + 1), 0.5 / 4.0
    assert speed == pytest.approx(0.5 * (1 - np.exp(-time / lag)), abs=1e-9)
    assert angle == pytest.approx(1 + 0.5 * (time - lag * (1 - np.exp(-time / lag))), abs=2e-4)


@pytest.mark.parametrize(
    ("source", "gain", "lag"), [("emg", 3, 0.05), ("force", 3, 0.15), ("both", 2, 0.1), ("force", 0.5, 0.05)]
)
def test_where_the_handle_closes_the_loop_more_gain_brings_more_inertia(source, gain, lag):
    speed = Rig(input=source, gain=gain, dead_band=0.0).run(0.3, 1.0 / gain)[:, 1]
    assert speed == pytest.approx(0.25 * (1 - np.exp(-DT * np.arange(1, 61) / lag)), abs=1e-9)


def test_uneven_steps_give_the_same_path():
    even, uneven = Rig(), Rig()
    even.run(1.0, 3.0)
    steps = np.random.default_rng(0).dirichlet(np.ones(150))
    for dt in steps:
        uneven.run(dt, 3.0, dt=dt)
    assert uneven.angle == pytest.approx(even.angle, abs=1e-3)


@pytest.mark.parametrize(
    ("joint", "gain", "support", "speed"),
    [
        ("elbow", 1, 0, -0.1),
        ("elbow", 2, 0, 0.3),
        ("elbow", 1, 0.75, 0.3),
        ("elbow", 1, 0.2, 0.0),
        ("shoulder", 2, 0, 0.1),
    ],
)
def test_the_input_is_gain_times_muscle_less_the_unsupported_weight(joint, gain, support, speed):
    rig = Rig(joint, gain=gain, support=support, damping=10.0, dead_band=1.0, shoulder_scale=2.0)
    assert rig.run(0.8, muscle=6.0, weight=8.0)[-1, 1] == pytest.approx(speed, abs=1e-6)


def test_resting_noise_and_bias_cause_no_drift():
    rig, noise = Rig(), np.random.default_rng(0)
    angles = rig.run(60.0, lambda: 0.15 + noise.normal(0, 0.1), dt=0.02)[:, 0]
    assert np.ptp(angles) < math.radians(0.2)


def test_a_limit_is_met_smoothly_and_left_at_once():
    rig = Rig(limits=(0.0, 1.3))
    angles, speeds = rig.run(5.0, 50.0).T
    assert angles.max() == pytest.approx(1.3, abs=1e-4) and angles.max() <= 1.3
    assert speeds.max() == pytest.approx(0.8, abs=1e-3)
    assert np.abs(np.diff(speeds)).max() <= 12.0 * DT * 1.001
    assert rig.run(0.1, -3.0)[-1, 0] < 1.29


def test_the_reference_does_not_run_away_from_a_blocked_arm():
    rig = Rig(max_lead=0.07)
    rig.blocked = True
    assert rig.run(5.0, 20.0)[-1] == pytest.approx([1.07, 0.0], abs=1e-4)
    rig.blocked = False
    assert rig.run(1.0)[:, 0].max() < 1.071


def test_an_arm_that_is_pushed_away_does_not_drag_the_reference():
    rig = Rig()
    rig.blocked, rig.angle = True, 0.7
    assert (rig.run(1.0)[:, 0] == 1.0).all()


def test_outside_the_range_the_only_way_is_back_in():
    rig = Rig(limits=(0.0, 0.8))
    assert (rig.run(0.5, 5.0)[:, 0] == 1.0).all()
    angles = rig.run(1.0, -3.0)[:, 0]
    assert angles[-1] < 0.8 and np.abs(np.diff(angles)).max() < 0.8 * DT


@pytest.mark.parametrize(
    "bad",
    [{"age": 0.11}, {"age": math.nan}, {"muscle": math.nan}, {"muscle": math.inf}, {"weight": -math.inf}],
)
def test_stale_or_non_finite_input_holds_instead_of_sinking(bad):
    rig = Rig()
    rig.run(0.3, 20.0, 5.0)
    before = rig.angle
    angles, speeds = rig.run(2.0, **{"muscle": 0.0, "weight": 5.0, **bad}).T
    assert rig.reference.holding and speeds[-1] == 0.0
    assert before <= angles.min() and angles.max() <= before + 0.8**2 / (2 * 12.0) + 1e-3


def test_a_pause_in_the_calls_is_not_integrated():
    rig = Rig()
    rig.run(0.3, 20.0)
    before = rig.angle
    rig.blocked, rig.angle = True, before - 0.02
    assert rig.run(1.5, 20.0, dt=1.5)[-1].tolist() == [before, 0.0]


def test_after_a_short_pause_it_goes_on_from_where_the_arm_ran_to():
    rig = Rig()
    rig.run(0.3, 20.0)
    rig.blocked, rig.angle = True, rig.angle + 0.03
    assert rig.run(0.12, 20.0, dt=0.12)[-1].tolist() == [rig.angle, 0.0]


@pytest.mark.parametrize(
    "change",
    [{"gain": 5}, {"gain": 0}, {"support": 1}, {"damping": 0.5}, {"damping": 50}, {"inertia": 0.02},
     {"inertia": 10}, {"dead_band": 10}, {"shoulder_scale": 10}, {"max_speed": 0.05}],
)  # fmt: skip
def test_any_gain_may_change_mid_motion_without_a_step(change):
    rig = Rig("shoulder", limits=(-20.0, 20.0))
    steady = rig.run(1.0, 8.0, 4.0)[-1, 1]
    rig.admittance.settings = rig.admittance.settings.changed(**change)
    speeds = rig.run(4.0, 8.0, 4.0)[:, 1]
    assert abs(speeds[0] - steady) < 0.02
    assert np.abs(np.diff(speeds, 2)).max() < 0.02
    fresh = Rig("shoulder", limits=(-20.0, 20.0), **change)
    assert speeds[-1] == pytest.approx(fresh.run(15.0, 8.0, 4.0, dt=0.05)[-1, 1], abs=1e-3)


def test_disable_move_the_arm_and_enable_gives_no_jump():
    rig = Rig(fade_in=1.0)
    rig.run(1.2, 5.0)
    rig.blocked = True
    rig.run(DT, 5.0, active=False)
    rig.angle = 0.4
    rig.blocked = False
    angles, speeds = rig.run(0.3, 5.0).T
    assert (angles[0], speeds[0]) == (0.4, 0.0)
    assert 0 < speeds[-1] < 0.3 * 5.0 / 4.0


def test_there_is_no_reference_until_the_angles_are_known():
    admittance = Admittance({"elbow": (0.0, 2.0)})
    assert admittance.step(0.0, np.ones(1), np.ones(1), np.array([math.nan])) is None
    assert admittance.step(DT, np.ones(1), np.ones(1), np.array([0.5])).angles.tolist() == [0.5]


def test_mistakes_are_named():
    with pytest.raises(MyoexoError, match="range of elbow"):
        Admittance({"elbow": (1.0, math.nan)})
    with pytest.raises(MyoexoError, match="each of elbow"):
        Admittance({"elbow": (0.0, 2.0)}).step(0.0, np.zeros(2), np.zeros(2), np.zeros(2))


anything = st.floats() | st.floats(-30, 30)
events = st.tuples(
    st.floats(-0.01, 0.15) | st.just(math.nan),
    anything,
    anything,
    st.floats(-0.05, 0.05) | st.just(math.nan),
    st.fixed_dictionaries({}, optional={"gain": st.floats(0, 5), "inertia": st.floats(0.02, 10)}),
)


@given(st.lists(events, max_size=40))
def test_no_input_takes_the_reference_past_its_range_or_speed(sequence):
    admittance = Admittance({"elbow": (0.95, 1.05)}, AdmittanceSettings(fade_in=0.01))
    now, angle = 0.0, 1.0
    admittance.step(now, np.zeros(1), np.zeros(1), np.array([angle]))
    for dt, muscle, weight, deflection, change in sequence:
        admittance.settings = admittance.settings.changed(**change)
        measured = np.clip([angle + deflection], 0.95, 1.05)
        reference = admittance.step(now + dt, np.array([muscle]), np.array([weight]), measured)
        now += dt if math.isfinite(dt) else 0.0
        assert 0.95 <= reference.angles[0] <= 1.05 and abs(reference.speeds[0]) <= 0.8 + 1e-9
        assert abs(reference.angles[0] - angle) <= 0.8 * (min(dt, 0.11) if dt >= 0 else 0.0) + 1e-9
        if dt > 0.11:  # after a pause it can only join the arm
            assert not abs(reference.angles[0] - measured[0]) > abs(angle - measured[0])
        angle = reference.angles[0]


def test_a_new_input_takes_over_without_braking_and_a_new_range_keeps_the_reference_where_it_is():
    admittance = Admittance({"elbow": (0.0, 3.0)}, AdmittanceSettings(max_lead=0.5))
    angle, speeds = np.array([1.0]), []
    for tick in range(600):
        if tick == 300:
            admittance.settings = admittance.settings.changed(input="force")
            admittance.set_range([(0.4, 3.0)])
        reference = admittance.step(tick / 200, np.array([2.0]), np.zeros(1), angle)
        angle = reference.angles
        speeds.append(reference.speeds[0])
    assert (speeds[299], speeds[-1]) == pytest.approx((0.4, 0.4), abs=1e-4)
    assert speeds[300:] == pytest.approx([0.4] * 300, abs=1e-4)
    with pytest.raises(MyoexoError, match="one range for each of elbow"):
        admittance.set_range([(0, 1), (0, 1)])


@pytest.mark.parametrize("is_stale", [False, True])
def test_the_old_inputs_torque_glides_into_the_new_ones_unless_it_was_lost(is_stale):
    rig = Rig(dead_band=0.0, inertia=0.02, damping=50.0, fade_in=0.01)
    rig.run(1.0, 5.0)
    rig.run(DT, 5.0, age=float(is_stale))
    rig.admittance.settings = rig.admittance.settings.changed(input="force")
    speeds = rig.run(0.6, -5.0)[2:, 1]
    earlier = np.exp(-DT * np.arange(3, 121) / 0.15)
    assert speeds == pytest.approx(0.1 * earlier * (not is_stale) - 0.1 * (1 - earlier), abs=1e-4)


@pytest.mark.parametrize("kind", [list, tuple, np.array])
def test_inputs_may_be_any_sequence_of_numbers(kind):
    admittance = Admittance({"elbow": (0, 2)}, AdmittanceSettings(fade_in=0.01, dead_band=0.0))
    for tick in range(200):
        reference = admittance.step(tick * DT, kind([1]), kind([0]), kind([1 + 0.25 * tick * DT]))
    assert reference.speeds == pytest.approx([1 / 4.0])


@pytest.mark.parametrize("wrong", [1.0, None, [], [1.0, 2.0], [[1.0]], np.ones((1, 1)), ["a"], {"elbow": 1}])
def test_inputs_of_another_shape_are_refused_with_the_joints(wrong):
    for inputs in ([wrong, [0.0], [1.0]], [wrong] * 3):
        with pytest.raises(MyoexoError, match="one torque and angle for each of elbow"):
            Admittance({"elbow": (0, 2)}).step(0.0, *inputs)
