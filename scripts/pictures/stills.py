"""The guides' still pictures: the tablet's screens, and what the guides' own commands draw."""

import base64
import io
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageOps

ROOT = Path(__file__).resolve().parents[2]
FRAME = (150, 160, 170)


def run_shell(script: str, folder: Path) -> None:
    """With this Python's `python` and `myoexo`."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["sh", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, check=True)


def follow_guide(name: str, first_section: int, last_section: int, folder: Path) -> None:
    """Run the commands of some numbered sections, and save the YAML files that they give."""
    sections = (ROOT / "docs/guides" / name).read_text().split("\n## ")[first_section : last_section + 1]
    script = []
    for text, language, code in re.findall(r"(?s)(.*?)```(\w+)\n(.*?)```", "".join(sections)):
        if language == "yaml":
            file_name = re.findall(r"`(\w+\.yaml)`", text)[-1]
            script.append(f"cat > {file_name} << 'END'\n{code}END\n")
        elif language == "sh":
            script.append(code)
    run_shell("".join(script), folder)


def report_figure(report: Path, number: int) -> Image.Image:
    """Counted from 0."""
    figures = re.findall(r"data:image/png;base64,([^\"]+)", report.read_text())
    return Image.open(io.BytesIO(base64.b64decode(figures[number])))


def framed(screen: Image.Image, width: int) -> Image.Image:
    small = screen.convert("RGB").resize(
        (width, screen.height * width // screen.width), Image.Resampling.HAMMING
    )
    return ImageOps.expand(small, 1, FRAME)


def two_by_two(screens: Sequence[Image.Image], gap: int = 16) -> Image.Image:
    tiles = [framed(screen, 640) for screen in screens]
    width, height = tiles[0].size
    sheet = Image.new("RGB", (2 * width + gap, 2 * height + gap), "white")
    for place, tile in enumerate(tiles):
        sheet.paste(tile, (place % 2 * (width + gap), place // 2 * (height + gap)))
    return sheet


def save_small(picture: Image.Image, path: Path) -> None:
    colours = picture.convert("RGB").quantize(
        256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE
    )
    colours.save(path, optimize=True)
