"""No order of messages, requests and ticks, sound or unsound, breaks a promise of the gate.

The robot is wherever its setpoint is, unless it is pushed aside. The promises are checked after every call.
"""

import math
from typing import NamedTuple

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule
from support.robots import COMMANDS, ROBOTS, robot

from myoexo.control.position_controller import PositionController
from myoexo.safety.limits import ControllerSettings

ANY = st.one_of(st.floats(-3, 3), st.floats(), st.sampled_from([math.nan, math.inf, -1e308, 1e308]))
STREAMS = ["joints", "force", "signal", "torque", "reference"]
STARTS = {"enable": "active", "begin_calibration": "calibrating", "lower": "lowering"}
MOVING = tuple(STARTS.values())
TICK = 0.01
WISHES = st.sampled_from([(9, 9), (-9, -9), (0.9, -0.2)])  # rad/s
MESSAGES = {
    "angle": lambda c, now, a, b: ("receive_joints", now, now, c.model.driven, [a, *per_joint(c, 0.3)[1:]]),
    "speeds": lambda c, now, a, b: (*joints_at(c, now, c.setpoint_angles), per_joint(c, a), per_joint(c, b)),
    "stamp": lambda c, now, a, b: ("receive_joints", now, a, c.model.driven, per_joint(c, b)),
    "another robot": lambda c, now, a, b: ("receive_joints", now, now, ["wheel"], [a]),
    "force": lambda c, now, a, b: ("receive_force", now, now, (40 * a, b, 0.0)),
    "signal": lambda c, now, a, b: ("receive_signal", now, a, "flat" if b > 0 else "", b),
    "torque": lambda c, now, a, b: ("receive_torque", now, now, (a, b)),
    "reference": lambda c, now, a, b: ("receive_reference", now, now, (a, b), (b, a), 0.0, (a, b)),
    "reference speed": lambda c, now, a, b: ("receive_reference", now, now, c.setpoint_angles, (a, b)),
    "short reference": lambda c, now, a, b: ("receive_reference", now, now, (a,), (b,)),
    "heartbeat": lambda c, now, a, b: ("heartbeat", now - a, "someone"),
    "sign off": lambda c, now, a, b: ("sign_off", "someone"),
}
CHANGES = [
    {"payload": 5.0},
    {"payload": 0.0},
    {"stiffness_scale": 1.25, "damping_scale": 0.5},
    {"max_speed": 0.3},
    {"range_margin": 0.3},
    {"stale_after": 0.02},
    {"force_witness": False},
    {"give_way_torque": 8.0},
]


def per_joint(controller, value):
    return [value] * len(controller.model.driven)


def joints_at(controller, now, pose):
    model = controller.model
    return "receive_joints", now, now, model.driven, model.configuration(pose)[model.driven_indices].tolist()


class Shown(NamedTuple):
    state: str
    fault: object
    brake: object
    count: int
    setpoint: list
    moving: bool


class AnyOrder(RuleBasedStateMachine):
    @initialize(
        name=st.sampled_from(ROBOTS),
        command=st.sampled_from(COMMANDS),
        pose=st.sampled_from([(0.4, 1.2), (2.05, 2.15), (-0.4, 0.1), (0.4, 2.45)]),  # one past an end stop
        opening=st.sampled_from([*STARTS, "holding", "starting"]),
        wish=WISHES,
    )
    def switch_on(self, name, command, pose, opening, wish):
        model = robot(name, command)
        self.controller = PositionController(model, ControllerSettings(fade_in=0.1))
        self.bounds = [(-most, most) for most in model.max_torque]
        if command == "position":
            self.bounds = [(model.lower[index], model.upper[index]) for index in model.driven_indices]
        self.now, self.last_tick, self.pose = 100.0, math.nan, pose
        self.wish, self.emg, self.push = wish, 0.0, 0.0
        self.is_pressed = self.has_pose = self.was_disturbed = False
        self.may_be_placed = True  # the setpoint starts again from the arm, once that has been out of hand
        self.set_aside = self.held_at = None
        self.partings, self.outside = 0, [math.inf] * 2
        self.call("set_profile")
        if opening != "starting":
            self.run_soundly(1)
        if opening in STARTS:
            assert self.call(opening, self.now) == ""
            self.run_soundly(12)

    # The world

    def send(self, lost=()):
        controller, now = self.controller, self.now
        pose = controller.setpoint_angles if self.has_pose else self.pose
        speeds = self.wish if controller.state == "active" else (0.0, 0.0)
        reference = [angle + 0.02 * speed for angle, speed in zip(pose, speeds, strict=True)]
        messages = {
            "joints": joints_at(controller, now, [angle + self.push for angle in pose]),
            "force": ("receive_force", now, now, (0.0, 0.0, 0.0)),
            "signal": ("receive_signal", now, now),
            "torque": ("receive_torque", now, now, (0.0, self.emg)),
            "reference": ("receive_reference", now, now, reference, speeds),
        }
        for stream in STREAMS:
            if stream not in lost:
                self.call(*messages[stream])

    def run(self, ticks, lost=(), tick=TICK):
        for _ in range(ticks):
            self.now += tick
            self.send(lost)
            self.call("step", self.now)

    @rule(ticks=st.sampled_from([1, 3, 25]))
    def run_soundly(self, ticks):
        self.push = self.emg = 0.0
        self.run(ticks)

    @rule(stream=st.sampled_from(STREAMS), ticks=st.sampled_from([2, 7, 12]))
    def lose(self, stream, ticks):
        self.was_disturbed |= stream == "joints"
        self.run(ticks, [stream])
        if ticks == 12:
            assert self.controller.state != "active"
            assert stream != "joints" or not self.has_pose or self.controller.fault_level == "brake"

    @rule(wait=st.sampled_from([0.0, 0.04, 0.09, 0.2]))
    def tick_out_of_step(self, wait):
        self.was_disturbed = True
        self.run(1, tick=wait)

    @rule(time=ANY)
    def tick_by_a_wild_clock(self, time):
        self.was_disturbed = True
        self.call("step", self.now + time)

    @rule(push=st.sampled_from([0.03, -0.06, 0.1, -0.3]), emg=st.sampled_from([0.0, 3.0, -40.0]))
    def push_aside(self, push, emg):
        self.push, self.emg, self.was_disturbed = push, emg, True
        self.run(6)

    @rule(kind=st.sampled_from(sorted(MESSAGES)), a=ANY, b=ANY)
    def receive_anything(self, kind, a, b):
        message = MESSAGES[kind](self.controller, self.now, a, b)
        self.was_disturbed |= message[0] == "receive_joints"
        self.call(*message)

    @rule(kind=st.sampled_from(["angle", "force", "signal", "torque", "reference"]))
    def receive_nan(self, kind):
        self.receive_anything(kind, math.nan, 0.0)
        assert self.controller.state != "active"

    # The operator

    @rule(request=st.sampled_from(sorted(STARTS)), wish=WISHES)
    def ask_to_move(self, request, wish):
        self.wish, before = wish, self.shown()
        if self.call(request, self.now):
            assert self.shown() == before
        else:
            assert self.controller.state == STARTS[request]

    @rule(request=st.sampled_from(["disable", "end_calibration", "stop"]))
    def ask_to_halt(self, request):
        assert self.call(request) == ""
        halted = {"disable": MOVING, "end_calibration": ["calibrating"], "stop": [*MOVING, "holding"]}
        assert self.controller.state not in halted[request]

    @rule()
    def trip_from_outside(self):
        self.call("trip", "the device is gone")
        assert self.controller.state == "fault"

    @rule()
    def reset(self):
        before = self.shown()
        if self.call("reset", self.now):
            assert self.shown() == before
        else:
            assert self.controller.state == ("holding" if before.state == "fault" else before.state)

    @rule(
        request=st.sampled_from([*STARTS, "enable", "lower unreset"]),
        wish=WISHES,
        then=st.sampled_from(["", "lower", "signal", "reference"]),
    )
    def start_afresh(self, request, wish, then):
        """Chance alone seldom finds the way out of a fault."""
        self.press(False)
        self.ask_to_halt("disable")
        self.run_soundly(3)
        if request in STARTS:
            self.reset()
        self.ask_to_move(request.split()[0], wish)
        self.run_soundly(15)
        if then == "lower":
            self.ask_to_move("lower", wish)
        elif then:
            self.receive_nan(then)
        self.run(1, tick=0.09)

    @rule(pressed=st.booleans())
    def press(self, pressed):
        self.may_be_placed |= self.is_pressed
        self.is_pressed = pressed
        self.call("set_emergency_stop", pressed)

    @rule(pose=st.sampled_from([(0.0, 0.5), (1.5, 2.0)]) | st.tuples(ANY, ANY), is_maximal=st.booleans())
    def calibrate(self, pose, is_maximal):
        request = ("allow_maximal_force", self.now) if is_maximal else ("move_to", self.now, pose)
        assert self.call(*request) or self.controller.state == "calibrating"

    @rule(change=st.sampled_from(CHANGES))
    def configure(self, change):
        self.call("configure", self.controller.settings.changed(**change))

    @rule(
        problem=st.sampled_from(["", "", "no profile"]),
        elbow=st.sampled_from([(-1.0, 3.0), (0.9, 1.3)]) | st.tuples(ANY, ANY),
        region=st.sampled_from(
            [{}, {}, {"elbow": (0.9, 0.9)}, {"shoulder": (1.0, 1.2), "elbow": (2.0, 2.2)}]
        ),
    )
    def load_profile(self, problem, elbow, region):
        self.call("set_profile", problem, {"elbow": elbow}, None, region)
        assert not problem or self.controller.state != "active"

    # The promises

    def shown(self):
        c = self.controller
        return Shown(c.state, c.fault, c.brake, c.watchdog_count, c.setpoint_angles, c.moving)

    def call(self, name, *arguments):
        before = self.shown()
        answer = getattr(self.controller, name)(*arguments)
        after = self.shown()
        self.check_state(name, before, after)
        self.check_fault(name, before, after)
        self.check_brake(name, before, after)
        if name == "step":
            self.check_command(answer, before, after)
            self.check_setpoint(arguments[0], answer, before, after)
        else:
            assert (after.setpoint, after.count) == (before.setpoint, before.count)
        if name in ("configure", "set_profile"):
            self.outside = self.distances_outside()
        return answer

    def check_state(self, name, before, after):
        if after.state in MOVING:
            assert after.state in (before.state, STARTS.get(name))
            assert not self.is_pressed and not after.brake
        if after.state != before.state and after.state in ("active", "calibrating"):
            assert before.state == "holding"
        assert after.state != "starting" or before.state == "starting"
        assert not self.is_pressed or after.state == "fault"
        level = "brake" if after.brake else "hold" if after.state == "fault" else None
        assert self.controller.fault_level == level
        assert (after.state == "fault") == bool(after.fault) == bool(level)

    def check_fault(self, name, before, after):
        if before.fault and after.fault != before.fault:
            assert (name, after.state) in (("reset", "holding"), ("lower", "lowering"))
            self.set_aside = before.fault if name == "lower" else None
        elif self.set_aside and after.state != "lowering":
            assert after.fault == self.set_aside
            self.set_aside = None

    def check_brake(self, name, before, after):
        if before.brake and after.brake != before.brake and name != "reset":
            opened_by = {"stale": "step", "emergency-stop": "set_emergency_stop"}
            assert before.brake.kind in opened_by
            assert after.brake or name == opened_by[before.brake.kind]
            assert after.brake or not (
                self.is_pressed and self.controller.model.description.command == "effort"
            )
        self.may_be_placed |= bool(after.brake)

    def check_command(self, command, before, after):
        if command is not None:
            assert all(low <= value <= high for value, (low, high) in zip(command, self.bounds, strict=True))
            assert after.state != "starting"
        if after.brake:
            self.partings += command is not None
            assert after.count == 0 and self.partings <= 3
        elif command is None:
            assert after.count == before.count
        else:
            self.partings = 0
            assert after.count not in (0, before.count)

    def check_setpoint(self, now, command, before, after):
        gap, self.last_tick = now - self.last_tick, now
        assert all(map(math.isfinite, after.setpoint))
        if self.may_be_placed or self.is_pressed:
            self.has_pose |= command is not None
            self.may_be_placed = command is None or bool(after.brake)
            self.outside, self.held_at = self.distances_outside(), None
            return
        longest = 1.0 * min(gap, 0.05) if gap > 0 else 0.0  # at 1 rad/s
        assert all(abs(a - b) <= longest + 1e-9 for a, b in zip(after.setpoint, before.setpoint, strict=True))
        # A range that narrows around a moving arm leaves it the distance to brake, v² / 2a.
        assert all(a <= b + 1 / 30 for a, b in zip(self.distances_outside(), self.outside, strict=True))
        if self.was_disturbed or before.state in MOVING:
            self.held_at = None
        elif self.held_at:  # only a nudge, which proves an encoder, may move a hold that nothing touches
            assert math.dist(after.setpoint, self.held_at) < 0.01
        elif not after.moving:
            self.held_at = after.setpoint

    def distances_outside(self):
        ranges = zip(self.controller.setpoint_angles, self.controller.motion_range, strict=True)
        return [max(low - angle, angle - high, 0.0) for angle, (low, high) in ranges]


TestAnyOrder = AnyOrder.TestCase
TestAnyOrder.settings = settings(max_examples=200, stateful_step_count=40)
