"""Any board that BrainFlow drives."""

import contextlib
from collections.abc import Collection, Sequence
from typing import Any

from myoexo.devices.device import Chunk, Layout
from myoexo.devices.drivers.cyton import CYTONS, make_bipolar
from myoexo.devices.drivers.package_counter import NUMBERINGS, PackageCounter
from myoexo.errors import MyoexoError, import_optional, unknown_name

BUFFER_SAMPLES = 50_000


class BrainflowDevice:
    """`bipolar_inputs` count from 1. Without any, a Cyton's channels stay as BrainFlow sets them."""

    is_local = False

    def __init__(
        self,
        board_id: int,
        options: Sequence[str],
        *,
        bipolar_inputs: Collection[int] = (),
        commands: Sequence[str] = (),
    ) -> None:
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
        self._cyton = CYTONS.get(board_id)  # a board that is played back or relayed has no channels to set
        self._bipolar_inputs, self._commands = bipolar_inputs, commands
        self._counter: PackageCounter | None = None

    def connect(self) -> Layout:
        try:
            self._board.prepare_session()
            if self._cyton and self._bipolar_inputs:
                make_bipolar(self._cyton, self._bipolar_inputs, self._send)
            for command in self._commands:
                if "Failure" in (answer := self._send(command)):
                    raise MyoexoError(
                        f"the board answered {command!r} with {answer!r:.80}; check `brainflow_commands`"
                    )
            self._board.start_stream(BUFFER_SAMPLES)
        except self._failure as error:
            raise ConnectionError(
                f"BrainFlow cannot start the board ({error}); switch it on and check `brainflow_options`"
            ) from error
        numbering = NUMBERINGS.get(self._board.get_board_id())
        self._counter = PackageCounter(numbering) if numbering else None
        count, rate = len(self._rows), self._description["sampling_rate"]
        return Layout(("",) * count, rate, ("uV",) * count, shows_loss=numbering is not None)

    def pull(self, now: float) -> Chunk:
        try:
            data = self._board.get_board_data()
        except self._failure as error:
            raise ConnectionError(f"BrainFlow lost the board ({error})") from error
        counter = self._counter
        lost = counter.lost(data[self._description["package_num_channel"]].tolist()) if counter else 0
        return Chunk(data[self._rows].T, lost=lost)

    def close(self) -> None:
        with contextlib.suppress(self._failure):
            self._board.release_session()

    def _send(self, command: str) -> str:
        try:
            return self._board.config_board(command) or ""
        except self._failure as error:
            raise MyoexoError(
                f"BrainFlow cannot send {command!r} ({error}); check the link and `brainflow_commands`"
            ) from error
        except UnicodeDecodeError:
            raise MyoexoError(
                f"the board answered {command!r} with samples; restart it, and check `brainflow_commands`"
            ) from None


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
