"""Angles from a Lab Streaming Layer stream, such as a goniometer's or a motion tracker's."""

from myoexo.devices.connection import Connection
from myoexo.devices.device import Layout
from myoexo.devices.drivers.lsl import LslDevice
from myoexo.errors import MyoexoError, unknown_name
from myoexo.live.estimates.angles import Angles
from myoexo.live.settings import AngleSettings
from myoexo.recordings.channels.units import parse_unit

RECONNECT_PAUSE = 1.0  # s
LONGEST_SILENCE = 3.0  # s; a cut cable closes no connection


class LslAngles:
    """It connects and reconnects by itself, and never waits."""

    def __init__(self, settings: AngleSettings, angles: Angles) -> None:
        if not settings.lsl_name:
            raise MyoexoError("angles from LSL need the stream's name; set angles.lsl_name")
        self._settings, self._angles = settings, angles
        self._device = LslDevice(settings.lsl_name, search_network=settings.lsl_search_network)
        self._connection = Connection(self._device, RECONNECT_PAUSE)
        self._columns: dict[str, tuple[int, float]] | None = None
        self._heard = 0.0
        angles.source_problem = f"looking for the LSL stream {settings.lsl_name!r}"

    def read(self, time: float) -> None:
        """Pass on the newest sample that has come."""
        try:
            self._read(time)
        except (OSError, MyoexoError) as error:
            self._angles.source_problem, self._columns = str(error), None
            self._connection.drop(time)

    def close(self) -> None:
        self._connection.close()

    def _read(self, time: float) -> None:
        if self._columns is None:
            if (layout := self._connection.poll(time)) is None:
                return
            self._columns, self._heard = angle_columns(layout, self._angles.inputs, self._settings), time
            self._angles.source_problem = "the LSL stream is silent or late"
        chunk = self._device.pull(time)
        if len(chunk.samples):
            newest, self._heard = chunk.samples[-1].tolist(), time
            readings = {name: factor * newest[column] for name, (column, factor) in self._columns.items()}
            self._angles.hear(readings, time - chunk.age)
        elif time - self._heard > LONGEST_SILENCE:
            raise MyoexoError("the LSL stream is silent")


def angle_columns(layout: Layout, inputs: list[str], settings: AngleSettings) -> dict[str, tuple[int, float]]:
    """Each input's column, and its factor to radians unless the settings give the unit."""
    columns = {name: _column(name, layout.labels) for name in inputs}
    return {
        name: (column, _radians_per(layout.units[column]) if settings.unit == "auto" else 1.0)
        for name, column in columns.items()
    }


def _column(name: str, labels: tuple[str, ...]) -> int:
    def plain(label: str) -> str:
        return "_".join(label.lower().split()).removeprefix("angle_")

    matches = [index for index, label in enumerate(labels) if plain(label) == plain(name)]
    if not matches and name.isdecimal() and 1 <= int(name) <= len(labels):
        return int(name) - 1
    if len(matches) != 1:
        found = unknown_name("channel", name, filter(None, labels))
        raise MyoexoError(
            f"{f'{len(matches)} channels are called {name!r}' if matches else found}; "
            f"set angles.inputs to a label, or a number from 1 to {len(labels)}"
        )
    return matches[0]


def _radians_per(spelling: str) -> float:
    unit = parse_unit(spelling)
    if unit is None or unit.kind != "angle":
        said = f"gives its unit as {spelling!r:.40}" if spelling else "does not tell its unit"
        raise MyoexoError(f"the LSL stream {said}; set angles.unit to rad or deg")
    return unit.factor
