"""Lines of text, or of a spreadsheet, to the reader of the program that wrote them."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import IO

from myoexo.decoding import as_text
from myoexo.errors import MyoexoError
from myoexo.recordings.formats import boards, delsys, noraxon, opensim, vicon
from myoexo.recordings.formats.head import read_head
from myoexo.recordings.formats.table import read_table
from myoexo.recordings.limits import LONGEST_LINE
from myoexo.recordings.source import Source

_DIALECTS = (
    (opensim.is_opensim, opensim.read_opensim),
    (delsys.is_trigno_discover, delsys.read_trigno_discover),
    (delsys.is_emgworks, delsys.read_emgworks),
    (noraxon.is_noraxon, noraxon.read_noraxon),
    (boards.is_openbci, boards.read_openbci),
    (boards.is_opensignals, boards.read_opensignals),
)


def read_text(file: IO[bytes], start: bytes) -> Source:
    with as_text(file, start) as text:
        return read_lines(_checked_lines(text))


def read_lines(lines: Iterator[str]) -> Source:
    first_lines = list(islice(lines, 12))
    lines = chain(first_lines, lines)
    if vicon.is_vicon(first_lines):
        return vicon.read_vicon(lines)
    head = read_head(lines)
    return next((read for matches, read in _DIALECTS if matches(head)), read_table)(head)


def _checked_lines(text: IO[str]) -> Iterator[str]:
    for number, line in enumerate(iter(partial(text.readline, LONGEST_LINE), ""), 1):
        if "\0" in line:
            if number > 2:
                raise MyoexoError(f"line {number} holds binary data, so the file is damaged from there")
            raise MyoexoError(
                "it is neither text nor a format that myoexo reads; export it as CSV, C3D or EDF"
            )
        if len(line) == LONGEST_LINE:
            raise MyoexoError(f"line {number} is over {LONGEST_LINE:,} characters; each sample needs a row")
        yield line
