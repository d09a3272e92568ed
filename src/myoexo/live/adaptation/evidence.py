"""Turns each second of estimates and handle torques into evidence on the gains."""

import math
from collections import deque

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.estimators.profile import Profile
from myoexo.live.adaptation.gain_filter import Evidence
from myoexo.live.estimation import Estimate
from myoexo.live.handle_torque import HandleTorque
from myoexo.live.joint_drive import JointDrive
from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.model import RobotModel
from myoexo.safety.monitors.force_witness import USUAL_ERROR

FRAME = 0.1  # s between evaluations of the model
FRAMES = 10  # in one piece of evidence; so long a mean leaves little of the EMG's noise and the arm's inertia
LONGEST_GAP = 0.5  # s between estimates; blocks longer than a frame only slow the learning
LEAST_ERROR = 0.3  # N·m; no model is better than this in use, whatever it was in calibration
NUDGE = 0.1  # of a gain's logarithm, for the finite differences
_ROUNDING = 1e-6  # s


class Sensitivity:
    """How the torque follows each channel, from copies of any model that run at one sample a frame."""

    def __init__(self, profile: Profile, drive: JointDrive) -> None:
        self._wiring, self._drive, self._mixing = profile.wiring, drive, profile.wiring.mixing()
        count = len(profile.channels)
        self._factors = np.exp(NUDGE * np.eye(count + 1, count, -1))
        self._copies = [profile.model.function(profile.wiring.layout, 1 / FRAME) for _ in self._factors]

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> FloatArray:
        """(shoulder and elbow, channels): N·m for each unit of the excitation's logarithm."""
        posture = self._wiring.limb_angles(angles[None, self._drive.angles])
        inputs = (self._factors * excitation).dot(self._mixing)
        muscle = np.concatenate(
            [copy(row[None], posture)[0] for copy, row in zip(self._copies, inputs, strict=True)]
        )
        return (muscle[1:] - muscle[0]).dot(self._drive.muscle).T / NUDGE


class EvidenceMeter:
    def __init__(self, robot: RobotModel, profile: Profile, drive: JointDrive) -> None:
        self._robot, self._sensitivity = robot, Sensitivity(profile, drive)
        felt = {
            joint: rms for joint, rms in drive.torque_error.items() if joint != robot.description.undriven
        }
        self._joints = [LIMB_JOINTS.index(joint) for joint in felt]
        errors = [USUAL_ERROR[joint] if error is None else error for joint, error in felt.items()]
        self._errors = np.maximum(errors, LEAST_ERROR)
        self._early: deque[Estimate] = deque()
        self._gaps: list[FloatArray] = []
        self._effects: list[FloatArray] = []
        self._stamp = self._next_frame = math.nan

    def restart(self) -> None:
        """Drop the second that has begun."""
        self._stamp = math.nan

    def add(
        self, estimate: Estimate, lead: float, excitation: FloatArray, gains: FloatArray, handle: HandleTorque
    ) -> Evidence | None:
        """The estimate, made with `gains`, is compared with the handle's torque `lead` seconds later."""
        stamp = estimate.stamp
        if not 0 <= stamp - self._stamp <= LONGEST_GAP:
            self._early, self._gaps, self._effects, self._next_frame = deque(), [], [], stamp + FRAME
        self._stamp = stamp
        self._early.append(estimate)
        while self._early and self._early[0].stamp + lead <= stamp + _ROUNDING:
            self._gaps.append(self._early.popleft().net - handle.torque)
        if stamp + _ROUNDING < self._next_frame:
            return None
        self._next_frame += FRAME
        self._effects.append(
            np.hstack((self._sensitivity(excitation, estimate.angles), self._levers(estimate.angles)))
        )
        if len(self._effects) < FRAMES:
            return None
        effects = np.mean(self._effects, axis=0)
        gap = np.mean(self._gaps, axis=0) + effects[:, : len(gains)].dot(np.log(gains))
        self._gaps, self._effects = [], []
        return Evidence(gap[self._joints] / self._errors, effects[self._joints] / self._errors[:, None])

    def _levers(self, angles: FloatArray) -> FloatArray:
        """Jᵀ of a planar arm, for the filter's four forces."""
        (shoulder, elbow), upper, fore = angles.tolist(), self._robot.upper_arm, self._robot.handle_distance
        forward, up = fore * math.cos(shoulder + elbow), fore * math.sin(shoulder + elbow)
        in_the_room = (forward + upper * math.cos(shoulder), up + upper * math.sin(shoulder))
        on_the_forearm = (fore + upper * math.cos(elbow), upper * math.sin(elbow))
        return np.array([(*in_the_room, *on_the_forearm), (forward, up, fore, 0.0)])
