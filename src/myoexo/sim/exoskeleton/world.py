"""A private PyBullet world that holds the robot, with the wearer's frame as the world's."""

import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol
from xml.etree.ElementTree import Element, indent

import numpy as np
from scipy.spatial.transform import Rotation

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot.mechanism import Mimic, mimics_of
from myoexo.robot.urdf import MOMENTS, as_text, number, set_numbers, without_looks
from myoexo.sim.exoskeleton.looks import Looks

GRAVITY = 9.81  # m/s², as in Pinocchio
GEAR_STRENGTH = 1e4  # N·m
GEAR_CORRECTION = 0.2  # the share of a mimic's error that each step takes back


@contextmanager
def _without_stderr() -> Iterator[None]:
    sys.stderr.flush()
    kept = os.dup(2)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


with _without_stderr():  # its import prints the build time
    import pybullet


class PlacedRobot(Protocol):
    """A `RobotModel` or a `Sketch`."""

    @property
    def urdf(self) -> str: ...
    @property
    def root_rotation(self) -> FloatArray: ...
    @property
    def root_position(self) -> FloatArray: ...


class World:
    """`joints` and `links` give PyBullet's indices by name. Pass `client` to every call.

    Attributes:
        undrawn: A line for each shape that was to be drawn and is not.
    """

    def __init__(self, model: PlacedRobot, gui: bool = False, drawn: bool = False) -> None:
        """Shapes are loaded only for a `gui`, or to be `drawn`."""
        if gui and sys.platform == "linux" and not os.environ.get("DISPLAY"):
            raise MyoexoError("PyBullet's window needs a display, and DISPLAY is not set; leave --gui out")
        self.client: int = pybullet.connect(pybullet.GUI if gui else pybullet.DIRECT)
        client = {"physicsClientId": self.client}
        pybullet.setGravity(0, 0, -GRAVITY, **client)
        bare = without_looks(model.urdf)
        with tempfile.TemporaryDirectory() as folder:
            looks = Looks(model.urdf, Path(folder)) if gui or drawn else None
            self.undrawn = looks.problems if looks else []
            path = Path(folder) / "robot.urdf"
            path.write_text(_loadable(looks.robot if looks else bare), encoding="utf-8")
            try:
                self.robot: int = pybullet.loadURDF(
                    str(path), useFixedBase=True, flags=pybullet.URDF_USE_INERTIA_FROM_FILE,
                    basePosition=model.root_position.tolist(),
                    baseOrientation=Rotation.from_matrix(model.root_rotation).as_quat().tolist(), **client,
                )  # fmt: skip
            except pybullet.error as error:
                self.close()
                raise MyoexoError(f"PyBullet cannot load the robot: {error}") from error
        count = pybullet.getNumJoints(self.robot, **client)
        infos = [pybullet.getJointInfo(self.robot, index, **client) for index in range(count)]
        self.joints: dict[str, int] = {info[1].decode(): info[0] for info in infos}
        self.links: dict[str, int] = {info[12].decode(): info[0] for info in infos}
        self._mimics = mimics_of(bare)
        for name, mimic in self._mimics.items():
            self._couple(name, mimic)
        # PyBullet adds air drag of its own unless told not to.
        pybullet.changeDynamics(self.robot, -1, linearDamping=0, angularDamping=0, **client)
        if gui:
            for problem in self.undrawn:
                print(f"warning: {problem}", file=sys.stderr)
            pybullet.configureDebugVisualizer(pybullet.COV_ENABLE_GUI, 0, **client)
            pybullet.resetDebugVisualizerCamera(1.3, 30, -15, (0.1, 0, -0.2), **client)

    def pose(self, positions: Mapping[str, float], velocities: Mapping[str, float] | None = None) -> None:
        """Put joints somewhere by name, and their mimics with them."""
        states = {name: (position, (velocities or {}).get(name, 0.0)) for name, position in positions.items()}
        for name, (leader, multiplier, offset) in self._mimics.items():
            if leader in states:
                states[name] = (multiplier * states[leader][0] + offset, multiplier * states[leader][1])
        for name, state in states.items():
            pybullet.resetJointState(self.robot, self.joints[name], *state, self.client)

    def _couple(self, name: str, mimic: Mimic) -> None:
        """PyBullet ignores <mimic>. A gear passes the follower's weight and inertia to its leader."""
        joint, nowhere = self.joints[name], (0, 0, 0)
        pybullet.setJointMotorControl2(
            self.robot, joint, pybullet.VELOCITY_CONTROL, force=0, physicsClientId=self.client
        )
        gear = pybullet.createConstraint(
            self.robot, joint, self.robot, self.joints[mimic.leader], pybullet.JOINT_GEAR,
            (1, 0, 0), nowhere, nowhere, physicsClientId=self.client,
        )  # fmt: skip
        pybullet.changeConstraint(
            gear, gearRatio=-mimic.multiplier, relativePositionTarget=mimic.offset,
            erp=GEAR_CORRECTION, maxForce=GEAR_STRENGTH, physicsClientId=self.client,
        )  # fmt: skip

    def close(self) -> None:
        if self.client >= 0 and pybullet.isConnected(self.client):
            pybullet.disconnect(self.client)
        self.client = -1  # PyBullet gives the number to the next world


def _loadable(robot: Element) -> str:
    indent(robot)  # PyBullet breaks a line of over 8 kB, even within a number
    # It zeroes an inertia that no body can have. The nearest possible one errs far less.
    for inertia in robot.findall("link/inertial/inertia"):
        xx, yy, zz, xy, xz, yz = (number(inertia, moment) for moment in MOMENTS)
        least, middle, most = np.linalg.eigvalsh([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
        if (lack := (1 + 1e-9) * most - least - middle) > 0:
            set_numbers(inertia, ixx=xx + lack, iyy=yy + lack, izz=zz + lack)
    return as_text(robot)
