"""A simulated person: a cue and what they perceive go in, muscle torque and raw EMG come out."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.control.admittance import AdmittanceSettings
from myoexo.muscles.body import Body
from myoexo.sim.cues import Limp, MaximalEffort, PushHandle, Reach, Rest, WearerCue
from myoexo.sim.wearer.arm import Arm, Pair
from myoexo.sim.wearer.electrodes import Electrodes
from myoexo.sim.wearer.impairments import Decline, FlexorSynergy, Spasms, Tremor
from myoexo.sim.wearer.motor_control import ForceControl, Percept, ReachControl
from myoexo.sim.wearer.musculature import Musculature
from myoexo.sim.wearer.practice import Practice
from myoexo.sim.wearer_settings import CHANNELS, WearerSettings

PERIOD = 0.01  # s between the wearer's decisions
COMMAND_TIME = 0.06  # s; the time constant with which excitation follows a decision
MOTOR_NOISE = 0.025  # each muscle's unsteadiness, as a share of its excitation
MOTOR_NOISE_TIME = 0.15  # s
PRACTICE_POSE = (0.9, 1.2)  # rad; the middle of the workspace


class Wearer:
    """Set `cue` at any time; the wearer acts on it, and on all they see, one reaction time later.

    Args:
        settings: One seed is one person.
        visit: The same person on another occasion, with other noise.

    Attributes:
        spasm: Each muscle's least excitation, whatever the wearer wants.
        twitch: Excitation that is added to each muscle's, to time the robot's answer.
        practice: What the wearer expects of the robot in a reach; `practise` changes it.
    """

    channels: tuple[str, ...] = CHANNELS

    def __init__(self, settings: WearerSettings | None = None, visit: int = 0) -> None:
        self.settings = settings = settings or WearerSettings()
        self.channels, self.rate, self.visit = settings.channels, settings.rate, visit
        person = np.random.default_rng([settings.seed, 0])
        self._noise, emg_noise = np.random.default_rng([settings.seed, 1, visit]).spawn(2)
        stature = person.uniform(0.93, 1.08)
        self.body = Body(
            mass=round(73.0 * stature**2 * person.uniform(0.88, 1.12), 1),
            upper_arm=round(0.31 * stature * person.uniform(0.97, 1.03), 3),
            forearm=round(0.45 * stature * person.uniform(0.97, 1.03), 3),
        )
        self.arm = Arm(self.body, person)
        self.muscles = Musculature(person, settings.strength, PERIOD)
        self.electrodes = Electrodes(person, emg_noise, settings.rate, settings.further_electrodes)
        self.electrodes.gains[: len(settings.electrode_gains)] = settings.electrode_gains
        self.reaction = person.uniform(0.12, 0.18)
        self._tone = person.uniform(0.005, 0.015)
        self._cocontraction = person.uniform(0.05, 0.2)  # of the mean excitation
        self._misjudgement = person.lognormal(0.0, 0.05, 2)  # of the torque that an effort gives
        # Generators of their own, so that an impairment changes nothing else about the person or the noise.
        for_tremor, for_spasms, for_drift = np.random.default_rng([settings.seed, 14, visit]).spawn(3)
        self._impairments = impairments = settings.impairments
        self._tremor = Tremor(impairments, for_tremor, PERIOD) if impairments.tremor else None
        self._spasms = Spasms(impairments, for_spasms) if impairments.spasms else None
        self._synergy = FlexorSynergy(impairments) if impairments.synergy else None
        self._decline = Decline(impairments, for_drift, len(settings.every_channel))
        self._worn = [settings.every_channel.index(name) for name in self.channels]
        self._periods = 0
        self._undergo_decline()

        self.cue: WearerCue = Rest()
        self.practice = Practice()
        self.torque: Pair = (0.0, 0.0)
        self.excitation = np.zeros_like(self.muscles.activation)
        self.spasm = np.zeros_like(self.excitation)
        self.twitch = np.zeros_like(self.excitation)
        self._command = np.zeros_like(self.excitation)
        self._unsteadiness = np.zeros_like(self.excitation)
        self._unnoticed: deque[tuple[WearerCue, Percept]] = deque(maxlen=round(self.reaction / PERIOD) + 1)
        self._pushing: ForceControl | None = None
        self._reaching: ReachControl | None = None
        self._braced_for = 0.0

    @property
    def is_braced(self) -> bool:
        """The arm is on the fixed support: in a maximal effort, and until that has died away."""
        return self._braced_for > 0.0

    def practise(self, admittance: AdmittanceSettings) -> None:
        """Get used to these settings at once, and forget the loads that were learnt with others."""
        practice = Practice.at(admittance)
        # Co-contracting muscles resist movement about as much as the robot does, and practice shows both.
        self.muscles.place(*PRACTICE_POSE)
        drag = practice.drag + self._impairments.cocontraction * self.muscles.viscosity
        self.practice, self._reaching = replace(practice, drag=tuple(drag.tolist())), None

    def act(self, percept: Percept) -> None:
        """Live through one PERIOD, which updates `excitation` and `torque`."""
        self._unnoticed.append((self.cue, percept))
        cue, seen = self._unnoticed[0]
        self._braced_for = 0.6 if isinstance(cue, MaximalEffort) else self._braced_for - PERIOD
        self._periods += 1
        self._undergo_decline()
        self.muscles.place(*self.arm.angles)
        self._command += (self._decide(cue, seen) - self._command) * -math.expm1(-PERIOD / COMMAND_TIME)
        memory = math.exp(-PERIOD / MOTOR_NOISE_TIME)
        jolt = self._noise.normal(0.0, MOTOR_NOISE * math.sqrt(1 - memory**2), len(self._command))
        self._unsteadiness = memory * self._unsteadiness + jolt
        self.excitation = np.minimum(self._impaired_command(cue) * np.exp(self._unsteadiness), 1.0)
        shoulder, elbow = self.muscles.contract(self.excitation, np.array(self.arm.speeds)).tolist()
        self.torque = (shoulder, elbow)

    def emg(self, samples: int) -> FloatArray:
        """The next raw samples in volts, (samples, channels)."""
        block = self.electrodes.sample(self.excitation, samples)
        return block[:, self._worn] if self.settings.electrodes else block

    def _undergo_decline(self) -> None:
        time = self._periods * PERIOD
        if self._impairments.fatigue:
            self.muscles.tire(self._decline.strength(time))
            self.electrodes.spectrum = self._decline.spectrum(time)
        if self._impairments.drift > 1.0:
            self.electrodes.drift = self._decline.gains(time)

    def _impaired_command(self, cue: WearerCue) -> FloatArray:
        command = self._command
        if self._synergy:
            command = command + self._synergy.spill(command)
        if self._tremor and not isinstance(cue, Limp):
            command = command + self._tremor.step()
        if self._spasms:
            command = np.maximum(command, self._spasms.at(self._periods * PERIOD))
        return np.maximum(command, self.spasm) + self.twitch

    def _decide(self, cue: WearerCue, seen: Percept) -> FloatArray:
        # What was learnt in one kind of task is of no use in the next.
        if self.is_braced or not isinstance(cue, PushHandle):
            self._pushing = None
        if not isinstance(cue, Reach):
            self._reaching = None
        if isinstance(cue, Limp):
            return np.zeros_like(self._command)
        if isinstance(cue, MaximalEffort):
            all_out = self.muscles.strain(np.array([cue.forward, cue.up]) @ seen.jacobian * seen.has_motor)
            return np.maximum(all_out, self._impairments.cocontraction)
        weight = np.array(self.arm.weight(*self.arm.angles))
        if isinstance(cue, Reach):
            self._reaching = self._reaching or ReachControl(self.reaction, PERIOD, self.practice)
            torque = self._reaching.torque(cue, seen, weight)
        else:
            self._pushing = self._pushing or ForceControl(self.reaction, PERIOD)
            torque = self._pushing.torque(cue, seen, weight)
        tone = self._tone + self._cocontraction * float(self._command.sum()) / len(self._command)
        torque = self._misjudgement * np.where(seen.has_motor, torque, weight)
        if self._tremor:
            torque = torque - self.muscles.capacity @ self._tremor.mean
        return self.muscles.share(torque, max(tone, self._impairments.cocontraction))
