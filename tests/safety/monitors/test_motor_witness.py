import math

import pytest
from support.observations import DEFAULTS, observed
from support.robots import in_both_directions, only, robot_of, sensing_torque

from myoexo.safety.gate import State
from myoexo.safety.monitors.motor_witness import MotorWitnessMonitor

LIMBS = {
    "shoulder_flexion": ("shoulder", 1),
    "elbow_flexion": ("elbow", 1),
    "axis_a": ("shoulder", -1),
    "axis_b": ("elbow", 1),
}
DOUBT_MOBILITY_AND_LIMIT = {"shoulder": (1.0, 0.2, 5.0), "elbow": (0.5, 0.35, 3.0)}
FIRST_SPEED = 15 * 0.04  # rad/s, while none of the lead is spent
FREE = (-math.inf, math.inf)
FOR_GOOD = 1e9  # s; one such tick settles every filter
on_limb_joints = pytest.mark.parametrize("joint", LIMBS)


class Witness:
    """Torques and speeds are one limb joint's, flexion positive."""

    def __init__(self, joint):
        self.joint, self.model = joint, robot_of(joint)
        self.limb, self.sign = LIMBS[joint]
        self.doubt, self.mobility, self.limit = DOUBT_MOBILITY_AND_LIMIT[self.limb]
        self.monitor = MotorWitnessMonitor(self.model)

    def tick(self, handle, wearer, elapsed=FOR_GOOD, weight=0.0, speed=0.0, rest=0.0, **changes):
        """The motors resist `wearer` beyond the `weight` of the robot's URDF."""
        joint, sign = self.joint, self.sign
        fields = {
            "input": "force",
            "handle": only(joint, sign * handle),
            "drives": only(joint, -sign * wearer),
            "torques": only(joint, sign * (weight - wearer)),
            "setpoint_speeds": only(joint, sign * speed),
            "neutral": (rest, 0.0) if self.limb == "shoulder" else (0.0, rest),
        }
        return self.monitor.check(observed(self.model, elapsed=elapsed, **fields | changes))

    def run(self, seconds, *torques, **options):
        return [self.tick(*torques, 0.02, **options) for _ in range(round(seconds / 0.02))][-1]

    def allowed(self, sign):
        return sign * self.monitor.allowed_speeds[self.limb == "elbow"][sign > 0]

    def mass_error(self, weight):
        """As learnt so far: the motors' word is in the fault's cause."""
        self.tick(0.0, 0.0, weight=0.0, state=State.HOLDING)
        self.tick(1e3, 0.0)
        cause = self.tick(1e3, 0.0, 0.0, weight=1e3 * weight).cause
        return float(cause.split()[-2]) / (1e3 * weight)


@on_limb_joints
@in_both_directions
@pytest.mark.parametrize("source", ["force", "both"])
@pytest.mark.parametrize("margin", [1.0, 4.0])
def test_a_handle_that_the_motors_contradict_trips(joint, sign, source, margin):
    witness = Witness(joint)
    limit = witness.limit + margin - 1
    options = {"input": source, "settings": DEFAULTS.changed(stiction_margin=margin)}
    assert witness.tick(2 + sign * (limit - 0.01), 2.0, **options) is None
    cause = f"the handle says {2 + sign * limit:.1f} N·m at the {witness.limb}, the motors 2.0 N·m"
    assert witness.tick(2 + sign * (limit + 0.01), 2.0, **options) == ("force-sensor", cause)


@pytest.mark.parametrize(
    "changes",
    [
        {"input": "emg"},
        {"handle": ()},
        {"drives": ()},
        {"settings": DEFAULTS.changed(force_witness=False)},
        {"state": State.HOLDING},
    ],
)
def test_it_judges_only_a_handle_that_drives_the_arm_on_motors_that_tell(changes):
    witness = Witness("axis_b")
    assert witness.monitor.allowed_speeds == [FREE, FREE]
    assert witness.tick(50.0, 0.0) and witness.allowed(1) < 1
    seen = {"input": "force", "handle": [50.0, 50.0]} | changes
    assert witness.monitor.check(observed(witness.model, elapsed=FOR_GOOD, **seen)) is None
    assert witness.monitor.allowed_speeds == [FREE, FREE]


@pytest.mark.parametrize("has_held", [False, True])
@pytest.mark.parametrize("excess", [-0.01, 0.01])
def test_the_gap_grows_from_nothing_with_a_time_constant(has_held, excess):
    witness = Witness("axis_b")
    if has_held:
        witness.tick(0.0, 0.0, state=State.HOLDING)
    # In a tick of 0.2 s, two thirds of a step pass the torque's smoothing, and half of that the gap's.
    assert bool(witness.tick(3 * (witness.limit + excess), 0.0, 0.2)) == (excess > 0)


@on_limb_joints
def test_a_hold_forgets_the_gap(joint):
    witness = Witness(joint)
    assert witness.tick(50.0, 0.0)
    witness.tick(50.0, 0.0, state=State.HOLDING)
    assert witness.tick(50.0, 0.0, 0.001) is None


@on_limb_joints
@in_both_directions
def test_beyond_its_doubt_the_joint_may_go_only_as_the_motors_bear_out(joint, sign):
    witness = Witness(joint)
    witness.tick(sign * (3 + 0.99 * witness.doubt), sign * 3.0)
    assert witness.monitor.allowed_speeds == [FREE, FREE]
    witness.tick(sign * (3 + 1.01 * witness.doubt), sign * 3.0, rest=sign * 1.0)
    assert witness.allowed(sign) == pytest.approx(FIRST_SPEED + witness.mobility * (2 + 0.99 * witness.doubt))
    assert witness.allowed(-sign) == math.inf
    witness.tick(sign * (3 + 2 * witness.doubt), sign * 3.0, rest=sign * 1.0)
    assert witness.allowed(sign) == pytest.approx(FIRST_SPEED + witness.mobility * 2)


@on_limb_joints
@in_both_directions
@pytest.mark.parametrize(("support", "left"), [(5.0, 2.5), (2.2, 0.0), (0.0, None), (-2.2, None)])
@pytest.mark.parametrize("push", [1.1, 3.0])
def test_what_is_learnt_may_be_the_arm_on_the_cuffs_so_it_comes_off_the_support(
    joint, sign, support, left, push
):
    witness = Witness(joint)
    witness.run(40, 0.0, -sign * 2.5, weight=10.0, state=State.HOLDING)
    assert witness.run(3, sign * push, sign * (push - 2.5), weight=10.0, rest=-sign * support) is None
    if left is None:
        assert witness.monitor.allowed_speeds == [FREE, FREE]
    else:
        assert witness.allowed(sign) == pytest.approx(
            FIRST_SPEED + witness.mobility * (push + left), abs=0.005
        )


@on_limb_joints
@pytest.mark.parametrize(
    ("beyond", "rest", "rides"),
    [(0.9, -9.0, False), (1.1, -9.0, True), (-1.1, -9.0, True), (1.1, -0.4, False)],
)
def test_only_a_gap_beyond_the_learnt_mass_makes_a_supported_arm_ride(joint, beyond, rest, rides):
    witness = Witness(joint)
    witness.run(40, 0.0, -2.5, weight=10.0, state=State.HOLDING)
    wearer = rest + 0.2 - 2.5 * (rest > -1)
    torques, options = (wearer + 2.5 + beyond * witness.doubt, wearer), {"weight": 10.0, "rest": rest}
    witness.run(1.5, *torques, speed=0.1, **options)
    assert any(each.restraint.is_riding for each in witness.monitor._joints) == rides


@on_limb_joints
@in_both_directions
def test_nothing_comes_off_while_the_wearer_moves_against_the_support(joint, sign):
    witness = Witness(joint)
    witness.run(40, 0.0, -sign * 2.5, weight=10.0, state=State.HOLDING)
    witness.run(3, -sign * 5.2, -sign * 7.7, weight=10.0, rest=-sign * 5.0)
    assert witness.monitor.allowed_speeds == [FREE, FREE]


@on_limb_joints
@in_both_directions
@pytest.mark.parametrize(
    ("handle", "gap", "seconds", "has_let_go"),
    [(0.95, 2.2, 0.52, True), (-0.95, 2.2, 0.52, True), (0.0, 2.2, 0.48, False), (1.05, 2.2, 3, False),
     (-1.05, 2.2, 3, False), (0.0, 1.05, 0.52, True), (0.0, 0.95, 3, False), (0.9, 0.0, 3, False)],
)  # fmt: skip
def test_the_motors_vouch_for_nothing_once_the_wearer_has_let_go(
    joint, sign, handle, gap, seconds, has_let_go
):
    witness = Witness(joint)
    torques = (sign * handle * witness.doubt, sign * (handle - gap) * witness.doubt)
    witness.tick(torques[0], torques[0])
    witness.tick(torques[0], torques[0] + 1000 * (torques[1] - torques[0]), 0.1 / 999)  # past the smoothing
    witness.run(seconds, *torques, rest=-sign * 9.0)
    assert (witness.allowed(sign) < FIRST_SPEED + 0.2) == has_let_go


@on_limb_joints
def test_letting_go_lasts_until_the_handle_is_loaded_and_needs_support(joint):
    witness = Witness(joint)
    witness.tick(0.0, -2.5, rest=-9.0, state=State.HOLDING)
    witness.tick(0.0, 0.0, rest=-9.0)
    assert witness.allowed(1) == pytest.approx(FIRST_SPEED)
    witness.tick(0.9 * witness.doubt, 0.9 * witness.doubt, rest=-0.4)
    assert witness.monitor.allowed_speeds == [FREE, FREE]
    witness.tick(-2.0, -2.0, rest=-9.0)
    witness.tick(0.0, 0.0, rest=-9.0)
    assert witness.monitor.allowed_speeds == [FREE, FREE]


@on_limb_joints
@pytest.mark.parametrize("excess", [-0.05, 0.05])
def test_a_push_must_pass_the_joints_friction_or_the_ride_ends_and_nothing_is_learnt(joint, excess):
    witness = Witness(joint)
    friction = {"shoulder_flexion": 0.8, "elbow_flexion": 0.5, "axis_a": 1.0, "axis_b": 0.6}[joint]
    wearer = witness.doubt + friction + excess - 9.0
    witness.tick(wearer + 2.5, wearer, rest=-9.0)
    witness.run(1, wearer + 2.5, wearer, rest=-9.0, speed=0.1)
    witness.tick(wearer + 2.5, wearer, 0.1, rest=-9.0, weight=5.0)
    assert (witness.allowed(1) > 0.4) == (witness.mass_error(1.0) > 0.01) == (excess > 0)


@on_limb_joints
@in_both_directions
def test_travel_that_only_the_handle_asks_for_spends_the_lead(joint, sign):
    witness = Witness(joint)
    witness.tick(sign * 2.5, 0.0, rest=sign * 9.0)
    witness.tick(sign * 2.5, 0.0, 0.1, speed=sign * 0.2, rest=sign * 9.0)
    assert witness.allowed(sign) == pytest.approx(FIRST_SPEED / 2)
    witness.tick(sign * 2.5, 0.0, state=State.HOLDING)
    witness.tick(sign * 2.5, 0.0, rest=sign * 9.0)
    assert witness.allowed(sign) == pytest.approx(FIRST_SPEED)


@pytest.mark.parametrize(("share", "taken_as"), [(0.8, 0.8), (0.5, 0.5), (0.02, 0.5)])
def test_on_a_straighter_arm_the_handle_stands_for_more_than_it_feels(share, taken_as):
    witness = Witness("axis_b")
    assert witness.tick(taken_as * 20, 20.0, handle_share=share) is None
    assert witness.monitor.allowed_speeds == [FREE, FREE]
    witness.tick(taken_as * 4, 3.0, handle_share=share, rest=taken_as * 2)
    assert witness.allowed(1) == pytest.approx(FIRST_SPEED + 0.35 * (3 - 2))


@on_limb_joints
@pytest.mark.parametrize(("true", "learnt"), [(0.2, 0.2), (-0.2, -0.2), (0.6, 0.3), (-0.6, -0.3)])
def test_the_robots_mass_error_is_learnt_in_any_state_up_to_a_bound(joint, true, learnt):
    witness = Witness(joint)
    witness.run(20, 1.0, 1.0 - true * 4, weight=4.0, state=State.HOLDING)
    assert witness.mass_error(4.0) == pytest.approx(learnt, abs=0.02)


@in_both_directions
@pytest.mark.parametrize(("gap", "counted"), [(0.2, 0.2), (4.0, 0.5)])
def test_one_moment_teaches_by_least_squares_and_a_wide_gap_counts_as_the_doubt(gap, counted, sign):
    witness = Witness("axis_b")
    witness.tick(sign * gap, 0.0)
    witness.tick(sign * gap, 0.0, 0.25, weight=2.0)
    assert witness.mass_error(1.0) == pytest.approx(sign * counted * 2 * 0.25 / (1 + 2**2 * 0.25), abs=1e-3)


def test_after_minutes_of_sound_use_an_offset_is_learnt_by_its_doubt_in_a_minute():
    witness = Witness("axis_b")
    for _ in range(600):
        witness.tick(0.0, 0.0, 1.0, weight=10.0)
    witness.run(30, 2.0, 0.0, weight=10.0)
    assert 10 * witness.mass_error(1.0) == pytest.approx(0.5 * 30 / 60, rel=0.02)


@on_limb_joints
def test_an_arm_that_has_let_go_gets_no_lasting_benefit_even_if_its_load_is_learnt(joint):
    witness = Witness(joint)
    load, rest = -1.5 * witness.doubt, -1.4 * witness.doubt
    witness.run(40, 0.0, load, weight=10.0, state=State.HOLDING)
    witness.run(2, 0.0, load, weight=10.0, rest=rest, speed=0.1)
    assert witness.allowed(1) == 0


@on_limb_joints
def test_a_moments_load_on_the_motors_starts_the_time_for_letting_go(joint):
    witness = Witness(joint)
    witness.tick(0.0, -4 * witness.doubt, 0.1, rest=-9.0)
    witness.run(0.6, 0.0, 0.0, rest=-9.0)
    assert witness.allowed(1) == pytest.approx(FIRST_SPEED)


def test_an_elbow_robot_is_judged_by_the_elbow_alone_and_names_its_sensor():
    model = sensing_torque("elbow")
    monitor = MotorWitnessMonitor(model)
    fault = monitor.check(observed(model, elapsed=FOR_GOOD, input="force", handle=[4.0]))
    assert fault.cause == "the sensor says 4.0 N·m at the elbow, the motors 0.0 N·m"
    assert monitor.allowed_speeds[0] == FREE != monitor.allowed_speeds[1]
