"""Admittance settings that suit one wearer, for a therapist to accept. Nothing here applies them.

The rules are this project's choice, tuned on simulated wearers with seeds 600 to 605.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, get_args

import numpy as np

from myoexo.arrays import FloatArray, clamp
from myoexo.calibration.capability import Capability, TooLittleRecorded, measure_capability
from myoexo.control.admittance import AdmittanceSettings
from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.profile import Profile
from myoexo.muscles.body import weight_moments
from myoexo.recordings.recording import Recording
from myoexo.robot.description import LIMB_JOINTS
from myoexo.safety.limits import AssistInput

USUAL = AdmittanceSettings()
# Support grows from none at the first value to the most at the second.
ABLE_LIFT, WEAK_LIFT = 1.3, 0.7  # times the arm's weight
USUAL_SPILL, STRONG_SPILL = 1.0, 2.0  # N·m
MOST_SUPPORT = 0.7
SUPPORT_STEP = 0.05
LOADED = 0.25  # of a joint's greatest weight; with less, the arm hangs or is balanced
SINKING_MARGIN = 0.9  # of the support at which the relaxed arm would begin to rise
WEAK_DAMPING = 0.75  # of the usual
NOISES_IN_BAND = 3.0
DEAD_BANDS = (0.25, 0.6)  # N·m; the least holds a force sensor's offset of about 1 N
TREMOR = 0.8  # N·m RMS on the handle
LEAST_HANDLE_INERTIA = 0.2  # kg·m²; with less, a force that is 10 ms late makes the arm buzz
NOISE_FREQUENCY = 5.0  # Hz
NOISE_SPEED = 0.2  # rad/s RMS that noise may give the reference
LONGEST_LAG = 0.08  # s of inertia / damping; with more, the wearer's corrections ring
MOST_DAMPING = 6.0  # N·m·s/rad; more makes every reach hard work


class AssistanceProposal(NamedTuple):
    """`settings` are values for `AdmittanceSettings`, and `reasons` has a sentence for each of them."""

    settings: dict[str, float]
    reasons: dict[str, str]


def propose_assistance(
    profile: Profile, recordings: Sequence[Recording], input: AssistInput = "emg"
) -> AssistanceProposal:
    """From a profile and its calibration's recordings. It assumes the default `gain` and `shoulder_scale`."""
    if input not in get_args(AssistInput):
        raise unknown_name("input", input, get_args(AssistInput))
    if refusal := _refusal(profile, input):
        raise MyoexoError(f"no assistance can be proposed for the input {input}: {refusal}")
    return proposal_for(measure_capability(profile, recordings, _driven_joints(profile)), input)


def propose_for_each_input(
    profile: Profile, recordings: Sequence[Recording]
) -> dict[str, AssistanceProposal]:
    """Leaves out the inputs of which this calibration says nothing, which may be all."""
    inputs = [each for each in get_args(AssistInput) if not _refusal(profile, each)]
    if not inputs:
        return {}
    try:
        capability = measure_capability(profile, recordings, _driven_joints(profile))
    except TooLittleRecorded:
        return {}
    return {each: proposal_for(capability, each) for each in inputs}


def proposal_for(capability: Capability, input: AssistInput) -> AssistanceProposal:
    signs = _Signs(capability, input)
    dead_band, damping = _dead_band(signs), _damping(signs)
    choices = {
        "support": _support(signs, _most_support(capability, dead_band.value * signs.scales)),
        "dead_band": dead_band,
        "damping": damping,
        "inertia": _inertia(signs, damping.value, input),
    }
    return AssistanceProposal(
        settings={name: round(choice.value, 2) for name, choice in choices.items()},
        reasons={name: choice.reason for name, choice in choices.items()},
    )


class _Choice(NamedTuple):
    value: float
    reason: str


class _Signs:
    """What the rules go by, and the words for it. `weakness` and `synergy` run from 0 to 1."""

    def __init__(self, capability: Capability, input: AssistInput) -> None:
        joints = capability.joints
        self.scales = np.array([USUAL.shoulder_scale if joint == "shoulder" else 1.0 for joint in joints])
        name, noises = ("EMG", capability.emg_noise) if input == "emg" else ("force", capability.force_noise)
        worst = int(np.argmax(noises / self.scales))
        self.noise = float(noises[worst] / self.scales[worst])
        self.smoothing_inertia = self.noise / (2 * math.pi * NOISE_FREQUENCY * NOISE_SPEED)
        self.trembles = bool(np.max(capability.force_noise / self.scales) > TREMOR)
        lift = float(np.min(capability.lift / capability.heaviest))
        self.weakness = _between(lift, ABLE_LIFT, WEAK_LIFT)
        self.synergy = _between(capability.spill, USUAL_SPILL, STRONG_SPILL)
        self.of_noise = f"The {name} wavers by {noises[worst]:.2f} N·m at the {joints[worst]}"
        self.of_lift = f"In these poses the wearer could lift {max(lift, 0.0):.1f} times the arm's weight"
        self.of_spill = f"Lifting the arm also bent the elbow, with {capability.spill:.1f} N·m"


def _support(signs: _Signs, most: float) -> _Choice:
    wanted = MOST_SUPPORT * max(signs.weakness, signs.synergy)
    reason = signs.of_spill if signs.synergy > signs.weakness else signs.of_lift
    if wanted > most:
        reason += "; with more support, the relaxed arm might rise"
    return _Choice(SUPPORT_STEP * math.floor(min(wanted, most) / SUPPORT_STEP + 1e-9), f"{reason}.")


def _dead_band(signs: _Signs) -> _Choice:
    if signs.trembles:
        return _Choice(DEAD_BANDS[0], f"{signs.of_noise}; ignoring such a tremor would dull every effort.")
    band = round(clamp(NOISES_IN_BAND * signs.noise, *DEAD_BANDS), 2)
    return _Choice(band, f"{signs.of_noise}, which should not move the arm.")


def _damping(signs: _Signs) -> _Choice:
    feel = "a lighter" if signs.weakness else "the usual"
    lightened = USUAL.damping * (1.0 - signs.weakness * (1.0 - WEAK_DAMPING))
    steadying = min(signs.smoothing_inertia / LONGEST_LAG, MOST_DAMPING)
    if steadying > lightened:
        return _Choice(round(steadying, 1), f"{signs.of_noise}; a firmer feel steadies it.")
    return _Choice(round(lightened, 1), f"{signs.of_lift}, so {feel} feel suits.")


def _inertia(signs: _Signs, damping: float, input: AssistInput) -> _Choice:
    with_usual_lag = damping * USUAL.inertia / USUAL.damping
    if input != "emg" and max(with_usual_lag, signs.smoothing_inertia) < LEAST_HANDLE_INERTIA:
        return _Choice(LEAST_HANDLE_INERTIA, "With less, an arm that the handle drives can buzz.")
    if signs.smoothing_inertia <= with_usual_lag:
        return _Choice(with_usual_lag, f"{signs.of_noise}, which needs no extra smoothing.")
    return _Choice(min(signs.smoothing_inertia, damping * LONGEST_LAG), f"{signs.of_noise}; this smooths it.")


def _most_support(capability: Capability, dead_bands: FloatArray) -> float:
    """A relaxed arm rises where relaxed + support · weight passes the dead band."""
    is_loaded = capability.weight > LOADED * capability.heaviest
    room = (dead_bands - capability.relaxed)[is_loaded] / capability.weight[is_loaded]
    return max(SINKING_MARGIN * float(room.min()), 0.0) if room.size else 0.0


def _between(value: float, none: float, whole: float) -> float:
    return clamp((value - none) / (whole - none), 0.0, 1.0)


def _driven_joints(profile: Profile) -> list[str]:
    return [joint for joint in LIMB_JOINTS if profile.wiring.targets.get(f"torque_{joint}") == joint]


def _refusal(profile: Profile, input: AssistInput) -> str:
    wiring = profile.wiring
    if not (_driven_joints(profile) and wiring.limb.muscles and set(profile.joints) <= set(LIMB_JOINTS)):
        return "the profile is no muscle model of the shoulder's or the elbow's torque"
    if not all(
        weight_moments(wiring.limb.segments, wiring.body, joint or "") for joint in wiring.targets.values()
    ):
        return f"the {wiring.limb.name} model has no segments that give the arm's weight"
    if profile.envelope.zero_lag:
        return "a zero-lag profile cannot drive the arm"
    if input != "emg" and wiring.torque_source != "sensor":
        return "it was calibrated without a force sensor"
    return ""
