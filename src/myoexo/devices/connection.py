"""Connecting and closing a device off the caller's thread, since either may take seconds."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from myoexo.devices.device import Device, Layout

CLOSE_TIMEOUT = 1.0  # s; a hung driver must not keep its process from ending


class Connection:
    """Only one thread uses the device at a time: the caller's after `poll` gave a layout, until `drop`."""

    def __init__(self, device: Device, pause: float) -> None:
        self._device = device
        self._pause = pause
        self._retry_at = -math.inf
        self._attempt: Future[Layout | None] | None = None
        self._worker: threading.Thread | None = None

    def poll(self, now: float) -> Layout | None:
        """The layout once the device is connected. Raises what connecting raised."""
        if self._attempt is None:
            if now < self._retry_at:
                return None
            self._attempt = self._start(self._device.connect)
        if not self._attempt.done():
            return None
        attempt, self._attempt = self._attempt, None
        return attempt.result()

    def drop(self, now: float) -> None:
        """Close the device, and leave it alone for the pause."""
        self._attempt, self._retry_at = None, now + self._pause
        self._start(self._device.close)

    def close(self) -> None:
        self.drop(math.inf)
        if self._worker:
            self._worker.join(CLOSE_TIMEOUT)

    def _start(self, action: Callable[[], Any]) -> Future[Any]:
        outcome: Future[Any] = Future()
        earlier = self._worker

        def work() -> None:
            if earlier:
                earlier.join()
            try:
                outcome.set_result(action())
            except Exception as error:
                outcome.set_exception(error)

        if self._device.is_local:
            work()
        else:
            # Not an executor: the interpreter waits for those at exit.
            self._worker = threading.Thread(target=work, name="emg-connection", daemon=True)
            self._worker.start()
        return outcome
