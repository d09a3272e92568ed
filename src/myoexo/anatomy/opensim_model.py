"""An OpenSim model that can be posed and measured: the only module that calls OpenSim."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import numpy as np
from scipy.spatial.transform import Rotation

from myoexo.anatomy.model_file import check_model_file
from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, import_optional

_POSE_TOLERANCE = 1e-3  # rad or m


def import_opensim() -> ModuleType:
    """The `opensim` module, silent and with no log file."""
    environment = dict(os.environ)
    try:
        opensim = import_optional("opensim", "opensim", "reading an OpenSim model")
    finally:
        # The wheel overwrites LD_LIBRARY_PATH, after which no child process finds ROS 2's libraries.
        for name in os.environ.keys() - environment.keys():
            del os.environ[name]
        os.environ.update(environment)
    opensim.Logger.removeFileSink()
    opensim.Logger.setLevelString("off")
    return opensim


@dataclass(frozen=True)
class Coordinate:
    """Radians, or metres if it slides. A dependent coordinate follows others through a constraint."""

    low: float
    high: float
    default: float
    slides: bool
    is_dependent: bool
    body: str  # the child of its joint


@dataclass(frozen=True)
class Bone:
    """A body in the present pose, in the ground's frame."""

    parent: str
    joint_centre: FloatArray
    mass_centre: FloatArray
    mass: float
    orientation: Rotation


class OpenSimModel:
    """Posing lifts a coordinate's lock and clamp, and solves the constraints."""

    def __init__(self, path: Path) -> None:
        self._opensim = import_opensim()
        self.path = path
        check_model_file(path)
        try:
            self.model = self._opensim.Model(str(path))
            self.state = self.model.initSystem()
        except (RuntimeError, TypeError) as error:
            raise MyoexoError(f"OpenSim cannot load {path}: {reason_of(error)}") from error
        self.credits = " ".join(self.model.get_credits().split())
        self.muscles = tuple(muscle.getName() for muscle in self.model.getMuscles())
        self.coordinates = {
            each.getName(): Coordinate(
                low=each.getRangeMin(),
                high=each.getRangeMax(),
                default=each.getDefaultValue(),
                slides=each.getMotionType() == self._opensim.Coordinate.Translational,
                is_dependent=each.isDependent(self.state),
                body=each.getJoint().getChildFrame().findBaseFrame().getName(),
            )
            for each in self.model.getCoordinateSet()
        }
        gravity = self.model.getGravity().to_numpy()
        self.down = gravity / np.linalg.norm(gravity) if gravity.any() else np.array([0.0, -1.0, 0.0])
        self._freed: set[str] = set()

    def pose(self, values: Mapping[str, float]) -> None:
        """Coordinates that are not named take their default values."""
        if not self._freed.issuperset(values):
            self._free(set(values))
        coordinates = self.model.getCoordinateSet()
        for name in self._freed:
            coordinates.get(name).setValue(
                self.state, values.get(name, self.coordinates[name].default), False
            )
        self.model.assemble(self.state)
        self.model.realizePosition(self.state)
        for name, value in values.items():
            if not abs(coordinates.get(name).getValue(self.state) - value) < _POSE_TOLERANCE:
                raise MyoexoError(
                    f"{self.path}: a constraint keeps {name} from moving on its own; switch it off in the "
                    "model, or name another coordinate with --joint"
                )

    def length(self, muscle: str) -> float:
        return self.model.getMuscles().get(muscle).getLength(self.state)

    def moment_arm(self, muscle: str, coordinate: str) -> float:
        """Positive where the muscle pulls the coordinate up; coupled coordinates count."""
        about = self.model.getCoordinateSet().get(coordinate)
        return self.model.getMuscles().get(muscle).computeMomentArm(self.state, about)

    def parameters(self, muscle: str) -> dict[str, float]:
        """By their names in a limb file."""
        source = self.model.getMuscles().get(muscle)
        return {
            "max_force": source.getMaxIsometricForce(),
            "optimal_length": source.getOptimalFiberLength(),
            "tendon_length": source.getTendonSlackLength(),
            "pennation": source.getPennationAngleAtOptimalFiberLength(),
        }

    def bones(self) -> dict[str, Bone]:
        bones, axes = {}, [self._opensim.Vec3(*axis) for axis in np.eye(3)]
        for joint in self.model.getJointList():
            body = self._opensim.Body.safeDownCast(joint.getChildFrame().findBaseFrame())
            if body is not None:
                turned = [body.expressVectorInGround(self.state, axis).to_numpy() for axis in axes]
                bones[body.getName()] = Bone(
                    parent=joint.getParentFrame().findBaseFrame().getName(),
                    joint_centre=joint.getChildFrame().getPositionInGround(self.state).to_numpy(),
                    mass_centre=body.findStationLocationInGround(self.state, body.getMassCenter()).to_numpy(),
                    mass=body.getMass(),
                    orientation=Rotation.from_matrix(np.column_stack(turned)),
                )
        return bones

    def _free(self, names: set[str]) -> None:
        # The assembler keeps the locks and clamps that it was built with, so the system is built anew.
        for coordinate in self.model.getCoordinateSet():
            name = coordinate.getName()
            if name in names or self.coordinates[name].is_dependent:
                coordinate.set_locked(False)
                coordinate.set_clamped(False)
                coordinate.set_prescribed(False)
        self.state = self.model.initSystem()
        self._freed |= names


def reason_of(error: Exception) -> str:
    """An OpenSim exception without the C++ signatures and source lines."""
    text = re.sub(
        r"^std::exception in '.*?': |Thrown at \S+ in .*|SimTK Exception thrown at \S+", "", str(error)
    )
    return " ".join(text.split())[:300]
