"""A loopback server that speaks Trigno's protocol. The test decides which bytes go out, and when."""

import contextlib
import socket
import threading

REPLIES = {
    "BACKWARDS COMPATIBILITY?": "NO",
    "FRAME INTERVAL?": "0.0135",
    "MAX SAMPLES EMG?": "26",
    "ENDIANNESS?": "LITTLE",
    "ENDIAN LITTLE": "OK",
    "START": "OK",
    "STOP": "OK",
}


def sensor_replies(paired):
    """By each paired sensor's number: its start index and count of EMG channels, or None if it is off."""
    replies = {f"SENSOR {number} PAIRED?": "YES" if number in paired else "NO" for number in range(1, 17)}
    for number, place in paired.items():
        start, count = place or (0, 0)
        replies[f"SENSOR {number} ACTIVE?"] = "YES" if place else "NO"
        replies[f"SENSOR {number} STARTINDEX?"] = str(start)
        replies[f"SENSOR {number} EMGCHANNELCOUNT?"] = str(count)
    return replies


class TrignoServer:
    def __init__(self):
        self.replies = dict(REPLIES)
        self.commands = []
        self.started = threading.Event()
        self._command_port = socket.create_server(("127.0.0.1", 0))
        self._data_port = socket.create_server(("127.0.0.1", 0))
        self._data = None
        self.settings = {
            "source": "trigno",
            "trigno_command_port": self._command_port.getsockname()[1],
            "trigno_data_port": self._data_port.getsockname()[1],
        }
        threading.Thread(target=self._serve, daemon=True).start()

    def send(self, data):
        self._data.sendall(data)

    def drop(self):
        self.started.clear()
        if self._data:
            self._data.close()

    def close(self):
        self.drop()
        with contextlib.suppress(OSError):
            self._command_port.shutdown(socket.SHUT_RDWR)
        self._command_port.close()
        self._data_port.close()

    def _serve(self):
        while True:
            try:
                client, _ = self._command_port.accept()
            except OSError:
                return
            with client, contextlib.suppress(OSError):
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._answer(client, "Delsys Trigno System Digital Protocol Version 3.6.0")
                for line in client.makefile("r"):
                    if line.strip():
                        self._obey(client, line.strip())

    def _obey(self, client, command):
        self.commands.append(command)
        if command == "START":
            self._data, _ = self._data_port.accept()
            self._data.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.started.set()
        self._answer(client, self.replies.get(command, "INVALID COMMAND"))

    @staticmethod
    def _answer(client, text):
        for byte in f"{text}\r\n\r\n".encode():
            client.sendall(bytes([byte]))
