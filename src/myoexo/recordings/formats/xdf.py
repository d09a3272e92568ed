"""XDF, as LabRecorder writes it: every numeric stream, on the recorder's clock."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from myoexo.errors import import_optional
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import Channel, Kind, Source, Stream

# General amplifiers announce themselves as EEG, whatever the electrodes are on.
_KINDS: dict[str, Kind] = {"emg": "emg", "eeg": "biosignal", "exg": "biosignal"}
# s. Stamps may overlap by this much where two fitted segments meet, and a longer step is a dropout.
_JITTER = 0.1


class _Complaints(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.count = 0

    def emit(self, record: logging.LogRecord) -> None:
        self.count += 1


def read_xdf(path: Path) -> Source:
    pyxdf = import_optional("pyxdf", "formats", "reading XDF")
    check_size(path.stat().st_size // 4)
    complaints, logger = _Complaints(), logging.getLogger("pyxdf")
    logger.addHandler(complaints)
    try:
        with path.open("rb") as file:
            # pyxdf's own threshold would spread a dropout of up to 500 samples over the whole stream.
            found, _ = pyxdf.load_xdf(
                file, jitter_break_threshold_seconds=_JITTER, jitter_break_threshold_samples=5
            )
    finally:
        logger.removeHandler(complaints)
    numeric = [stream for stream in found if _field(stream["info"], "channel_format") != "string"]
    damage = ["parts of it are damaged or cut short, and were skipped"] if complaints.count else []
    return Source("XDF", [_stream(stream) for stream in numeric], warnings=damage)


def _stream(stream: dict[str, Any]) -> Stream:
    info, samples = stream["info"], np.asarray(stream["time_series"])
    described = _children(_field(_field(info, "desc"), "channels"), "channel")
    channels = []
    for index, values in enumerate(samples.T if samples.ndim == 2 else ()):
        about = described[index] if index < len(described) else None
        label = _field(about, "label") or f"{_field(info, 'name')}.{index + 1}"
        kind = _KINDS.get(str(_field(about, "type") or _field(info, "type")).casefold(), "")
        channels.append(Channel(str(label), values.astype(float), str(_field(about, "unit")), kind))
    stamps = np.asarray(stream["time_stamps"], dtype=float)
    rising = np.maximum.accumulate(stamps)
    return Stream(channels, stamps=np.where(rising - stamps < _JITTER, rising, stamps))


def _children(node: Any, name: str) -> list[Any]:
    return node.get(name) or [] if isinstance(node, dict) else []


def _field(node: Any, name: str) -> Any:
    return next(iter(_children(node, name)), None) or ""
