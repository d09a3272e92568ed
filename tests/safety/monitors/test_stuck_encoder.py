"""Most cases use the exoskeleton's elbow, which at rest withstands 4 N·m: twice its dry friction of 0.5,
the margin of 1, and 2 for an obstacle of 1,000 N·m/rad within one count of 0.002 rad."""

import copy
import math

import pytest
from support.observations import DEFAULTS, observed
from support.robots import JOINTS, in_both_directions, on_every_joint, only, robot_of

from myoexo.safety.monitors.stuck_encoder import StuckEncoderMonitor

# From the URDFs: inertia in the home pose, viscous and dry friction.
MECHANICS = {
    "shoulder_abduction": (0.429, 10, 0.8),
    "shoulder_flexion": (0.580, 12, 0.8),
    "shoulder_rotation": (0.120, 4, 0.4),
    "elbow_flexion": (0.109, 8, 0.5),
    "axis_b": (0.089, 6, 0.6),
    "axis_a": (0.455, 9, 1.0),
}


class Encoder:
    """One joint's readings. `torque` is the motor's, or on a position robot the error in radians."""

    def __init__(self, joint="elbow_flexion", torque=0.0, command="effort", angle=0.25, **changes):
        self.joint, self.slot, self.angle, self.fault = joint, JOINTS[joint][1], angle, None
        self.others = (0.0, 0.0)  # the other joints' angle and torque
        self._field = "drives" if command == "effort" else "errors"
        self.monitor = StuckEncoderMonitor(robot_of(joint, command))
        self.seen = observed(robot_of(joint), measured_at=7.0, **changes)
        self.read(torque)

    def read(self, torque, ticks=1, step=0.0, speed=0.0, tick=0.001):
        """The seconds until a fault, or None. The angle changes by `step` with each reading."""
        seen = self.seen
        seen.speeds = only(self.joint, speed)
        setattr(seen, self._field, only(self.joint, torque, self.others[1]))
        for count in range(1, ticks + 1):
            self.angle += step
            seen.measured_at, seen.angles = (
                seen.measured_at + tick,
                only(self.joint, self.angle, self.others[0]),
            )
            if fault := self.monitor.check(seen):
                self.fault = fault
                return count * tick
        return None

    def moves(self, step):
        """Whether a step without torque counts as a new angle."""
        self.read(0.0, step=step)
        assert not any(
            self.monitor.has_moved[slot] for slot in range(len(self.seen.angles)) if slot != self.slot
        )
        return self.monitor.has_moved[self.slot]

    def jitter(self, *steps, torque=0.0):
        for step in steps:
            self.read(torque, step=step)

    def trips_at(self, torque):
        return self.read(torque, 40, tick=0.01) is not None


def assert_withstands(prepare, most, sign):
    """`prepare` makes an encoder, which is then still under a little less and a little more torque."""
    assert not prepare().trips_at(sign * (most - 0.04))
    assert prepare().trips_at(sign * (most + 0.04))


def time_to_travel(joint, torque):
    """Of 0.02 rad from rest, by M v̇ + B v = torque."""
    inertia, viscosity, _ = MECHANICS[joint]
    lag, times = inertia / viscosity, (count / 5000 for count in range(5000))
    return next(t for t in times if torque / viscosity * (t - lag * (1 - math.exp(-t / lag))) > 0.02)


@on_every_joint
@in_both_directions
def test_a_still_joint_is_found_once_added_torque_must_have_moved_it(joint, sign):
    friction = 2 * MECHANICS[joint][2]
    assert not Encoder(joint, 3.0).trips_at(3 + sign * (friction + 2.99))
    encoder = Encoder(joint, 3.0)
    time = encoder.read(3 + sign * (friction + 3.01), 200)
    assert time == pytest.approx(time_to_travel(joint, 3.01), abs=0.0015)
    assert encoder.fault == ("encoder", f"{joint} reads as still under a torque that must move it")


@pytest.mark.parametrize("joint", ["shoulder_flexion", "axis_b"])
@in_both_directions
def test_a_servo_is_judged_by_its_error_as_a_spring_with_play(joint, sign):
    assert not Encoder(joint, command="position").trips_at(sign * 0.0319)
    time = Encoder(joint, command="position").read(sign * 0.0321, 200)
    assert time == pytest.approx(time_to_travel(joint, 250 * (0.0321 - 0.02)), abs=0.0015)


def test_however_large_the_torque_its_answer_is_given_45_ms():
    assert Encoder().read(90.0, 99, tick=0.002) == pytest.approx(0.046)


def test_the_margin_is_the_setting():
    assert_withstands(lambda: Encoder(settings=DEFAULTS.changed(stiction_margin=10)), 13, 1)


@in_both_directions
def test_torque_that_the_wearer_opposes_on_the_handle_is_in_balance(sign):
    def pushed():
        encoder = Encoder(handle=only("elbow_flexion", 0))
        encoder.seen.handle = only("elbow_flexion", -sign * 20)
        return encoder

    assert_withstands(pushed, 24, sign)


@in_both_directions
@pytest.mark.parametrize(("step", "most"), [(0.01, 4.0), (0.001, 3.0), (-0.001, 3.0), (0.0001, 2.4)])
def test_a_finer_encoder_hides_less(step, most, sign):
    def stepped():
        encoder = Encoder()
        encoder.read(0.0, step=step)
        encoder.read(0.0, step=0.01)
        return encoder

    assert_withstands(stepped, most, sign)


@in_both_directions
def test_a_moving_joint_is_never_stuck(sign):
    encoder = Encoder()
    assert not any(encoder.read(sign * torque, 2, step=sign * 0.002) for torque in range(90))


@in_both_directions
def test_a_reading_that_flickers_by_a_count_is_still(sign):
    def flickered():
        encoder = Encoder()
        encoder.read(0.0, step=sign * 2**-10)
        encoder.read(0.0, step=-sign * 2**-10)
        return encoder

    assert_withstands(flickered, 2 + 3 * 1000 * 2**-10, sign)
    encoder = flickered()
    assert any(encoder.read(9.0, step=sign * 2**-10 * (-1) ** count) for count in range(50))


@in_both_directions
@pytest.mark.parametrize(("back", "is_new"), [(1.4, False), (1.6, True)])
def test_a_reading_is_new_from_one_and_a_half_counts_back(sign, back, is_new):
    encoder = Encoder()
    encoder.read(0.0, 5, step=sign * 0.002)
    assert encoder.read(0.0, step=-sign * back * 0.002) is None
    assert encoder.trips_at(4.1) is is_new  # a reading that only flickers may hide more


@in_both_directions
@pytest.mark.parametrize("step", [0.0005, -0.0005])
def test_a_new_angle_explains_no_more_than_the_hardest_obstacle_would_take(step, sign):
    for torque, trips in ((12.45, False), (12.55, True)):  # 10 N·m for the step, and 2.5 at rest
        encoder = Encoder()
        encoder.read(sign * torque)
        encoder.read(sign * torque, step=step)
        assert encoder.trips_at(sign * torque) is trips


def test_a_reading_that_creeps_under_a_soaring_torque_is_stuck():
    encoder = Encoder()
    assert encoder.read(90.0, 99, step=1e-5, tick=0.002) == pytest.approx(0.045, abs=0.004)


def test_the_last_new_angle_does_not_explain_the_torque_of_its_own_tick():
    encoder = Encoder()
    encoder.read(20.0, step=0.01)
    assert encoder.trips_at(20.0)


@in_both_directions
def test_torque_that_kept_the_joint_moving_must_not_outlast_the_movement(sign):
    def stopped():
        encoder = Encoder(angle=1.0)
        encoder.read(sign * 12.0, 50, step=sign * 0.015, speed=sign * 1.5, tick=0.01)
        return encoder

    assert_withstands(stopped, 4, sign)


@in_both_directions
def test_a_joint_may_come_to_rest_at_its_last_torque_or_at_its_mean_over_half_a_second(sign):
    def stopped():
        encoder = Encoder(torque=sign * 1.0)
        encoder.read(sign * 5.0, 251, step=0.003, tick=0.002)
        return encoder

    assert_withstands(stopped, 5 + 4, sign)
    assert_withstands(stopped, 4 - (5 - 4 / math.e), -sign)


@in_both_directions
@pytest.mark.parametrize(("torque", "least"), [(5.0, 1.0), (6.0, -4.0)])
def test_a_joint_that_presses_with_more_than_5_newton_metres_may_be_let_off(torque, least, sign):
    def pressing():
        return Encoder(torque=sign * torque)

    assert_withstands(pressing, torque + 4, sign)
    assert_withstands(pressing, -least, -sign)


@in_both_directions
def test_a_slow_change_at_rest_is_taken_for_drift(sign):
    def drifted():
        encoder = Encoder(torque=sign * 1.0)
        encoder.read(sign * 4.0, 250, tick=0.02)
        return encoder

    assert_withstands(drifted, 4 - 3 / math.e + 4, sign)
    assert_withstands(drifted, 4 - (4 - 3 / math.e), -sign)


def test_suspicion_outlasts_a_pause_and_fades_in_five_seconds():
    waited, travelled = Encoder(), Encoder()
    assert waited.read(90.0, 40) is waited.read(0.0, 250, tick=0.02) is None
    assert waited.read(90.0, 99) == pytest.approx(0.045 - 0.04 / math.e, abs=0.001)
    assert travelled.read(4.2, 60) is travelled.read(0.0, 250, tick=0.02) is None
    travel = 0.4 * (0.06 - 0.109 / 8)  # at 0.4 rad/s, less the lag
    assert travelled.read(4.2, 99) == pytest.approx((0.02 - travel / math.e) / 0.4, abs=0.0015)


@pytest.mark.parametrize("how", ["moves", "is forgotten"])
@pytest.mark.parametrize(("added", "time"), [(4.01, time_to_travel("elbow_flexion", 3.01)), (60, 0.0455)])
def test_suspicion_ends_when_the_joint_moves_or_is_forgotten(how, added, time):
    encoder = Encoder()
    assert encoder.read(30.0, 40) is None
    if how == "is forgotten":
        encoder.monitor.forget()
    assert encoder.read(30.0, step=0.01 * (how == "moves")) is None
    assert encoder.read(30.0 + added, 99) == pytest.approx(time, abs=0.0015)


@pytest.mark.parametrize("tick", [0.0, -0.01])
def test_a_reading_that_is_not_renewed_is_not_stuck(tick):
    encoder = Encoder()
    assert encoder.read(90.0, 99, tick=tick) is None
    assert encoder.read(90.0, 99, tick=0.002) == pytest.approx(0.046)


def test_one_reading_speaks_for_20_ms_at_most():
    assert Encoder().read(90.0, 9, tick=1.0) == 3.0
    encoder = Encoder()
    encoder.read(90.0, 2, tick=1.0)
    assert encoder.read(90.0, 9, tick=0.002) == pytest.approx(0.006)


def test_no_handle_force_counts_as_none():
    def without_sensor():
        encoder = Encoder(handle=only("elbow_flexion", 0))
        encoder.seen.handle = ()
        return encoder

    assert_withstands(without_sensor, 4, 1)


@on_every_joint
def test_it_tells_which_joint_has_just_given_a_new_angle(joint):
    assert StuckEncoderMonitor(robot_of(joint)).has_moved == only(joint, False, others=False)
    encoder = Encoder(joint)
    assert all(encoder.monitor.has_moved)
    assert encoder.moves(0.01) is True and encoder.moves(0.0) is False and encoder.moves(0.01)
    encoder.read(0.0, step=0.01, tick=0.0)
    assert encoder.monitor.has_moved == only(joint, False, others=False)


@pytest.mark.parametrize(("size", "trips"), [(0.0029, False), (0.0031, True)])
def test_noise_that_sets_in_takes_back_the_torque_that_it_seemed_to_explain(size, trips):
    encoder = Encoder()
    encoder.jitter(0.0, size, -size, size, torque=30.0)
    assert encoder.trips_at(30.0) is trips


@in_both_directions
@pytest.mark.parametrize(("change", "more"), [(3.9, 0.0), (5.0, 1.5), (10.0, 9.0)])
@pytest.mark.parametrize("still", ["axis_a", "axis_b"])
def test_a_load_on_another_joint_widens_the_margin_until_this_one_moves(still, change, more, sign):
    def beside_a_loaded_joint(has_moved):
        encoder = Encoder(still)
        encoder.others = (0.0, sign * change)
        encoder.read(0.0)
        encoder.others = (0.01, sign * change)
        encoder.read(0.0, 2)
        encoder.read(0.0, step=0.01 * has_moved)
        return encoder

    at_rest = 2 * MECHANICS[still][2] + 3
    assert_withstands(lambda: beside_a_loaded_joint(False), at_rest + more, sign)
    assert_withstands(lambda: beside_a_loaded_joint(True), at_rest, sign)


@in_both_directions
@pytest.mark.parametrize(("joint", "stops"), [("elbow_flexion", (-0.09, 2.36)), ("axis_b", (-1.6, 0.7))])
def test_a_joint_that_is_pushed_into_its_end_stop_is_not_stuck(joint, stops, sign):
    stop = stops[sign > 0]
    assert not Encoder(joint, angle=stop - sign * 0.019).trips_at(sign * 30.0)
    assert Encoder(joint, angle=stop - sign * 0.02).trips_at(sign * 30.0)
    assert Encoder(joint, angle=stop).trips_at(-sign * 30.0)


@in_both_directions
def test_a_joint_that_was_let_off_may_rest_for_good(sign):
    assert Encoder(torque=sign * 10.0).read(0.0, 500, tick=0.02) is None


def test_a_joint_that_has_moved_on_no_longer_presses():
    def moved_on():
        encoder = Encoder(torque=10.0)
        encoder.read(10.0)
        encoder.read(4.0, 150, step=0.003, tick=0.02)
        return encoder

    assert moved_on().trips_at(-0.1) and not moved_on().trips_at(0.1)


@pytest.mark.parametrize(("angle", "trips"), [(2.36, False), (1.0, True)])
def test_without_friction_even_a_slight_push_is_told_from_one_into_the_end_stop(angle, trips):
    model = copy.copy(robot_of("elbow_flexion"))
    model.dry_friction = 0 * model.dry_friction
    encoder = Encoder(angle=angle, settings=DEFAULTS.changed(stiction_margin=0.1))
    encoder.monitor = StuckEncoderMonitor(model)
    encoder.jitter(0.0, 0.0001)
    assert encoder.trips_at(0.8) is trips
