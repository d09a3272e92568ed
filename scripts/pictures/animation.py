"""The README's animation: the robot and the tablet side by side, at the speed of the simulated clock."""

import io
from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from visit import FRAME_PERIOD, Frame, simulated_robot

from myoexo.sim.exoskeleton.picture import render_robot

FRAMES = round(9.6 / FRAME_PERIOD)
FADE = (0.25, 0.5, 0.75)  # from the last frame to the first
SIZE = (1128, 500)
ROBOT_CROP, ROBOT_SIZE = (190, 10, 830, 680), (420, 440)
SCREEN_CORNER, SCREEN_SIZE, BEZEL = (436, 24), (672, 420), 10
CAPTIONS = {210: "The simulated robot and its wearer", 772: "The tablet, at the same moment"}  # by centre
INK = (22, 34, 44)


def liveliest(film: Sequence[Frame]) -> Sequence[Frame]:
    """The stretch in which the joints travel furthest."""
    steps = np.abs(np.diff([frame.limb_angles for frame in film], axis=0)).sum(axis=1)
    start = int(np.argmax(np.convolve(steps, np.ones(FRAMES - 1), "valid")))
    return film[start : start + FRAMES]


def write_animation(film: Sequence[Frame], path: Path) -> None:
    robot = simulated_robot()
    pictures = [
        _side_by_side(Image.open(io.BytesIO(render_robot(robot, frame.limb_angles))), frame.screen)
        for frame in liveliest(film)
    ]
    pictures += [Image.blend(pictures[-1], pictures[0], share) for share in FADE]
    # With one palette and no dithering, what stands still is stored once.
    sample = Image.fromarray(np.vstack(pictures[::10]))
    palette = sample.quantize(255, Image.Quantize.MEDIANCUT)
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    for frame in (first, *rest):  # Pillow matches colours in steps of four, which greys the white
        frame.putpalette([255 if level >= 252 else level for level in palette.getpalette()])
    first.save(path, save_all=True, append_images=rest, duration=round(1000 * FRAME_PERIOD), loop=0)


def _side_by_side(robot: Image.Image, screen: Image.Image) -> Image.Image:
    picture = Image.new("RGB", SIZE, "white")
    picture.paste(robot.resize(ROBOT_SIZE, Image.Resampling.BOX, ROBOT_CROP), (0, 14))
    draw, (left, top), (width, height) = ImageDraw.Draw(picture), SCREEN_CORNER, SCREEN_SIZE
    draw.rounded_rectangle(
        (left - BEZEL, top - BEZEL, left + width + BEZEL, top + height + BEZEL), 16, "black"
    )
    picture.paste(screen.resize(SCREEN_SIZE, Image.Resampling.HAMMING), SCREEN_CORNER)
    font = ImageFont.truetype(str(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf")), 18)
    for centre, caption in CAPTIONS.items():
        draw.text((centre, SIZE[1] - 22), caption, INK, font, anchor="mm")
    return picture
