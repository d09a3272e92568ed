"""A simulated subject who exerts isometric wrist torques.

Its anatomy is the estimators' own `wrist` limb, with strengths and moment arms drawn at random about it.
Unlike in the estimators, the sharing among all 15 muscles wanders; EMG grows faster than force and is mixed
by cross-talk; and force rises faster than it falls.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import nnls

from myoexo.arrays import FloatArray, IntArray
from myoexo.muscles.limb import load_limb
from myoexo.muscles.pcsa import moment_arms
from myoexo.recordings.recording import Recording
from myoexo.sim.wrist.electrodes import ForearmElectrodes

PRIME_MOVERS = ("ecrb", "ecrl", "ecu", "fcr", "fcu")
TORQUES = ("torque_wrist_flexion", "torque_wrist_deviation")
COMMAND_RATE = 100  # Hz
_STRENGTH = 2.0  # the source model's wrist is weak
_STRENGTH_SPREAD, _MOMENT_ARM_SPREAD = 0.25, 0.002  # of the logarithm; m
_FINGER_USE = 0.3  # how willingly finger and thumb muscles are recruited when the palm takes the load
_COCONTRACTION = 0.05  # of the most active muscle
_MOTOR_NOISE, _MOTOR_NOISE_TIME = 0.1, 0.15  # of the command; s
_DELAY, _RISE, _FALL = 0.04, 0.05, 0.08  # s
_SENSOR_NOISE = 0.005  # N·m
EFFORT_WEIGHT = 0.02


def anatomical_vectors() -> dict[str, FloatArray]:
    """Each muscle's flexion and deviation torque at full force, with the wrist straight."""
    limb = load_limb("wrist")
    arms = [moment_arms(limb, joint, np.zeros(len(limb.joints))) for joint in limb.joints]
    return {
        name: muscle.max_force * np.array([each[name] for each in arms])
        for name, muscle in limb.muscles.items()
    }


class WristSubject:
    """`vectors` are the subject's true (muscles, 2) torques at full activation."""

    def __init__(self, seed: int) -> None:
        self.rng = rng = np.random.default_rng(seed)
        anatomy = anatomical_vectors()
        self.muscles = tuple(anatomy)
        forces = np.array([[muscle.max_force] for muscle in load_limb("wrist").muscles.values()])
        vectors = np.array(list(anatomy.values())) + forces * rng.normal(
            0, _MOMENT_ARM_SPREAD, (len(forces), 2)
        )
        self.vectors = _STRENGTH * rng.lognormal(0, _STRENGTH_SPREAD, forces.shape) * vectors
        is_prime = np.isin(self.muscles, PRIME_MOVERS)
        self._use = np.where(is_prime, 1.0, _FINGER_USE)
        # λ = 0.02 is meant for vectors of unit length.
        self._unit = np.linalg.norm(self.vectors[is_prime], axis=1).mean()
        self._exponents = rng.uniform(1.0, 1.3, len(forces))

    def pattern(self, torque: FloatArray) -> FloatArray:
        """The activations chosen for a torque."""
        return self._use * least_effort_activations(
            self.vectors * self._use[:, None] / self._unit, torque / self._unit
        )

    def maximum(self, direction: FloatArray) -> float:
        """The torque along a unit vector at which the first muscle is fully active."""
        return float(1 / self.pattern(direction).max())

    def motor_noise(self, steps: int) -> FloatArray:
        """(steps, muscles) factors on the commands, at COMMAND_RATE."""
        white = self.rng.standard_normal((steps, len(self.muscles)))
        wander = gaussian_filter1d(white, _MOTOR_NOISE_TIME * COMMAND_RATE, axis=0)
        return 1 + _MOTOR_NOISE * wander / wander.std()

    def emg_amplitude(self, excitation: FloatArray) -> FloatArray:
        return excitation**self._exponents

    def exert(
        self,
        name: str,
        torques: FloatArray,
        levels: FloatArray,
        electrodes: ForearmElectrodes,
        rate: int = 1000,
    ) -> Recording:
        """One trial for each of the (trials, 2) torques; `levels` is its course in time, at COMMAND_RATE."""
        command = np.concatenate([np.outer(levels, self.pattern(torque)) for torque in torques])
        command = excited(command, self.motor_noise(len(command)))
        torque = _activation(command) @ self.vectors

        coarse, time = (
            np.arange(len(command)) / COMMAND_RATE,
            np.arange(len(command) * rate // COMMAND_RATE) / rate,
        )
        amplitude = np.column_stack([np.interp(time, coarse, each) for each in self.emg_amplitude(command).T])
        emg = electrodes.record(self.muscles, amplitude, rate, self.rng)
        columns = {f"emg_{muscle}": signal for muscle, signal in zip(electrodes.muscles, emg.T, strict=True)}
        for column, signal in zip(TORQUES, torque.T, strict=True):
            columns[column] = np.interp(time - _DELAY, coarse, signal) + self.rng.normal(
                0, _SENSOR_NOISE, len(time)
            )
        trial: IntArray = np.arange(len(time)) * len(torques) // len(time)
        return Recording(name, time, columns, trial)


def excited(pattern: FloatArray, motor_noise: FloatArray) -> FloatArray:
    """What the muscles get of the chosen activations."""
    return np.clip((pattern + _COCONTRACTION * pattern.max(axis=-1, keepdims=True)) * motor_noise, 0, 1)


def _activation(command: FloatArray) -> FloatArray:
    rise, fall = 1 - np.exp(-1 / (COMMAND_RATE * np.array([_RISE, _FALL])))
    activation, level = np.empty_like(command), command[0]
    for index, wanted in enumerate(command):
        level = activation[index] = level + np.where(wanted > level, rise, fall) * (wanted - level)
    return activation


def least_effort_activations(vectors: FloatArray, target: FloatArray) -> FloatArray:
    """How muscles share a force: the model of Fagg et al., as de Rugy et al. 2012 give it.

    The a ≥ 0 that minimises ½‖target − Pa‖² + ½λ‖a‖², for (muscles, 2) vectors of about unit length.
    """
    muscles = len(vectors)
    system = np.vstack([vectors.T, np.sqrt(EFFORT_WEIGHT) * np.eye(muscles)])
    return nnls(system, np.concatenate([target, np.zeros(muscles)]))[0]
