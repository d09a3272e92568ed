"""A Cyton behind a pseudo-terminal, which answers as firmware 3.1 does. The test sends the samples."""

import contextlib
import os
import pty
import threading
import tty

GAINS = (1, 2, 4, 6, 8, 12, 24)
DEFAULT = "060110"  # on, gain 24, electrode input, in the bias, on SRB2, off SRB1
FULL_SCALE = 4.5  # V at a gain of 1


class SerialCyton:
    def __init__(self):
        self.channels = dict.fromkeys("12345678", DEFAULT)
        self.is_streaming = threading.Event()
        self._board_end, self._host_end = pty.openpty()
        tty.setraw(self._host_end)
        self.port = os.ttyname(self._host_end)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def send(self, number, volts):
        """One sample of each channel, through that channel's gain."""
        gains = [GAINS[int(settings[1])] for settings in self.channels.values()]
        counts = [round(v * gain / FULL_SCALE * (2**23 - 1)) for v, gain in zip(volts, gains, strict=True)]
        samples = b"".join(count.to_bytes(3, "big", signed=True) for count in counts)
        os.write(self._board_end, bytes([0xA0, number % 256]) + samples + bytes(6) + b"\xc0")

    def close(self):
        os.close(self._host_end)
        self._thread.join(1)
        os.close(self._board_end)

    def _serve(self):
        with contextlib.suppress(OSError):
            while True:
                self._obey(self._read(1))

    def _obey(self, command):
        if command == "v":
            self._say("OpenBCI V3 8-16 channel\nFirmware: v3.1.2\n")
        elif command == "d":
            self.channels = dict.fromkeys(self.channels, DEFAULT)
            self._say("updating channel settings to default")
        elif command == "b":
            self.is_streaming.set()
        elif command == "x":
            text = self._read(8)
            if text[7] != "X":
                return self._say("Failure: Err: 9th char not X")
            self.channels[text[0]] = text[1:7]
            self._say(f"Success: Channel set for {text[0]}")

    def _read(self, count):
        return "".join(os.read(self._board_end, 1).decode() for _ in range(count))

    def _say(self, text):
        if not self.is_streaming.is_set():
            os.write(self._board_end, f"{text}$$$".encode())
