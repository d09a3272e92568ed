import contextlib

import numpy as np
import pytest
from support.devices.cyton import SerialCyton
from support.devices.sources import is_connected, read_until
from support.timeouts import HUNG

from myoexo.devices.drivers.cyton import CYTONS, make_bipolar
from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings
from myoexo.errors import MyoexoError

BoardShim = pytest.importorskip("brainflow", reason="the extra `brainflow` is not installed").BoardShim


@contextlib.contextmanager
def source_on(port, **settings):
    options = [f"serial_port={port}"]
    source = open_source(SourceSettings(source="brainflow", brainflow_options=options, **settings), "ab")
    with contextlib.closing(source):
        read_until(source, 0.0, lambda status: status.problem != "connecting")
        yield source


def test_used_channels_leave_the_common_reference_and_another_gain_still_gives_volts():
    """Through the real BrainFlow library, which waits a second for the end of each answer."""
    volts = np.random.default_rng(0).normal(0, 200e-6, (20, 8))
    numbers = [*range(245, 255), *range(280, 290)]  # 100 ms are lost, across the counter's wrap
    with (
        contextlib.closing(SerialCyton()) as board,
        source_on(board.port, inputs=[7, 2], brainflow_commands=["x2030100X"], max_age=1) as source,
    ):
        assert is_connected(source.status) and board.is_streaming.wait(HUNG)
        blocks = []
        for sent, (number, row) in enumerate(zip(numbers, volts, strict=True), start=1):
            board.send(number, row)
            blocks += read_until(source, number / 250 - 0.98, lambda status, n=sent: status.delivered == n)
    assert board.channels == dict.fromkeys("134568", "161000") | {"7": "060100", "2": "030100"}
    np.testing.assert_allclose(np.vstack([block.samples for block in blocks]), volts[:, [6, 1]], atol=5e-8)
    assert [245 + block.first_sample for block in blocks] == numbers


def test_without_bipolar_only_the_commands_go_out_and_a_refused_one_stops_the_start(monkeypatch):
    sent = []
    monkeypatch.setattr(BoardShim, "prepare_session", lambda board: None)
    monkeypatch.setattr(BoardShim, "config_board", lambda board, text: sent.append(text) or "Failure: few$$$")
    with source_on("", brainflow_bipolar=False, brainflow_commands=["x106X", "d"]) as source:
        assert "answered 'x106X' with 'Failure" in source.status.problem
    assert sent == ["x106X"]


@pytest.mark.parametrize(("board_id", "answer"), [(2, "Success: Channel set for 1$$$"), (6, "")])
def test_a_daisy_has_letters_for_its_channels_and_each_write_fits_a_packet(board_id, answer):
    writes = []
    make_bipolar(CYTONS[board_id], [1, 9, 16], lambda text: writes.append(text) or answer * text.count("x"))
    commands = "".join(writes).removesuffix("X").split("X")
    assert [command for command in commands if command[2] == "0"] == ["x1060100", "xQ060100", "xI060100"]
    assert len({command[1] for command in commands}) == 16
    assert max(map(len, writes)) <= 31


@pytest.mark.parametrize(
    "answer",
    [
        "",
        "Success: Channel set for 1$$$" * 2,
        "Failure: Communications timeout - Device failed to poll Host$$$",
    ],
)
def test_a_channel_that_is_not_confirmed_is_an_error(answer):
    with pytest.raises(MyoexoError, match="did not confirm"):
        make_bipolar(CYTONS[0], [1], lambda text: answer)


@pytest.mark.parametrize("command", ["", " ", "×1060100X", "x\0"])
def test_a_command_that_no_board_can_take_is_refused(command):
    with pytest.raises(MyoexoError, match="brainflow_commands must be ASCII"):
        SourceSettings.parse({"brainflow_commands": [command]})
