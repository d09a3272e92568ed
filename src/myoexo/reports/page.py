"""A report: one HTML file that opens offline. All text is escaped."""

import base64
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from myoexo.files import write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")


@dataclass(frozen=True)
class Block:
    kind: Literal["heading", "paragraph", "warning", "table", "image"]
    text: str = ""
    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    png_base64: str = ""


@dataclass
class Report:
    title: str
    blocks: list[Block] = field(default_factory=list)

    def heading(self, text: str) -> None:
        self.blocks.append(Block("heading", text))

    def paragraph(self, text: str) -> None:
        self.blocks.append(Block("paragraph", text))

    def warning(self, text: str) -> None:
        self.blocks.append(Block("warning", text))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        cells = tuple(tuple(map(str, row)) for row in rows)
        self.blocks.append(Block("table", header=tuple(header), rows=cells))

    def image(self, png: bytes, caption: str) -> None:
        self.blocks.append(Block("image", caption, png_base64=base64.b64encode(png).decode()))

    def figure(self, figure: "Figure", caption: str) -> None:
        from matplotlib.text import Text

        # A channel named with dollar signs is text, not a formula.
        for label in figure.findobj(Text):
            if "\\mathdefault" not in label.get_text():
                label.set_parse_math(False)
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=110)
        self.image(png.getvalue(), caption)

    def html(self) -> str:
        import jinja2

        template = Path(__file__).with_name("page.html.j2").read_text(encoding="utf-8")
        return jinja2.Template(template, autoescape=True).render(report=self)

    def write(self, path: Path | str) -> None:
        write_text(path, self.html())


def new_figure(
    rows: int = 1, columns: int = 1, *, height: float = 3.0, **subplot_options: Any
) -> tuple["Figure", Any]:
    """A page-wide figure in the reports' style, `height` inches tall, and its (rows, columns) axes."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9.5, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **subplot_options)
    for axis in axes.flat:
        axis.set_prop_cycle(color=COLOURS)
        axis.grid(alpha=0.25)
        for side in {"top", "right"} & set(axis.spines):
            axis.spines[side].set_visible(False)
    return figure, axes
