"""Ticks for the monitors to judge."""

from dataclasses import replace

from myoexo.safety.gate import State
from myoexo.safety.limits import ControllerSettings
from myoexo.safety.monitors.interface import Observation

DEFAULTS = ControllerSettings()


def observed(model, **changes):
    """An active arm at rest on its setpoint, without load or handle force, but for `changes`."""
    zeros = [0.0] * len(model.driven)
    still = dict.fromkeys(("angles", "speeds", "setpoint_speeds", "errors", "torques", "drives"), zeros)
    seen = Observation(DEFAULTS, State.ACTIVE, elapsed=0.005, ranges=[(-0.5, 1.0)] * len(zeros), **still)
    return replace(seen, **changes)
