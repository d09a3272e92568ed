import math

import pytest
from support.observations import DEFAULTS, observed
from support.robots import in_both_directions, only, robot_of, sensing_torque

from myoexo.safety.gate import State
from myoexo.safety.monitors.force_witness import ForceWitnessMonitor

# The limb joint that each is, and the sign of its flexion.
LIMBS = {
    "shoulder_flexion": ("shoulder", 1),
    "elbow_flexion": ("elbow", 1),
    "axis_a": ("shoulder", -1),
    "axis_b": ("elbow", 1),
}
DOUBT_AND_MOBILITY = {"shoulder": (1.0, 0.2), "elbow": (0.5, 0.35)}  # N·m, and rad/s for each
FIRST_SPEED = 15 * 0.04  # rad/s, while none of the lead is spent
FREE = (-math.inf, math.inf)
FOR_GOOD = 1e9  # s; one such tick settles every filter
on_limb_joints = pytest.mark.parametrize("joint", LIMBS)


class Witness:
    """Torques and speeds are one limb joint's, flexion positive. The handle has long felt `felt`."""

    def __init__(self, joint, felt=0.0):
        self.joint, self.model, self.felt = joint, robot_of(joint), felt
        self.limb, self.sign = LIMBS[joint]
        self.monitor = ForceWitnessMonitor(self.model)
        self.tick(felt, FOR_GOOD, state=State.HOLDING)

    def tick(self, emg, elapsed=FOR_GOOD, speed=0.0, rest=0.0, **changes):
        fields = {
            "handle": only(self.joint, self.sign * self.felt),
            "setpoint_speeds": only(self.joint, self.sign * speed),
            "predicted": (emg, 0.0) if self.limb == "shoulder" else (0.0, emg),
            "neutral": (rest, 0.0) if self.limb == "shoulder" else (0.0, rest),
        }
        return self.monitor.check(observed(self.model, elapsed=elapsed, drives=(), **fields | changes))

    def allowed(self, sign):
        """The top speed in that direction."""
        return sign * self.monitor.allowed_speeds[self.limb == "elbow"][sign > 0]


@on_limb_joints
@in_both_directions
@pytest.mark.parametrize(
    ("errors", "limits"),
    [
        (None, {"shoulder": 10.6, "elbow": 8.0}),
        ({"shoulder": None, "elbow": 2.0}, {"shoulder": 10.6, "elbow": 11.0}),
        ({"shoulder": 0.0, "elbow": 0.0}, {"shoulder": 7.0, "elbow": 5.0}),
    ],
)
def test_the_limit_follows_the_wearers_calibration_error(joint, sign, errors, limits):
    witness = Witness(joint, felt=2.0)
    witness.monitor.expect(errors)
    limit = limits[witness.limb]
    assert witness.tick(2 + sign * (limit - 0.01)) is None
    cause = f"the EMG says {2 + sign * limit:.1f} N·m at the {witness.limb}, the handle 2.0 N·m"
    assert witness.tick(2 + sign * (limit + 0.01)) == ("disagreement", cause)


def test_twice_the_limit_trips_after_the_half_life_of_200_ms_smoothing():
    witness = Witness("axis_b")
    ticks = next(count for count in range(1, 300) if witness.tick(16.0, 0.001))
    assert ticks / 1000 == pytest.approx(0.2 * math.log(2), abs=0.002)


def test_the_limit_widens_by_half_the_share_that_the_handle_may_miss():
    witness = Witness("axis_b")
    assert witness.tick(8.79, handle_share=0.8) is None
    assert witness.tick(8.81, handle_share=0.8)


@on_limb_joints
def test_a_joint_that_the_emg_does_not_drive_is_not_watched(joint):
    witness = Witness(joint)
    witness.monitor.expect({"elbow" if witness.limb == "shoulder" else "shoulder": 1.0})
    assert witness.tick(50.0) is None and witness.monitor.allowed_speeds == [FREE, FREE]
    witness.monitor.expect({witness.limb: 1.0})
    assert witness.tick(50.0)


@pytest.mark.parametrize(
    "blind",
    [
        {"handle": ()},
        {"predicted": ()},
        {"handle_share": 0.5},
        {"settings": DEFAULTS.changed(force_witness=False)},
        *({"state": state} for state in State if state != "active"),
    ],
)
def test_without_both_witnesses_or_assistance_nothing_is_judged_or_slowed(blind):
    witness = Witness("axis_b")
    assert witness.tick(50.0)
    assert witness.tick(50.0, **blind) is None and witness.monitor.allowed_speeds == [FREE, FREE]


@on_limb_joints
@in_both_directions
def test_each_assistance_begins_without_old_doubt(joint, sign):
    witness = Witness(joint, felt=-sign * 2.0)
    witness.tick(sign * 3.0, speed=sign * 1.0)
    witness.tick(0.0, state=State.HOLDING)
    witness.tick(witness.felt, 0.001)
    assert witness.monitor.allowed_speeds == [FREE, FREE]
    witness.tick(sign * 3.0, 0.001)
    assert witness.allowed(sign) == pytest.approx(FIRST_SPEED)


@on_limb_joints
@in_both_directions
def test_emg_beyond_the_handles_doubt_slows_that_direction_to_what_the_handle_accounts_for(joint, sign):
    witness = Witness(joint, felt=sign * 2.0)
    doubt, mobility = DOUBT_AND_MOBILITY[witness.limb]
    witness.tick(sign * (2 + doubt - 0.01))
    assert witness.monitor.allowed_speeds == [FREE, FREE]
    witness.tick(sign * (2 + doubt + 0.01), 0.001, rest=sign * 0.4)
    assert witness.allowed(sign) == pytest.approx(mobility * (2 - 0.4 + doubt) + FIRST_SPEED)
    assert witness.allowed(-sign) == math.inf
    assert witness.monitor.allowed_speeds[witness.limb != "elbow"] == FREE


@in_both_directions
def test_doubt_outlasts_the_gap_until_its_mean_has_fallen(sign):
    witness = Witness("axis_b")
    witness.tick(sign * 2.0)
    ticks = next(n for n in range(1, 300) if not witness.tick(0.0, 0.002) and witness.allowed(sign) > 9)
    assert ticks * 0.002 == pytest.approx(0.2 * math.log(2 / 0.5), abs=0.004)


@on_limb_joints
@in_both_directions
def test_against_the_handle_the_arm_gets_two_degrees_and_is_never_driven_back(joint, sign):
    witness, speed, travel = Witness(joint, felt=-sign * 2.0), 0.0, 0.0
    for _ in range(40):
        witness.tick(sign * 2.0, 0.02, sign * speed)
        speed = min(witness.allowed(sign), 1.0)
        travel += speed * 0.02
    assert travel == pytest.approx(0.04, abs=1e-5)
    witness.tick(sign * 2.0, 0.02, sign * 1.0)
    assert witness.allowed(sign) == 0.0


@in_both_directions
def test_only_speed_beyond_what_the_handle_accounts_for_spends_the_lead(sign):
    witness = Witness("axis_b", felt=sign * 0.5)  # it accounts for 0.35 rad/s
    witness.tick(sign * 3.0, 0.1, sign * 0.55)
    assert witness.allowed(sign) == pytest.approx(0.35 + 15 * (0.04 - 0.02))


@in_both_directions
@pytest.mark.parametrize(("travel", "lead"), [(0.0, 0.01), (0.01, 0.02), (-0.01, 0.02), (0.2, 0.04)])
def test_travel_that_the_wearer_asked_for_earns_the_lead_back_and_no_more(sign, travel, lead):
    witness = Witness("axis_b", felt=-sign * 1.0)
    witness.tick(sign * 1.0, 0.02, sign * 1.5)
    witness.tick(witness.felt, 0.25, travel / 0.25)
    witness.tick(sign * 1.0, 0.001)
    assert witness.allowed(sign) == pytest.approx(15 * lead)


def test_a_new_witness_has_no_doubt():
    witness = Witness("axis_b")
    assert ForceWitnessMonitor(witness.model).allowed_speeds == [FREE, FREE]
    witness.monitor.expect(None)
    assert witness.tick(0.0, 0.001) is None and witness.monitor.allowed_speeds == [FREE, FREE]


@on_limb_joints
@in_both_directions
@pytest.mark.parametrize(("doubts", "left"), [(3.0, 1.0), (4.5, 0.5), (6.0, 0.0), (8.0, 0.0)])
def test_a_wide_gap_ends_the_benefit_of_the_doubt(joint, sign, doubts, left):
    witness = Witness(joint, felt=sign * 2.0)
    doubt, mobility = DOUBT_AND_MOBILITY[witness.limb]
    witness.tick(sign * (2 + doubts * doubt))
    assert witness.allowed(sign) == pytest.approx(mobility * (2 + left * doubt) + FIRST_SPEED)


@in_both_directions
@pytest.mark.parametrize(("ticks", "discounted"), [(1, 0.99), (50, 0.5), (120, 0.0)])
def test_a_push_that_kept_the_arm_still_accounts_for_no_movement_and_fades(sign, ticks, discounted):
    witness = Witness("axis_b", felt=sign * 4.0)
    witness.tick(sign * 3.0)
    for _ in range(ticks):
        witness.tick(sign * 5.4, 0.01)
    assert witness.allowed(sign) == pytest.approx(0.35 * (4 - discounted + 0.5) + FIRST_SPEED)


@in_both_directions
@pytest.mark.parametrize("how", ["a hold", "a new profile"])
def test_such_a_push_is_forgotten(sign, how):
    witness = Witness("axis_b", felt=sign * 4.0)
    witness.tick(sign * 3.0)
    if how == "a hold":
        witness.tick(0.0, state=State.HOLDING)
    else:
        witness.monitor.expect(None)
    witness.tick(sign * 5.4, 0.01)
    assert witness.allowed(sign) == pytest.approx(0.35 * (4 + 0.5) + FIRST_SPEED)


def test_with_the_input_force_the_emg_is_nobodys_concern():
    witness = Witness("axis_b")
    assert witness.tick(50.0)
    assert witness.tick(50.0, input="force") is None
    assert witness.monitor.allowed_speeds == [FREE, FREE]
    assert witness.tick(7.9, 0.001) is None


@on_limb_joints
@in_both_directions
def test_with_both_only_a_quick_change_of_the_emg_is_restrained(joint, sign):
    witness = Witness(joint)
    witness.tick(sign * 6.0, input="both")
    assert witness.monitor.allowed_speeds == [FREE, FREE]
    doubt, mobility = DOUBT_AND_MOBILITY[witness.limb]
    witness.tick(sign * (6.0 - 1.1 * doubt), 0.0, input="both")
    assert (witness.allowed(-sign), witness.allowed(sign)) == pytest.approx(
        (FIRST_SPEED + mobility * doubt, math.inf)
    )


@pytest.mark.parametrize(("drives", "limit"), [((), 8.0), ([0.0, 0.0], 20.0)])
def test_with_both_the_limit_is_wider_only_where_the_motors_witness_the_handle(drives, limit):
    model = robot_of("axis_b")

    def fault(emg, source="both"):
        fields = {"handle": [0.0, 0.0], "predicted": (0.0, emg), "drives": drives, "input": source}
        return ForceWitnessMonitor(model).check(observed(model, elapsed=FOR_GOOD, **fields))

    assert fault(limit - 0.01) is None and fault(limit + 0.01) and fault(8.01, "emg")


@pytest.mark.parametrize(("neutral", "is_stopped"), [((-6.0, 0.0), True), ((0.0, 0.0), False)])
def test_an_upright_forearm_rides_no_further_than_the_supported_arm_that_it_belongs_to(neutral, is_stopped):
    witness = Witness("axis_b")
    witness.tick(1.2, neutral=neutral)
    witness.tick(1.2, 0.1, speed=1.0, neutral=neutral)
    assert witness.allowed(1) == pytest.approx(0.0 if is_stopped else 0.35 * 0.5)


def test_an_elbow_robot_is_judged_by_the_elbow_alone_and_names_its_sensor():
    model = sensing_torque("elbow")
    monitor = ForceWitnessMonitor(model)
    seen = observed(model, elapsed=FOR_GOOD, drives=(), handle=[1.0], predicted=(50.0, 1.0))
    assert monitor.check(seen) is None and monitor.allowed_speeds == [FREE, FREE]
    seen.predicted = (0.0, 10.0)
    assert monitor.check(seen).cause == "the EMG says 10.0 N·m at the elbow, the sensor 1.0 N·m"
