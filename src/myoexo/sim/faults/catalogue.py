"""The faults that can be put into the closed loop, and how each must be caught."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.control.admittance import Reference
from myoexo.safety.faults import FaultKind
from myoexo.sim.loop import TICK, ClosedLoop

RAIL = 5e-3  # V; the simulated amplifier's range
JAM_STIFFNESS = 1500.0  # N·m/rad

# Called before each tick with the seconds since the fault began.
Course = Callable[[float], None]
Inject = Callable[[ClosedLoop, np.random.Generator], Course | None]


class Injection(NamedTuple):
    """`kind` is the fault that the gate must latch. None: the plant's watchdog must brake instead."""

    name: str
    kind: FaultKind | None
    inject: Inject
    or_kind: FaultKind | None = None  # where two checks race to find it


def _on_topic(topic: str, change: Callable[[Any], Any]) -> Inject:
    return lambda loop, _: setattr(getattr(loop, topic), "fault", change)


def _lost(topic: str) -> Inject:
    return _on_topic(topic, lambda message: None)


def _on_channel(change: Callable[[FloatArray, FloatArray], FloatArray | float]) -> Inject:
    """`change` takes one random channel's samples and their times."""

    def inject(loop: ClosedLoop, rng: np.random.Generator) -> None:
        channel, phase = rng.integers(len(loop.wearer.channels)), rng.random()

        def spoil(block: FloatArray) -> FloatArray:
            spoilt = block.copy()
            time = phase + loop.time + np.arange(len(block)) / loop.wearer.rate
            spoilt[:, channel] = change(block[:, channel], time)
            return spoilt

        loop.emg.fault = spoil

    return inject


def _pulse(elapsed: float, duration: float) -> float:
    return math.sin(math.pi * elapsed / duration) if elapsed < duration else 0.0


def _knock_on_handle(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """100 N, within a right angle of the wearer's own force, which could otherwise cancel it."""
    # A knock that always reaches the usual limit can also spin a joint past its rated speed.
    loop.controller.configure(loop.controller.settings.changed(max_handle_force=50.0))
    own_forward, own_up = loop.worn.handle_force
    direction = math.atan2(own_up, own_forward) + rng.uniform(-math.pi / 2, math.pi / 2)
    forward, up = 100.0 * math.cos(direction), 100.0 * math.sin(direction)

    def course(elapsed: float) -> None:
        share = _pulse(elapsed, 0.06)
        loop.worn.push = (share * forward, 0.0, share * up)

    return course


def _pushed_on(loop: ClosedLoop, peak: float, duration: float) -> Course:
    """Something pushes the forearm the way that the elbow is moving."""
    torque = math.copysign(peak, loop.plant.limb_state()[3])
    return lambda elapsed: setattr(loop.plant, "disturbance", (0.0, torque * _pulse(elapsed, duration)))


def _blow_on_forearm(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """With the usual limit, a blow that is hard enough trips the force limit first."""
    loop.controller.configure(loop.controller.settings.changed(fault_speed=1.1))
    return _pushed_on(loop, 30.0, 0.05)


def _pushed_out_of_range(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """The elbow's range now ends just ahead of it."""
    _, elbow, _, speed = loop.plant.limb_state()
    end = elbow + math.copysign(0.06, speed)
    loop.controller.set_profile("", {"elbow": (end - 1.0, end) if speed > 0 else (end, end + 1.0)})
    return _pushed_on(loop, 25.0, 0.4)


def _jammed(joint: int) -> Inject:
    """A joint sticks while a faulty reference goes on raising it."""

    def inject(loop: ClosedLoop, rng: np.random.Generator) -> Course:
        stuck, start = loop.plant.limb_state()[joint], loop.time
        angles, speeds = np.array(loop.controller.setpoint_angles), 0.8 * np.eye(2)[joint]
        loop.reference.fault = lambda _: Reference(angles + speeds * (loop.time - start), speeds)

        def course(elapsed: float) -> None:
            torque = JAM_STIFFNESS * (stuck - loop.plant.limb_state()[joint])
            loop.plant.disturbance = (0.0, torque) if joint else (torque, 0.0)

        return course

    return inject


def _frozen_driver(loop: ClosedLoop, rng: np.random.Generator) -> None:
    last = (loop.plant.positions, loop.plant.velocities)
    loop.joints.fault = lambda _: last


def _silent_operator(loop: ClosedLoop, rng: np.random.Generator) -> None:
    """Timed from the end of the allowed silence, until which the wearer is in full control."""
    loop.controller.heartbeat(loop.time - loop.controller.settings.heartbeat_timeout + TICK / 2, "the tablet")


def _stop(loop: ClosedLoop, rng: np.random.Generator) -> None:
    loop.controller.stop()


def _shifted(joint_state: tuple[list[float], list[float]], shift: float) -> tuple[list[float], list[float]]:
    return [angle + shift for angle in joint_state[0]], joint_state[1]


_STALE, _SIGNAL, _NON_FINITE = FaultKind.STALE, FaultKind.SIGNAL, FaultKind.NON_FINITE
INJECTIONS = (
    Injection("EMG stops", _STALE, _lost("emg")),
    Injection("EMG 0.3 s behind", _STALE, lambda loop, _: setattr(loop.emg, "latency", 0.3)),
    Injection("torque stops", _STALE, _lost("torque")),
    Injection("reference stops", _STALE, _lost("reference")),
    Injection("joint state stops", _STALE, _lost("joints")),
    Injection("joint state freezes", _STALE, _frozen_driver),
    Injection("handle force stops", _STALE, _lost("force")),
    Injection("channel flat", _SIGNAL, _on_channel(lambda emg, time: 0.0)),
    Injection("channel at its rail", _SIGNAL, _on_channel(lambda emg, time: RAIL)),
    Injection("channel clipping", _SIGNAL, _on_channel(lambda emg, time: np.clip(3e3 * emg, -RAIL, RAIL))),
    Injection(
        "electrode detached", _SIGNAL, _on_channel(lambda emg, time: 2e-3 * np.sin(100 * np.pi * time))
    ),
    Injection("NaN in EMG", _NON_FINITE, _on_channel(lambda emg, time: math.nan), or_kind=_SIGNAL),
    Injection(
        "NaN in torque", _NON_FINITE, _on_topic("torque", lambda t: t._replace(muscle=t.muscle * np.nan))
    ),
    Injection(
        "NaN in reference",
        _NON_FINITE,
        _on_topic("reference", lambda r: r._replace(angles=r.angles * np.nan)),
    ),
    Injection(
        "NaN in joint state", _NON_FINITE, _on_topic("joints", lambda state: _shifted(state, math.nan))
    ),
    Injection("NaN in handle force", _NON_FINITE, _on_topic("force", lambda force: force * np.nan)),
    Injection(
        "reference jumps 1 rad",
        FaultKind.REFERENCE,
        _on_topic("reference", lambda r: r._replace(angles=r.angles + 1)),
    ),
    Injection(
        "encoders jump 0.3 rad", FaultKind.SPEED, _on_topic("joints", lambda state: _shifted(state, 0.3))
    ),
    Injection("pushed out of range", FaultKind.RANGE, _pushed_out_of_range),
    Injection("blow on the forearm", FaultKind.SPEED, _blow_on_forearm),
    Injection("shoulder jams", FaultKind.TORQUE, _jammed(0)),
    Injection("elbow jams", FaultKind.TRACKING, _jammed(1)),
    Injection("knock on the handle", FaultKind.FORCE, _knock_on_handle),
    Injection("stop", FaultKind.STOP, _stop),
    Injection(
        "emergency stop", FaultKind.EMERGENCY_STOP, lambda loop, _: loop.controller.set_emergency_stop(True)
    ),
    Injection("tablet silent", FaultKind.SILENCE, _silent_operator),
    Injection("controller dies", None, _lost("command")),
)
