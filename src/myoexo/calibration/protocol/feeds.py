"""The EMG and the robot's measurements while the wearer follows cues: their health, and the cursor."""

import math

import numpy as np

from myoexo.calibration.protocol.capture import ArmSample
from myoexo.errors import MyoexoError
from myoexo.recordings.emg_table import EmgTable

SILENCE = 0.5  # s without a stream; recordings bridge shorter gaps
FIRST_DATA = 5.0  # s for the streams to connect
CURSOR_CUTOFF = 20.0  # Hz, as in the paper


class Feeds:
    """A stream that is silent or not finite raises a MyoexoError.

    Attributes:
        cursor: The smoothed handle force (forward, up), N.
    """

    def __init__(self, now: float) -> None:
        self.cursor = (0.0, 0.0)
        self._arm: ArmSample | None = None
        self._has_emg = False
        self._heard = dict.fromkeys(("EMG", "joint state or handle force"), now + FIRST_DATA - SILENCE)

    @property
    def arm(self) -> ArmSample | None:
        """The newest; None until both streams have come."""
        return self._arm if self._has_emg else None

    def add_emg(self, now: float, block: EmgTable) -> None:
        if not np.isfinite(block.samples).all():
            raise MyoexoError("the EMG is not finite")
        self._heard["EMG"], self._has_emg = now, True

    def add_arm(self, now: float, sample: ArmSample) -> None:
        if not all(map(math.isfinite, sample.values)):
            raise MyoexoError("a joint angle or the handle force is not finite")
        step = math.inf if self._arm is None else max(sample.stamp - self._arm.stamp, 0.0)
        kept = math.exp(-2 * math.pi * CURSOR_CUTOFF * step)
        forward, up = (
            kept * old + (1 - kept) * new for old, new in zip(self.cursor, sample.force, strict=True)
        )
        self.cursor, self._arm = (forward, up), sample
        self._heard["joint state or handle force"] = now

    def check_alive(self, now: float) -> None:
        for stream, heard in self._heard.items():
            if now - heard > SILENCE:
                raise MyoexoError(f"no {stream} is arriving")
