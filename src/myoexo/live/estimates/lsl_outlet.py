"""A profile's outputs as a Lab Streaming Layer stream."""

import os
import socket
from collections.abc import Sequence
from types import ModuleType

from myoexo.devices.drivers.lsl import LOCAL_DISCOVERY
from myoexo.errors import MyoexoError, import_optional
from myoexo.live.estimates.outputs import unit_of

STREAM_TYPE, FORMAT = "Estimates", "myoexo-estimates/1"
BUFFER = 10  # hundreds of samples, for a stream without a regular rate
# LSL's convention spells units out, and MATLAB's reader is safest with ASCII.
_UNIT_WORDS = {"N·m": "newton-meters", "N": "newtons", "rad": "radians"}


def import_lsl() -> ModuleType:
    try:
        return import_optional("pylsl", "lsl", "an LSL outlet")
    except RuntimeError as error:
        raise MyoexoError(f"LSL needs liblsl 1.18: pip install -U pylsl ({error})") from error


class LslOutlet:
    """A sample for each estimate, so its rate is irregular. liblsl reads its configuration only once."""

    def __init__(self, name: str, outputs: Sequence[str], *, announce: bool) -> None:
        self._pylsl = pylsl = import_lsl()
        if not announce and "LSLAPICFG" not in os.environ:
            pylsl.set_config_content(LOCAL_DISCOVERY)
        # By the same source id, an inlet finds the stream again after a restart.
        source = f"myoexo {socket.gethostname()} {name} {' '.join(outputs)}"
        info = pylsl.StreamInfo(name, STREAM_TYPE, len(outputs), pylsl.IRREGULAR_RATE, "double64", source)
        info.set_channel_labels(list(outputs))
        info.set_channel_units([_UNIT_WORDS.get(unit_of(output), "unknown") for output in outputs])
        info.desc().append_child_value("format", FORMAT)
        try:
            self._outlet = pylsl.StreamOutlet(info, max_buffered=BUFFER)
        except RuntimeError as error:
            raise MyoexoError(f"the LSL outlet {name!r} cannot be opened: {error}") from error

    def push(self, values: Sequence[float], age: float) -> None:
        """`age` is that of the newest EMG sample behind the values, in seconds."""
        self._outlet.push_sample(values, self._pylsl.local_clock() - age)
