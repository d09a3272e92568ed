"""Delsys Trigno, through the TCP ports of Trigno Control Utility."""

import contextlib
import math
import socket
import time
from collections.abc import Callable, Sequence

import numpy as np

from myoexo.devices.device import Chunk, Layout
from myoexo.devices.drivers.trigno_sensors import INPUTS, Sensor, ask_sensors, input_labels, names_a_sensor
from myoexo.errors import MyoexoError

ROW_BYTES = 4 * INPUTS
PACKET_END = b"\r\n\r\n"
LEGACY_PORT = 50041
FRAME_INTERVAL = 0.0135  # s, with backwards compatibility on
TIMEOUT = 2.0  # s, to connect and for each reply
MAX_REPLY_BYTES = 4096
MAX_PULL_BYTES = 1 << 22  # half a minute of rows; a flood cannot hold the caller


class TrignoDevice:
    """The server is asked for its sensors only if `inputs` names one."""

    is_local = False

    def __init__(self, host: str, command_port: int, data_port: int, inputs: Sequence[str] = ()) -> None:
        self._host, self._command_port, self._data_port = host, command_port, data_port
        self._sensor_names = [name for name in inputs if names_a_sensor(name)]
        self._sockets = contextlib.ExitStack()
        self._partial_row = b""

    def connect(self) -> Layout:
        commands = self._open_commands()
        labels = input_labels(ask_sensors(commands.ask) if self._sensor_names else [], self._sensor_names)
        rate = sampling_rate(commands.ask, legacy_port=self._data_port == LEGACY_PORT)
        if "BIG" in commands.ask("ENDIANNESS?"):
            commands.order("ENDIAN LITTLE")
        # Opened before START, so that the stream begins on a row.
        self._data = self._open(self._data_port)
        self._data.setblocking(False)
        self._partial_row = b""
        commands.order("START")
        self._sockets.callback(commands.stop)
        return Layout(labels, rate, ("V",) * INPUTS)

    def pull(self, now: float) -> Chunk:
        received = bytearray(self._partial_row)
        with contextlib.suppress(BlockingIOError):
            while len(received) < MAX_PULL_BYTES:
                piece = self._data.recv(1 << 16)
                if not piece:
                    raise ConnectionError("Trigno Control Utility closed the connection")
                received += piece
        whole = len(received) - len(received) % ROW_BYTES
        self._partial_row = bytes(received[whole:])
        return Chunk(np.frombuffer(received[:whole], "<f4").reshape(-1, INPUTS).astype(float))

    def close(self) -> None:
        self._sockets.close()

    def sensors(self) -> list[Sensor]:
        """The paired sensors, over a connection of its own. The device must not be connected."""
        with self._sockets:
            return ask_sensors(self._open_commands().ask)

    def _open_commands(self) -> "_CommandPort":
        commands = _CommandPort(self._open(self._command_port))
        commands.reply()  # the greeting
        return commands

    def _open(self, port: int) -> socket.socket:
        try:
            return self._sockets.enter_context(socket.create_connection((self._host, port), TIMEOUT))
        except (OSError, UnicodeError) as error:
            raise MyoexoError(
                f"cannot reach Trigno at {self._host}:{port} ({error}); "
                "start Trigno Control Utility, and check `trigno_host` and the ports"
            ) from error


def sampling_rate(ask: Callable[[str], str], *, legacy_port: bool) -> float:
    """Hz on the EMG port, or 0 if the server does not say.

    With backwards compatibility on, the rate is fixed and `MAX SAMPLES EMG?` does not describe the port.
    """
    if ask("BACKWARDS COMPATIBILITY?").endswith(("YES", "ON")):
        upsampled = ask("UPSAMPLING?").endswith(("YES", "ON"))
        return (27 if upsampled else 26 if legacy_port else 15) / FRAME_INTERVAL
    try:
        # The server is a Windows program, which may write its locale's decimal comma.
        rate = float(ask("MAX SAMPLES EMG?")) / float(ask("FRAME INTERVAL?").replace(",", "."))
    except (ValueError, ZeroDivisionError):
        return 0.0
    return rate if 0 < rate < math.inf else 0.0


class _CommandPort:
    def __init__(self, connection: socket.socket) -> None:
        self._socket = connection
        self._unread = b""

    def reply(self) -> str:
        deadline = time.monotonic() + TIMEOUT
        while PACKET_END not in self._unread:
            piece = b""
            with contextlib.suppress(TimeoutError):
                piece = self._socket.recv(MAX_REPLY_BYTES)
            self._unread += piece
            if not piece or len(self._unread) > MAX_REPLY_BYTES or time.monotonic() > deadline:
                raise ConnectionError("no reply from Trigno Control Utility; check `trigno_command_port`")
        packet, _, self._unread = self._unread.partition(PACKET_END)
        return packet.decode("ascii", "replace").strip().upper()

    def ask(self, command: str) -> str:
        self._socket.sendall(command.encode() + PACKET_END)
        return self.reply()

    def order(self, command: str) -> None:
        if (answer := self.ask(command)) != "OK":
            raise MyoexoError(f"Trigno answered {command} with {answer!r:.60}; close its other clients")

    def stop(self) -> None:
        with contextlib.suppress(OSError):
            self.ask("STOP")
