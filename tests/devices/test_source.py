import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.devices.sources import is_connected, numbered, read_until, topic_source
from support.timeouts import HUNG

from myoexo.devices.device import Layout
from myoexo.devices.drivers.topic import TopicDevice
from myoexo.devices.settings import SourceSettings
from myoexo.devices.source import EmgSource
from myoexo.safety.limits import ControllerSettings


def deliver(source, arrivals):
    """Push each (time, first row, row count); returns each (time, block) that came out."""
    read = []
    for now, start, count in arrivals:
        source.device.push(numbered(start, count))
        read.append((now, source.read(now)))
    return [(now, block) for now, block in read if block]


def steady(start_time, start_row, seconds, rate=1000):
    return [(start_time + (n + 5) / rate, start_row + n, 5) for n in range(0, round(seconds * rate), 5)]


@given(st.lists(st.integers(0, 90), min_size=1, max_size=40).filter(sum))
def test_any_split_into_blocks_gives_the_same_samples(sizes):
    ends = np.cumsum(sizes)
    source = topic_source()
    read = deliver(source, [(end / 1000, end - size, size) for end, size in zip(ends, sizes, strict=True)])
    np.testing.assert_array_equal(np.vstack([block.samples for _, block in read]), numbered(0, ends[-1]))
    assert all(block.first_sample == block.samples[0, 0] for _, block in read)
    assert source.status.lost == 0


@settings(max_examples=15)
@given(stall=st.floats(0.0, 2.5), speed=st.floats(1.5, 50))
def test_a_backlog_never_passes_for_fresh(stall, speed):
    on_time = steady(0, 0, 1)
    late = [(max(taken, 1 + stall + (taken - 1) / speed), *rows) for taken, *rows in steady(1, 1000, 8)]
    source = topic_source()
    read = deliver(source, on_time + late)
    for now, block in read:
        assert now - (block.samples[0, 0] + 1) / 1000 <= 0.1 + 0.015
        assert block.acquired == pytest.approx((block.samples[-1, 0] + 1) / 1000, abs=0.015)
        assert block.first_sample == block.samples[0, 0]
    assert read[-1][1].samples[-1, 0] == 8999
    assert source.status.delivered + source.status.lost == 9000


def test_a_gap_that_is_never_filled_is_counted_and_the_stream_goes_on():
    source = topic_source()
    read = deliver(source, steady(0, 0, 1) + steady(2.5, 2500, 2))
    assert all(block.first_sample == block.samples[0, 0] for _, block in read)
    assert min(now for now, _ in read if now > 2) == pytest.approx(3.0, abs=0.02)
    assert source.status.problem == ""


@pytest.mark.parametrize("true_rate", [963, 999.8, 1040])
def test_a_clock_that_is_a_little_off_never_seems_late(true_rate):
    source = topic_source()
    read = deliver(source, steady(0, 0, 12, true_rate))
    assert max(now - block.acquired for now, block in read) < 0.001
    assert source.status.measured_rate == pytest.approx(true_rate)
    assert bool(source.status.warning) == (true_rate != 999.8)


def test_a_wrong_rate_is_named_with_the_true_one():
    source = topic_source(rate=200)
    deliver(source, steady(0, 0, 5, 178))
    assert "178 Hz, not 200" in source.status.warning


def test_non_finite_samples_reach_the_gate():
    source = topic_source()
    source.device.push([np.nan, np.inf])
    np.testing.assert_array_equal(source.read(0.001).samples, [[np.nan, np.inf]])


def test_the_shortest_pause_outlasts_the_most_patient_gate():
    shortest_pause = SourceSettings.model_json_schema()["properties"]["reconnect_pause"]["minimum"]
    assert shortest_pause > ControllerSettings.model_json_schema()["properties"]["stale_after"]["maximum"]


class SlowToConnect(TopicDevice):
    is_local = False

    def __init__(self):
        super().__init__(1)
        self.may_connect = threading.Event()

    def connect(self):
        self.may_connect.wait(HUNG)
        return Layout(("",), 100.0, ("V",))


def test_reading_does_not_wait_for_a_connection():
    device = SlowToConnect()
    source = EmgSource(device, SourceSettings(channels=["a"]))
    assert source.read(0.0) is None
    assert source.status.problem == "connecting"
    device.may_connect.set()
    read_until(source, 0.0, is_connected)
    source.close()


@pytest.mark.parametrize("keeps_real_time", [True, False])
def test_at_half_its_rate_a_device_is_late_and_a_simulator_is_not(keeps_real_time):
    source = topic_source()
    source.keeps_real_time = keeps_real_time
    blocks = deliver(source, steady(0.0, 0, 2.0, rate=500))
    is_whole = sum(len(block.samples) for _, block in blocks) == 1000
    assert is_whole == (source.status.lost == 0) == (not keeps_real_time)
