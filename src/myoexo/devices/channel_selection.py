"""From a device's inputs and units to named channels in volts."""

from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.devices.device import Layout
from myoexo.devices.settings import SourceSettings
from myoexo.errors import MyoexoError, unknown_name

_VOLTS_PER_UNIT = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "volt": 1.0, "millivolt": 1e-3, "microvolt": 1e-6}
# Samples without a physical scale: a converter's counts, or a recording that its reader has scaled.
_UNSCALED = ("counts", "as recorded")


@dataclass(frozen=True)
class ChannelSelection:
    columns: list[int]
    scales: FloatArray
    rate: float
    unit: str

    def apply(self, samples: FloatArray) -> FloatArray:
        return samples[:, self.columns] * self.scales


def select_channels(layout: Layout, settings: SourceSettings) -> ChannelSelection:
    """Match `settings.channels` to the device's inputs. A doubt is an error, never a guess."""
    rate = settings.rate or layout.rate
    if not rate > 0:
        raise MyoexoError("the source does not tell its sampling rate; set `rate`")
    columns = _columns(layout.labels, settings)
    units = [layout.units[column] if settings.unit == "auto" else settings.unit for column in columns]
    if units[0] in _UNSCALED and len(set(units)) == 1:
        return ChannelSelection(columns, np.ones(len(columns)), rate, units[0])
    return ChannelSelection(columns, np.array([_volts_per(unit) for unit in units]), rate, "V")


def unlabelled_inputs(settings: SourceSettings) -> tuple[str, ...]:
    """Each channel's input on a device without labels."""
    return settings.inputs or tuple(str(index + 1) for index in range(len(settings.channels)))


def _volts_per(unit: str) -> float:
    spelling = unit.strip().replace("µ", "u").replace("μ", "u").lower().removesuffix("s")
    if spelling not in _VOLTS_PER_UNIT:
        said = f"gives its unit as {unit!r:.40}" if unit else "does not tell its unit"
        raise MyoexoError(f"the source {said}; set `unit` to V, mV, uV or counts")
    return _VOLTS_PER_UNIT[spelling]


def _columns(labels: tuple[str, ...], settings: SourceSettings) -> list[int]:
    inputs = (settings.inputs or settings.channels) if any(labels) else unlabelled_inputs(settings)
    columns = [_column(name, labels) for name in inputs]
    if len(set(columns)) < len(columns):
        raise MyoexoError(f"`inputs` names one input twice: {', '.join(inputs)}")
    return columns


def _column(name: str, labels: tuple[str, ...]) -> int:
    matches = [index for index, label in enumerate(labels) if _plain(label) == _plain(name)]
    if len(matches) > 1:
        raise MyoexoError(f"the source has {len(matches)} inputs called {name!r}; give numbers in `inputs`")
    if matches:
        return matches[0]
    if not name.isdecimal():
        error = unknown_name("input", name, filter(None, labels))
        raise MyoexoError(f"{error}; set `inputs` to the label or number of each channel")
    if not 1 <= int(name) <= len(labels):
        raise MyoexoError(f"the source has no input {name}: its inputs are 1 to {len(labels)}")
    return int(name) - 1


def _plain(label: str) -> str:
    return "_".join(label.lower().split()).removeprefix("emg_")
