"""A private PyBullet world that holds the robot, with the wearer's frame as the world's."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from scipy.spatial.transform import Rotation

from myoexo.errors import MyoexoError
from myoexo.robot.model import RobotModel

GRAVITY = 9.81  # m/s², as in Pinocchio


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


class World:
    """`joints` and `links` give PyBullet's indices by name. Pass `client` to every call."""

    def __init__(self, model: RobotModel, gui: bool = False, urdf: str = "") -> None:
        """`urdf` stands in for the model's, to change its looks."""
        if gui and sys.platform == "linux" and not os.environ.get("DISPLAY"):
            raise MyoexoError("PyBullet's window needs a display, and DISPLAY is not set; leave --gui out")
        self.client: int = pybullet.connect(pybullet.GUI if gui else pybullet.DIRECT)
        client = {"physicsClientId": self.client}
        pybullet.setGravity(0, 0, -GRAVITY, **client)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "robot.urdf"
            path.write_text(_loadable(urdf or model.urdf), encoding="utf-8")
            self.robot: int = pybullet.loadURDF(
                str(path), useFixedBase=True, flags=pybullet.URDF_USE_INERTIA_FROM_FILE,
                basePosition=model.root_position.tolist(),
                baseOrientation=Rotation.from_matrix(model.root_rotation).as_quat().tolist(), **client,
            )  # fmt: skip
        count = pybullet.getNumJoints(self.robot, **client)
        infos = [pybullet.getJointInfo(self.robot, index, **client) for index in range(count)]
        self.joints: dict[str, int] = {info[1].decode(): info[0] for info in infos}
        self.links: dict[str, int] = {info[12].decode(): info[0] for info in infos}
        # PyBullet adds air drag of its own unless told not to.
        pybullet.changeDynamics(self.robot, -1, linearDamping=0, angularDamping=0, **client)
        if gui:
            pybullet.configureDebugVisualizer(pybullet.COV_ENABLE_GUI, 0, **client)
            pybullet.resetDebugVisualizerCamera(1.3, 30, -15, (0.1, 0, -0.2), **client)

    def close(self) -> None:
        if self.client >= 0 and pybullet.isConnected(self.client):
            pybullet.disconnect(self.client)
        self.client = -1  # PyBullet gives the number to the next world


def _loadable(urdf: str) -> str:
    """Without collision shapes, which nothing here touches, and meshes that PyBullet cannot find."""
    robot = ElementTree.fromstring(urdf)
    for link in robot.findall("link"):
        for shape in list(link):
            lost = any(not Path(mesh.get("filename", "")).is_file() for mesh in shape.iter("mesh"))
            if lost or shape.tag == "collision":
                link.remove(shape)
    return ElementTree.tostring(robot, encoding="unicode")
