"""A picture of the robot on a mannequin, by PyBullet's software renderer."""

import io
import tempfile
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image
from scipy.spatial.transform import Rotation

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo.sim.exoskeleton.world import World, pybullet

SIZE = (900, 680)  # pixels
OVERSAMPLING = 2  # the renderer does not smooth edges
SIDES = 36  # its own cylinders and capsules are visibly faceted
_SKIN, _SHIRT, _TROUSERS = (0.87, 0.8, 0.72, 1), (0.66, 0.75, 0.76, 1), (0.42, 0.46, 0.52, 1)

# Points of an outline that is turned about z: radius, height, and the normal's parts along both.
Outline = Sequence[tuple[float, float, float, float]]


def render_robot(model: RobotModel, limb_angles: Sequence[float]) -> bytes:
    """A PNG of the robot in a pose, seen from the wearer's front right."""
    width, height = (OVERSAMPLING * side for side in SIZE)
    q = model.configuration(limb_angles)
    with tempfile.TemporaryDirectory() as folder:
        world = World(model, urdf=_with_round_cylinders(model.urdf, Path(folder)))
        try:
            for name, angle in zip(model.joints, q, strict=True):
                pybullet.resetJointState(world.robot, world.joints[name], angle, physicsClientId=world.client)
            elbow = model.upper_arm * np.array([np.sin(limb_angles[0]), 0, -np.cos(limb_angles[0])])
            _add_mannequin(world, elbow, model.handle_position(q), Path(folder))
            pixels = pybullet.getCameraImage(
                width, height,
                pybullet.computeViewMatrix((1.2, -2.05, 0.35), (0.13, 0, -0.13), (0, 0, 1)),
                pybullet.computeProjectionMatrixFOV(27, width / height, 0.1, 10),
                lightDirection=(1.5, -2, 3), lightAmbientCoeff=0.55, lightDiffuseCoeff=0.45,
                lightSpecularCoeff=0.03, renderer=pybullet.ER_TINY_RENDERER, physicsClientId=world.client,
            )[2]  # fmt: skip
        finally:
            world.close()
    image = Image.fromarray(np.asarray(pixels, np.uint8).reshape(height, width, 4)[..., :3])
    png = io.BytesIO()
    image.resize(SIZE, Image.Resampling.LANCZOS).save(png, format="PNG")
    return png.getvalue()


def _turned_mesh(outline: Outline, folder: Path) -> str:
    """Write a solid of revolution as a Wavefront file."""
    lines = []
    for radius, height, outward, upward in outline:
        for turn in np.exp(2j * np.pi * np.arange(SIDES) / SIDES):
            lines.append(f"v {radius * turn.real:.5f} {radius * turn.imag:.5f} {height:.5f}")
            lines.append(f"vn {outward * turn.real:.4f} {outward * turn.imag:.4f} {upward:.4f}")
    for ring in range(len(outline) - 1):
        for side in range(SIDES):
            here, beside = (1 + ring * SIDES + index % SIDES for index in (side, side + 1))
            for face in ((here, beside, beside + SIDES), (here, beside + SIDES, here + SIDES)):
                lines.append("f " + " ".join(f"{corner}//{corner}" for corner in face))
    path = folder / f"{len(list(folder.iterdir()))}.obj"
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
    return str(path)


def _with_round_cylinders(urdf: str, folder: Path) -> str:
    robot = ElementTree.fromstring(urdf)
    for shape in robot.findall("link/visual/geometry/cylinder"):
        radius, top = float(shape.attrib["radius"]), float(shape.attrib["length"]) / 2
        below = [(0.0, -top, 0.0, -1.0), (radius, -top, 0.0, -1.0), (radius, -top, 1.0, 0.0)]
        above = [(radius, top, 1.0, 0.0), (radius, top, 0.0, 1.0), (0.0, top, 0.0, 1.0)]
        shape.tag, shape.attrib = "mesh", {"filename": _turned_mesh(below + above, folder)}
    return ElementTree.tostring(robot, encoding="unicode")


def _add_mannequin(world: World, elbow: FloatArray, hand: FloatArray, folder: Path) -> None:
    # Each part is a tapered capsule: two ends, their radii, and a colour.
    parts = [
        ((0, 0, 0), tuple(elbow), 0.05, 0.038, _SKIN),
        (tuple(elbow), tuple(hand), 0.038, 0.026, _SKIN),
        (tuple(0.9 * hand + 0.1 * elbow), tuple(hand), 0.03, 0.036, _SKIN),
        ((0, 0.03, 0), (0, 0.36, 0), 0.062, 0.062, _SHIRT),
        ((0, 0.19, -0.08), (0, 0.19, -0.46), 0.14, 0.125, _SHIRT),
        ((0, 0.19, 0.05), (0, 0.19, 0.14), 0.048, 0.044, _SKIN),
        ((0.025, 0.19, 0.19), (0.01, 0.19, 0.25), 0.07, 0.088, _SKIN),
        ((0, 0.38, -0.02), (0.03, 0.41, -0.3), 0.05, 0.038, _SKIN),
        ((0.03, 0.41, -0.3), (0.28, 0.31, -0.45), 0.038, 0.028, _SKIN),
    ]
    for hip, knee in ((0.135, 0.1), (0.245, 0.28)):
        parts += [
            ((0, hip, -0.53), (0.42, knee, -0.55), 0.095, 0.06, _TROUSERS),
            ((0.42, knee, -0.55), (0.42, knee, -0.98), 0.06, 0.04, _TROUSERS),
        ]
    quarter = np.exp(1j * np.linspace(0, np.pi / 2, 9))
    for start, end, start_radius, end_radius, colour in parts:
        axis = np.subtract(end, start)
        caps = ((start_radius, 0.0, -1j * quarter), (end_radius, float(np.linalg.norm(axis)), quarter))
        outline = [(r * n.real, z + r * n.imag, n.real, n.imag) for r, z, normals in caps for n in normals]
        shape = pybullet.createVisualShape(
            pybullet.GEOM_MESH, fileName=_turned_mesh(outline, folder), rgbaColor=colour,
            physicsClientId=world.client,
        )  # fmt: skip
        turn = Rotation.align_vectors([axis], [(0, 0, 1)])[0]
        pybullet.createMultiBody(
            baseVisualShapeIndex=shape, basePosition=start, baseOrientation=turn.as_quat().tolist(),
            physicsClientId=world.client,
        )  # fmt: skip
