"""A picture of the robot on a mannequin, by PyBullet's software renderer."""

import io
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pinocchio
from PIL import Image, ImageDraw, ImageFont
from PIL.PngImagePlugin import PngInfo

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo.robot.sketch import Sketch, sketch_model
from myoexo.sim.exoskeleton.looks import turn_from_z, turned_mesh
from myoexo.sim.exoskeleton.world import World, pybullet

OVERSAMPLING = 2  # the renderer does not smooth edges
_SOFTWARE = "myoexo robot"
_SKIN, _SHIRT, _TROUSERS = (0.87, 0.8, 0.72, 1), (0.66, 0.75, 0.76, 1), (0.42, 0.46, 0.52, 1)
_OPACITY = 0.55  # of the mannequin in a check, for many robots pass through it
_RING, _RING_RADIUS = (200, 0, 120), 9  # pixels


class Camera(NamedTuple):
    eye: tuple[float, float, float]
    target: tuple[float, float, float]
    size: tuple[int, int]  # pixels
    height_of_view: float  # degrees


FRONT_RIGHT = Camera((1.2, -2.05, 0.35), (0.13, 0, -0.13), (900, 680), 27)
PANEL = Camera((1.0, -2.9, 0.2), (0.2, 0, -0.2), (520, 560), 25)


def render_robot(model: RobotModel, limb_angles: Sequence[float]) -> bytes:
    """A PNG of the robot in a pose, seen from the wearer's front right."""
    images, _ = _render([sketch_model(model, limb_angles)], FRONT_RIGHT, side=1, is_check=False)
    return _png(images[0])


def render_check(sketches: Sequence[Sketch], left_arm: bool = False) -> tuple[bytes, list[str]]:
    """A PNG of one robot's poses in a row with a ring on the handle, and a line for each shape left out."""
    images, undrawn = _render(sketches, PANEL, side=-1 if left_arm else 1, is_check=True)
    width, height = PANEL.size
    sheet = Image.new("RGB", (width * len(images), height))
    for column, (image, sketch) in enumerate(zip(images, sketches, strict=True)):
        caption = "shoulder {:.0f}°, elbow {:.0f}°".format(*np.degrees(sketch.limb_angles))
        caption = caption if sketch.positions else "the URDF at zero, unmapped"
        ImageDraw.Draw(image).text((16, 12), caption, "black", _font(), stroke_width=3, stroke_fill="white")
        sheet.paste(image, (column * width, 0))
    return _png(sheet, Software=_SOFTWARE), undrawn


def is_check_picture(path: Path) -> bool:
    """Whether `render_check` made this file, so that nothing is lost in drawing it anew."""
    try:
        with Image.open(path) as image:
            return image.info.get("Software") == _SOFTWARE
    except OSError:
        return False


def _font() -> ImageFont.FreeTypeFont:
    import matplotlib  # for the font that it ships; Pillow's own is tiny before 10.1

    return ImageFont.truetype(str(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf")), 18)


def _png(image: Image.Image, **texts: str) -> bytes:
    png, info = io.BytesIO(), PngInfo()
    for key, text in texts.items():
        info.add_text(key, text)
    image.save(png, format="PNG", pnginfo=info)
    return png.getvalue()


def _render(
    sketches: Sequence[Sketch], camera: Camera, side: int, is_check: bool
) -> tuple[list[Image.Image], list[str]]:
    """`side` is 1 for the right arm and -1 for the left."""
    width, height = (OVERSAMPLING * pixels for pixels in camera.size)
    view = pybullet.computeViewMatrix(np.multiply(camera.eye, (1, side, 1)), camera.target, (0, 0, 1))
    projection = pybullet.computeProjectionMatrixFOV(camera.height_of_view, width / height, 0.1, 10)
    world = World(sketches[0], drawn=True)

    def photograph(sketch: Sketch) -> Image.Image:
        world.pose(sketch.positions)
        pixels = pybullet.getCameraImage(
            width, height, view, projection,
            lightDirection=(1.5, -2 * side, 3), lightAmbientCoeff=0.55, lightDiffuseCoeff=0.45,
            lightSpecularCoeff=0.03, renderer=pybullet.ER_TINY_RENDERER, physicsClientId=world.client,
        )[2]  # fmt: skip
        return Image.fromarray(np.asarray(pixels, np.uint8).reshape(height, width, 4)[..., :3])

    try:
        unworn, images = [photograph(sketch) for sketch in sketches if is_check], []
        # PyBullet knows a mesh by its path, so the folder outlasts every pose.
        with tempfile.TemporaryDirectory() as folder:
            _add_capsules(world, _TRUNK_AND_LEGS, side, Path(folder))
            for place, sketch in enumerate(sketches):
                arm = _add_capsules(world, _arm(sketch), side, Path(folder))
                image = (
                    Image.blend(unworn[place], photograph(sketch), _OPACITY)
                    if is_check
                    else photograph(sketch)
                )
                if is_check and sketch.handle is not None:
                    _ring(image, np.reshape(view, (4, 4)) @ np.reshape(projection, (4, 4)), sketch.handle)
                images.append(image.resize(camera.size, Image.Resampling.LANCZOS))
                for body in arm:
                    pybullet.removeBody(body, physicsClientId=world.client)
    finally:
        world.close()
    return images, world.undrawn


def _ring(image: Image.Image, to_clip_space: FloatArray, point: FloatArray) -> None:
    """Drawn on top, because the handle's origin is usually inside the hand."""
    right, up, _, depth = np.append(point, 1.0) @ to_clip_space
    x, y = image.width * (1 + right / depth) / 2, image.height * (1 - up / depth) / 2
    radius = OVERSAMPLING * _RING_RADIUS
    box = (x - radius, y - radius, x + radius, y + radius)
    ImageDraw.Draw(image).ellipse(box, outline=_RING, width=radius // 3)


class _Capsule(NamedTuple):
    start: Sequence[float]
    end: Sequence[float]
    start_radius: float
    end_radius: float
    colour: Sequence[float]


_TRUNK_AND_LEGS = [
    _Capsule((0, 0.03, 0), (0, 0.36, 0), 0.062, 0.062, _SHIRT),
    _Capsule((0, 0.19, -0.08), (0, 0.19, -0.46), 0.14, 0.125, _SHIRT),
    _Capsule((0, 0.19, 0.05), (0, 0.19, 0.14), 0.048, 0.044, _SKIN),
    _Capsule((0.025, 0.19, 0.19), (0.01, 0.19, 0.25), 0.07, 0.088, _SKIN),
    _Capsule((0, 0.38, -0.02), (0.03, 0.41, -0.3), 0.05, 0.038, _SKIN),
    _Capsule((0.03, 0.41, -0.3), (0.28, 0.31, -0.45), 0.038, 0.028, _SKIN),
    _Capsule((0, 0.135, -0.53), (0.42, 0.1, -0.55), 0.095, 0.06, _TROUSERS),
    _Capsule((0.42, 0.1, -0.55), (0.42, 0.1, -0.98), 0.06, 0.04, _TROUSERS),
    _Capsule((0, 0.245, -0.53), (0.42, 0.28, -0.55), 0.095, 0.06, _TROUSERS),
    _Capsule((0.42, 0.28, -0.55), (0.42, 0.28, -0.98), 0.06, 0.04, _TROUSERS),
]


def _arm(sketch: Sketch) -> list[_Capsule]:
    """From the limb's angles and not the robot's, so that a wrong mapping shows."""
    upper, fore = (np.array([np.sin(slope), 0, -np.cos(slope)]) for slope in np.cumsum(sketch.limb_angles))
    elbow = sketch.upper_arm * upper
    hand = elbow + sketch.handle_distance * fore
    return [
        _Capsule((0, 0, 0), tuple(elbow), 0.05, 0.038, _SKIN),
        _Capsule(tuple(elbow), tuple(hand), 0.038, 0.026, _SKIN),
        _Capsule(tuple(0.9 * hand + 0.1 * elbow), tuple(hand), 0.03, 0.036, _SKIN),
    ]


def _add_capsules(world: World, capsules: Sequence[_Capsule], side: int, folder: Path) -> list[int]:
    quarter, bodies = np.exp(1j * np.linspace(0, np.pi / 2, 9)), []
    for capsule in capsules:
        start, end = np.multiply([capsule.start, capsule.end], (1.0, side, 1.0))
        length = float(np.linalg.norm(end - start))
        caps = ((capsule.start_radius, 0.0, -1j * quarter), (capsule.end_radius, length, quarter))
        outline = [(r * n.real, z + r * n.imag, n.real, n.imag) for r, z, normals in caps for n in normals]
        shape = pybullet.createVisualShape(
            pybullet.GEOM_MESH, fileName=turned_mesh(outline, folder), rgbaColor=capsule.colour,
            physicsClientId=world.client,
        )  # fmt: skip
        turn = pinocchio.Quaternion(turn_from_z(end - start)).coeffs().tolist()
        bodies.append(
            pybullet.createMultiBody(
                baseVisualShapeIndex=shape,
                basePosition=start,
                baseOrientation=turn,
                physicsClientId=world.client,
            )
        )
    return bodies
