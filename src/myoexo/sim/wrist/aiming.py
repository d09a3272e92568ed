"""A simulated subject who steers a cursor with its wrist muscles. Every number here is an assumption.

It aims as its own wrist has taught it, and corrects what it sees. It learns nothing from trial to trial.
"""

from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.estimators.profile import Profile
from myoexo.recordings.recording import Recording
from myoexo.sim.wrist.electrodes import ForearmElectrodes, carriers
from myoexo.sim.wrist.protocols import maximal_efforts, reaches
from myoexo.sim.wrist.subject import COMMAND_RATE, PRIME_MOVERS, TORQUES, WristSubject, excited

Point = tuple[float, float]

EMG_RATE = 1000  # Hz
STEP = 1 / COMMAND_RATE  # s
_VISUAL_DELAY, _RISE = 0.15, 0.2  # s
_PATIENCE = 0.5  # s from the start of a reach, while the cursor is expected to lag
_CORRECTION_RATE = 2.0  # 1/s
_STEADINESS = 0.3  # of the motor noise, which was set for efforts that the subject cannot see
_BATCH = 1000  # steps of noise that are drawn at once


class AimingSubject:
    """The same seed gives the same wrist and the same electrodes."""

    channels = PRIME_MOVERS

    def __init__(self, seed: int) -> None:
        self._subject = WristSubject(seed)
        self._electrodes = ForearmElectrodes.attach(self.channels, self._subject.rng)
        delay = round(_VISUAL_DELAY / STEP)
        self._views: deque[tuple[FloatArray | None, FloatArray | None]] = deque([(None, None)] * delay)
        self._noise = self._noises()
        self._axes = np.zeros((2, 2))
        self._reaching, self._correction = 0.0, np.zeros(2)

    def force_driven_block(self, repeats: int = 3) -> Recording:
        """`repeats` reaches to each target, with the torque measured."""
        return reaches(self._subject, self._electrodes, repeats, EMG_RATE)

    def calibrate(self, repeats: int = 3) -> Profile:
        training = self.force_driven_block(repeats)
        maximal = maximal_efforts(self._subject, self._electrodes, EMG_RATE)
        return calibrate(
            [training], CalibrationOptions(model="wrist", method="pulling-vectors"), mvc=[maximal]
        )

    def learn_axes(self, outputs: Sequence[str], distance: float) -> None:
        """What the screen's two axes stand for, and how many N·m reach a target."""
        self._axes = np.zeros((2, 2))
        for axis, output in enumerate(outputs):
            self._axes[axis] = distance * np.array([output == torque for torque in TORQUES])

    def step(self, target: Point | None, cursor: Point | None) -> FloatArray:
        """STEP seconds of raw EMG, given what the screen shows."""
        aim, seen = (None if point is None else point @ self._axes for point in (target, cursor))
        self._views.append((aim, seen))
        motor_noise, carrier = next(self._noise)
        subject = self._subject
        excitation = excited(subject.pattern(self._intent(*self._views.popleft())), motor_noise)
        return self._electrodes.pick_up(
            subject.muscles, subject.emg_amplitude(excitation) * carrier, subject.rng
        )

    def _intent(self, target: FloatArray | None, cursor: FloatArray | None) -> FloatArray:
        if target is None:
            self._reaching, self._correction = 0.0, np.zeros(2)
            return np.zeros(2)
        self._reaching += STEP
        if self._reaching > _PATIENCE and cursor is not None:
            self._correction += _CORRECTION_RATE * STEP * (target - cursor)
        return min(self._reaching / _RISE, 1.0) * target + self._correction

    def _noises(self) -> Iterator[tuple[FloatArray, FloatArray]]:
        subject, samples = self._subject, EMG_RATE // COMMAND_RATE
        while True:
            signals = carriers(_BATCH * samples, len(subject.muscles), EMG_RATE, subject.rng)
            motor_noise = 1 + _STEADINESS * (subject.motor_noise(_BATCH) - 1)
            yield from zip(motor_noise, np.split(signals, _BATCH), strict=True)
