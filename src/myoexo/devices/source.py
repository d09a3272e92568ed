"""The one interface to live EMG: fresh, named, counted blocks, from a call that never waits.

Samples that come late keep their true stamps, and the counter runs on. A loss that the device shows makes
the counter skip at once, before the block that holds it, so that the block's newest row has its true
number. Any other loss leaves the stamps too old until `SampleClock` has told it from a delay.
"""

import math
from dataclasses import dataclass

from myoexo.arrays import FloatArray
from myoexo.devices.channel_selection import ChannelSelection, select_channels
from myoexo.devices.connection import Connection
from myoexo.devices.device import Chunk, Device
from myoexo.devices.sample_clock import SampleClock
from myoexo.devices.settings import SourceSettings
from myoexo.errors import MyoexoError

RATE_WARNING = 0.03


@dataclass(frozen=True)
class EmgBlock:
    """At least one sample. Non-finite values pass through, so that the gate sees them.

    Attributes:
        samples: (samples, channels), in the order of `EmgSource.channels`.
        rate: Hz.
        first_sample: The first row's number. It skips what was lost.
        acquired: When the newest row was taken, on the clock of `read`.
    """

    samples: FloatArray
    rate: float
    first_sample: int
    acquired: float


@dataclass(frozen=True)
class SourceStatus:
    """For diagnostics. `problem` says why no samples come, and is empty while they do."""

    problem: str
    rate: float | None
    measured_rate: float | None
    unit: str
    delivered: int
    lost: int
    disconnections: int

    @property
    def warning(self) -> str:
        """Samples come, but not at the rate that the filters were told."""
        if self.rate and self.measured_rate and abs(self.measured_rate / self.rate - 1) > RATE_WARNING:
            rates = f"{self.measured_rate:.0f} Hz, not {self.rate:.0f}"
            return f"samples come at {rates}; check the link, or set `rate`"
        return ""


class EmgSource:
    """A device that reconnects by itself. No sample is ever made up: the gate must see the silence.

    Attributes:
        keeps_real_time: False for a simulator. When that falls behind so does its robot, so its newest
            sample is fresh whatever the count says.
        longest_gap: The gate's setting of that name, in seconds. The samples that end a silence no longer
            than this pass even if they are older than `max_age`.
    """

    def __init__(self, device: Device, settings: SourceSettings) -> None:
        if not settings.channels:
            raise MyoexoError("an EMG source needs `channels`")
        if settings.inputs and len(settings.inputs) != len(settings.channels):
            raise MyoexoError(f"`inputs` needs one entry for each of {', '.join(settings.channels)}")
        self.device = device
        self.keeps_real_time = True
        self.longest_gap = 0.0
        self.channels = settings.channels
        self._settings = settings
        self._connection = Connection(device, settings.reconnect_pause)
        self._selection: ChannelSelection | None = None
        self._clock: SampleClock | None = None
        self._problem = "waiting for samples" if device.is_local else "connecting"
        self._last_arrival = self._acquired = -math.inf
        self._is_new = True  # this connection has yet to bring a sample
        self._was_flowing = False  # the last arrival was on time, or in a short gap
        self._delivered = self._lost = self._disconnections = 0

    def read(self, now: float) -> EmgBlock | None:
        """What has arrived and is still fresh, if anything. `now` is seconds on a monotonic clock."""
        try:
            return self._read(now)
        except (OSError, MyoexoError) as error:
            self._problem = str(error)
            self._disconnections += self._clock is not None
            self._clock = None
            self._connection.drop(now)
            return None

    @property
    def status(self) -> SourceStatus:
        return SourceStatus(
            problem=self._problem,
            rate=self._selection.rate if self._selection else None,
            measured_rate=self._clock.measured_rate if self._clock else None,
            unit=self._selection.unit if self._selection else "",
            delivered=self._delivered,
            lost=self._lost,
            disconnections=self._disconnections,
        )

    def close(self) -> None:
        self._connection.close()

    def _read(self, now: float) -> EmgBlock | None:
        if self._clock is None or self._selection is None:
            layout = self._connection.poll(now)
            if layout is None:
                return None
            self._selection = select_channels(layout, self._settings)
            self._clock = SampleClock(
                self._selection.rate, self._settings.max_age, shows_loss=layout.shows_loss
            )
            self._last_arrival, self._is_new, self._problem = now, True, "connected, but no samples have come"
        chunk = self.device.pull(now)
        if len(chunk.samples):
            self._last_arrival = now
            return self._fresh_part(chunk, now, self._selection, self._clock)
        silence = now - self._last_arrival
        if silence > self._settings.silence_timeout and not self.device.is_local:
            raise MyoexoError(f"no samples for {silence:.1f} s")
        if silence > self._settings.max_age and not self._is_new:
            self._problem = f"no samples for {silence:.1f} s"
        return None

    def _fresh_part(
        self, chunk: Chunk, now: float, selection: ChannelSelection, clock: SampleClock
    ) -> EmgBlock | None:
        count, rate = len(chunk.samples), selection.rate
        lag, missing = clock.advance(count + chunk.lost, now, self.longest_gap)
        if not self.keeps_real_time:
            lag, missing = 0.0, 0
        age = max(lag, chunk.age)
        if self._is_new and math.isfinite(self._acquired):
            missing += max(0, round((now - age - self._acquired) * rate) - count)
        fresh = min(count, max(0, math.ceil((self._oldest_to_pass(now, clock) - age) * rate)))
        if self._delivered:
            self._lost += missing + chunk.lost + count - fresh
        self._is_new, self._acquired = False, now - age
        self._was_flowing = age <= self._settings.max_age or clock.is_in_gap
        if not fresh:
            self._problem = f"samples arrive {age:.2f} s late"
            return None
        block = EmgBlock(
            selection.apply(chunk.samples[-fresh:]), rate, self._delivered + self._lost, now - age
        )
        self._delivered += fresh
        self._problem = ""
        return block

    def _oldest_to_pass(self, now: float, clock: SampleClock) -> float:
        """A stream that is steadily late gets no allowance: it must fall silent, for the gate to latch."""
        ends_short_gap = clock.is_in_gap or (self._was_flowing and now - self._acquired <= self.longest_gap)
        return max(self._settings.max_age, self.longest_gap) if ends_short_gap else self._settings.max_age
