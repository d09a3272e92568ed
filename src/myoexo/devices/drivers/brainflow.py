"""Any board that BrainFlow drives."""

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from myoexo.devices.device import Chunk, Layout
from myoexo.errors import MyoexoError, import_optional, unknown_name

# The synthetic board and the Cyton number their samples 0 to 255. Others count packets, or not at all.
COUNTING_BOARDS = (-1, 0)
BUFFER_SAMPLES = 50_000


class BrainflowDevice:
    is_local = False

    def __init__(self, board_id: int, options: Sequence[str]) -> None:
        shim = import_optional("brainflow.board_shim", "brainflow", "a BrainFlow source")
        self._failure = shim.BrainFlowError
        shim.BoardShim.disable_board_logger()
        try:
            self._board = shim.BoardShim(board_id, _filled(shim.BrainFlowInputParams(), options))
            self._description = shim.BoardShim.get_board_descr(self._board.get_board_id())
        except self._failure as error:
            raise MyoexoError(
                f"BrainFlow refuses board {board_id} ({error}); check `brainflow_board` and its options"
            ) from error
        self._rows = self._description.get("emg_channels")
        if not self._rows:
            raise MyoexoError(f"BrainFlow's board {self._description['name']} has no EMG channels")
        self._last_number: float | None = None

    def connect(self) -> Layout:
        try:
            self._board.prepare_session()
            self._board.start_stream(BUFFER_SAMPLES)
        except self._failure as error:
            raise ConnectionError(
                f"BrainFlow cannot start the board ({error}); switch it on and check `brainflow_options`"
            ) from error
        self._last_number = None
        return Layout(("",) * len(self._rows), self._description["sampling_rate"], ("uV",) * len(self._rows))

    def pull(self, now: float) -> Chunk:
        try:
            data = self._board.get_board_data()
        except self._failure as error:
            raise ConnectionError(f"BrainFlow lost the board ({error})") from error
        lost = 0
        if data.size and self._board.get_board_id() in COUNTING_BOARDS:
            numbers = data[self._description["package_num_channel"]]
            previous = numbers[0] - 1 if self._last_number is None else self._last_number
            steps = np.diff(numbers, prepend=previous) % 256
            lost, self._last_number = int((steps[steps > 1] - 1).sum()), numbers[-1]
        return Chunk(data[self._rows].T, lost=lost)

    def close(self) -> None:
        with contextlib.suppress(self._failure):
            self._board.release_session()


def _filled(parameters: Any, options: Sequence[str]) -> Any:
    defaults = dict(vars(parameters))
    for option in options:
        name, _, text = (part.strip() for part in option.partition("="))
        if name not in defaults:
            raise unknown_name("BrainFlow option", name, defaults)
        try:
            setattr(parameters, name, type(defaults[name])(text))
        except ValueError:
            raise MyoexoError(f"the BrainFlow option {name} takes a whole number, not {text!r}") from None
    return parameters
