"""How a real robot departs from its URDF, and its sensors from the truth."""

import math
from collections.abc import Sequence
from xml.etree import ElementTree

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo.settings import Settings, setting

LEVER = 0.3  # m; a torque sensor errs as a force sensor at this distance would
JointReading = tuple[list[float], list[float]]  # angles and speeds


class Imperfections(Settings):
    """None by default."""

    mass_error: float = setting(0.0, "The share by which the robot outweighs its URDF", low=-0.5, high=0.5)
    encoder_step: float = setting(0.0, "One count", unit="rad", low=0, high=0.01)
    reports_speeds: bool = setting(True, "Whether joint states have velocities")
    speed_noise: float = setting(0.0, "RMS", unit="rad/s", low=0, high=0.2)
    force_noise: float = setting(0.0, "RMS of each axis", unit="N", low=0, high=5)
    force_offset: float = setting(0.0, "The most that each axis's zero is off", unit="N", low=0, high=10)


def as_built(model: RobotModel, imperfections: Imperfections) -> RobotModel:
    """The robot that the plant is to be."""
    if not imperfections.mass_error:
        return model
    robot = ElementTree.fromstring(model.urdf)
    for mass in robot.iter("mass"):
        mass.set("value", repr(float(mass.attrib["value"]) * (1 + imperfections.mass_error)))
    return RobotModel(model.description, ElementTree.tostring(robot, encoding="unicode"))


class Sensors:
    def __init__(self, imperfections: Imperfections, seed: Sequence[int]) -> None:
        self._settings, self._rng = imperfections, np.random.default_rng(seed)
        self._offset = imperfections.force_offset * self._rng.uniform(-1, 1, 3)

    def joints(self, angles: Sequence[float], speeds: Sequence[float]) -> JointReading:
        step, noise = self._settings.encoder_step, self._settings.speed_noise
        counted = [step * math.floor(angle / step + 0.5) for angle in angles] if step else list(angles)
        if not self._settings.reports_speeds:
            return counted, []
        return counted, self._rng.normal(speeds, noise).tolist() if noise else list(speeds)

    def force(self, force: FloatArray) -> FloatArray:
        noise = self._settings.force_noise
        return force + self._offset + (noise * self._rng.standard_normal(3) if noise else 0.0)

    def torques(self, torques: FloatArray) -> FloatArray:
        return torques + LEVER * np.resize(self.force(np.zeros(3)), len(torques))
