"""C3D: the analog channels, and the joint angles that a model wrote among the points."""

import struct
from pathlib import Path
from typing import Any

import numpy as np

from myoexo.errors import MyoexoError, import_optional
from myoexo.files.text_encoding import decode
from myoexo.recordings.formats.crash_isolation import read_isolated
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import Channel, Source, Stream


def is_c3d(start: bytes) -> bool:
    return len(start) >= 512 and start[1] == 0x50 and 0 < start[0] < 32 and 0 in start[2:24]


def read_c3d(path: Path) -> Source:
    check_size(path.stat().st_size // 4)
    import_optional("ezc3d", "formats", "reading C3D")
    return read_isolated(_read, path)


def _read(path: Path) -> Source:
    import ezc3d

    content = ezc3d.c3d(str(path))
    parameters, header = content["parameters"], content["header"]
    point_rate = header["points"]["frame_rate"]
    start = header["points"]["first_frame"] / point_rate if point_rate > 0 else 0.0
    analogs, rate = content["data"]["analogs"][0], header["analogs"]["frame_rate"]
    angles = _angles(parameters["POINT"], content["data"]["points"])
    if not analogs.size and not angles:
        raise MyoexoError(
            "it has no analog channels, which is where C3D keeps EMG; export it with its devices"
        )
    if analogs.size and not rate > 0:
        raise MyoexoError("it states no analog rate; export it again with its devices")
    labels, units = (_texts(parameters["ANALOG"], name, len(analogs)) for name in ("LABELS", "UNITS"))
    channels = [
        Channel(_without_subject(labels[index]) or str(index + 1), np.array(values), units[index])
        for index, values in enumerate(analogs)
    ]
    streams = [Stream(channels, rate=rate, start=start), Stream(angles, rate=point_rate, start=start)]
    is_cut = analogs.size and analogs.shape[1] < _stated_samples(path)
    return Source(
        "C3D", streams, warnings=["it is cut short, and is read as far as it goes"] if is_cut else []
    )


def _stated_samples(path: Path) -> int:
    """By the file's own header, which ezc3d adjusts to what it finds. 0 unless the byte order is Intel's."""
    with path.open("rb") as file:
        parameter_block, first, last, per_frame = struct.unpack("<B5xHH8xH", file.read(20))
        file.seek(512 * (parameter_block - 1) + 3)
        is_intel = file.read(1) == b"\x54"
    return (last - first + 1) * per_frame if is_intel and last < 0xFFFF else 0


def _angles(group: Any, points: np.ndarray) -> list[Channel]:
    names = set(_texts(group, "ANGLES"))
    unit = _texts(group, "ANGLE_UNITS", 1)[0] or "deg"
    return [
        Channel(f"{_without_subject(label)}.{axis}", np.array(points[component, index]), unit)
        for index, label in enumerate(_texts(group, "LABELS")[: points.shape[1]])
        if label in names
        for component, axis in enumerate("XYZ")
    ]


def _texts(group: Any, name: str, at_least: int = 0) -> list[str]:
    """A list of over 255 entries continues in NAME2."""
    texts = [text for key in (name, f"{name}2") if key in group for text in group[key]["value"]]
    # ezc3d passes bytes that are not UTF-8, such as a code page's µ, as surrogates.
    texts = [decode(str(text).encode("utf-8", "surrogateescape")).strip() for text in texts]
    return texts + [""] * (at_least - len(texts))


def _without_subject(label: str) -> str:
    """Vicon writes `Subject:LElbowAngles`. Delsys writes `Biceps: EMG 1`, with a space."""
    _, colon, rest = label.partition(":")
    return rest if colon and rest[:1].strip() and not rest.upper().startswith("EMG") else label
