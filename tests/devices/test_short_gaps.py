"""A radio that retries: silence, and then the delayed samples or none. Each row tells when it was taken."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.devices.sources import numbered

from myoexo.devices.device import Chunk, Layout
from myoexo.devices.settings import SourceSettings
from myoexo.devices.source import EmgSource

READ_PERIOD = 0.005
LONGEST_GAP = 0.25
START = 1.2
# Rate and samples a packet: a Ganglion, a Cyton, an armband and a Trigno.
links = st.sampled_from([(200, 2), (250, 1), (1000, 20), (26 / 0.0135, 26)])
gaps = st.floats(0.06, 0.12)
few = settings(max_examples=20)


class Radio:
    """`arrival` gives the time at which a packet that was complete at some time arrives; inf if never."""

    is_local = True

    def __init__(self, link, arrival, seconds, shows_loss):
        self.rate, size = link
        self._layout = Layout(("",), self.rate, ("V",), shows_loss)
        rows = numbered(0, int(seconds * self.rate) // size * size, 1)
        arrivals = np.repeat([arrival(end / self.rate) for end in rows[size - 1 :: size, 0]], size)
        self.rows, self._arrivals = rows[np.isfinite(arrivals)], arrivals[np.isfinite(arrivals)]
        self._sent = 0

    def connect(self):
        return self._layout

    def pull(self, now):
        start, self._sent = self._sent, np.searchsorted(self._arrivals, now, "right")
        chunk = Chunk(self.rows[start : self._sent])
        if not (self._layout.shows_loss and 0 < start < self._sent):
            return chunk
        return replace(
            chunk, lost=int(self.rows[self._sent - 1, 0] - self.rows[start - 1, 0]) - len(chunk.samples)
        )


class Trial:
    def __init__(self, link, arrival, seconds=2.2, shows_loss=False, longest_gap=LONGEST_GAP):
        radio = Radio(link, arrival, seconds, shows_loss)
        source = EmgSource(radio, SourceSettings(channels=["a"]))
        source.longest_gap = longest_gap
        reads = [(now, source.read(now)) for now in np.arange(0, seconds + 0.02, READ_PERIOD)]
        self.times, self.blocks = zip(*[(now, block) for now, block in reads if block], strict=True)
        self.status, self.rate = source.status, radio.rate
        self.is_whole = np.array_equal(np.vstack([block.samples for block in self.blocks]), radio.rows)
        newest = np.array([block.samples[-1, 0] for block in self.blocks])
        self.stamps = np.array([block.acquired for block in self.blocks])
        self.stamp_errors = self.stamps - newest / self.rate  # positive: it seems fresher than it is
        self.number_errors = [b.first_sample + len(b.samples) - 1 - b.samples[-1, 0] for b in self.blocks]

    @property
    def longest_staleness(self):
        """From the last stamp before the samples are over 0.1 s old, until they are fresh again."""
        longest, since = 0.0, self.stamps[0]
        for now, stamp in zip(self.times, self.stamps, strict=True):
            longest = max(longest, now - since)
            since = stamp if now - stamp <= 0.1 else since
        return longest


def delayed(gap, speed):
    return lambda time: time if time < START else max(time, START + gap + (time - START) / speed)


def lost(gap, every=np.inf):
    return lambda time: np.inf if time >= START and (time - START) % every < gap else time


# A Cyton's serial line carries 1.4 times its samples.
@few
@given(links, gaps, st.sampled_from([1.4, 3, 1e6]), st.booleans())
def test_delayed_samples_all_pass_with_their_true_stamps_and_numbers(link, gap, speed, shows_loss):
    trial = Trial(link, delayed(gap, speed), shows_loss=shows_loss)
    assert trial.is_whole
    assert (trial.status.lost, trial.status.disconnections, trial.status.warning) == (0, 0, "")
    assert not any(trial.number_errors)
    assert abs(trial.stamp_errors).max() < 0.01
    assert trial.longest_staleness < LONGEST_GAP


@few
@given(links, gaps)
def test_a_loss_that_the_device_shows_is_skipped_at_once(link, gap):
    trial = Trial(link, lost(gap), shows_loss=True)
    assert trial.is_whole
    assert not any(trial.number_errors)
    assert abs(trial.stamp_errors).max() < 0.01
    assert (trial.status.disconnections, trial.status.warning) == (0, "")


@few
@given(links, gaps)
def test_a_loss_that_only_the_count_shows_is_skipped_before_the_gate_would_latch(link, gap):
    trial = Trial(link, lost(gap))
    assert trial.is_whole
    assert trial.stamp_errors.max() < 0.01
    settled = np.searchsorted(trial.times, START + gap + 0.1)
    assert abs(trial.stamp_errors[settled:]).max() < 0.01
    assert np.abs(trial.number_errors[settled:]).max() <= READ_PERIOD * trial.rate + 1
    assert trial.longest_staleness < LONGEST_GAP
    assert (trial.status.disconnections, trial.status.warning) == (0, "")


def test_a_loss_every_three_seconds_is_borne_for_good():
    trial = Trial((250, 1), lost(0.12, every=3), seconds=20)
    assert trial.is_whole
    assert trial.longest_staleness < LONGEST_GAP


def test_a_delay_that_stays_is_no_loss_where_the_device_counts():
    trial = Trial((250, 1), lambda time: time + 0.12 * (time >= START), shows_loss=True)
    assert trial.longest_staleness > 0.5


@pytest.mark.parametrize(
    "arrival",
    [
        lambda time: 1.12 * time,
        lambda time: time + 0.05 * (time // 0.3),
        lambda time: time + 0.1 * (time // 0.5),
    ],
    ids=["steadily", "in small steps", "in large steps"],
)
def test_a_growing_queue_does_not_pass_for_a_run_of_gaps(arrival):
    trial = Trial((250, 1), arrival, seconds=5)
    assert trial.longest_staleness > 0.5


@pytest.mark.parametrize(("gap", "longest_gap"), [(0.3, LONGEST_GAP), (0.2, 0)])
def test_of_a_longer_gap_only_fresh_samples_pass(gap, longest_gap):
    trial = Trial((1000, 1), delayed(gap, 1e6), longest_gap=longest_gap)
    assert trial.status.lost == pytest.approx(1000 * (gap - 0.1), abs=10)
