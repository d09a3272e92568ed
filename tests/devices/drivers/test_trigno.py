import numpy as np
import pytest
from support.devices.sources import is_connected, numbered, read_until
from support.devices.trigno import REPLIES, TrignoServer

from myoexo.devices.drivers.trigno import sampling_rate
from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings

RATE = 26 / 0.0135


@pytest.fixture
def server():
    server = TrignoServer()
    yield server
    server.close()


@pytest.fixture
def source(server):
    source = open_source(SourceSettings(**server.settings, channels=["biceps", "triceps"], inputs=[16, 3]))
    yield source
    source.close()


def rows(start, count):
    return numbered(start, count, 16).astype("<f4").tobytes()


def accounted(total):
    return lambda status: status.delivered + status.lost == total


def start(server, source):
    read_until(source, 0.0, is_connected)
    server.send(rows(0, 26))
    read_until(source, 0.0, accounted(26))


def test_rows_split_anywhere_arrive_whole_and_in_order(server, source):
    read_until(source, 0.0, is_connected)
    data, blocks, sent = rows(0, 520), [], 0
    for cut in [*sorted(np.random.default_rng(0).integers(1, len(data), 150)), len(data)]:
        server.send(data[sent:cut])
        sent = cut
        blocks += read_until(source, cut // 64 / RATE, accounted(cut // 64))
    np.testing.assert_array_equal(np.vstack([b.samples for b in blocks]), numbered(0, 520, 16)[:, [15, 2]])
    assert all(block.first_sample == int(block.samples[0, 0]) for block in blocks)
    assert (source.status.rate, source.status.unit) == (pytest.approx(1925.926), "V")


def test_bursts_give_the_true_rate_and_no_loss(server, source):
    start(server, source)
    for frame in range(1, 100):
        server.send(rows(26 * frame, 26))
        read_until(source, frame * 0.0135, accounted(26 * (frame + 1)))
    assert source.status.measured_rate == pytest.approx(1925.926)
    assert source.status.lost == 0


def test_after_a_stall_only_fresh_samples_come_and_the_gap_is_counted(server, source):
    start(server, source)
    assert source.read(1.0) is None
    assert source.status.problem == "no samples for 1.0 s"
    total = 26 + round(1.5 * RATE)
    server.send(rows(26, total - 26))
    blocks = read_until(source, 1.5, accounted(total))
    assert blocks[0].samples[0, 0] >= total - 0.105 * RATE
    assert blocks[0].first_sample == int(blocks[0].samples[0, 0])
    assert int(blocks[-1].samples[-1, 0]) == total - 1
    assert source.status.lost == pytest.approx(1.4 * RATE, abs=10)


def test_a_drop_in_mid_row_is_followed_by_silence_then_aligned_rows(server, source):
    start(server, source)
    server.send(rows(26, 1)[:10])
    server.drop()
    read_until(source, 0.01, lambda status: status.disconnections == 1)
    assert "closed the connection" in source.status.problem
    source.read(1.5)
    assert not server.started.wait(0.1), "the gate must see the silence"
    read_until(source, 1.52, is_connected)
    server.send(rows(5000, 26))
    [block] = read_until(source, 1.52, lambda status: status.delivered == 52)
    np.testing.assert_array_equal(block.samples, numbered(5000, 26, 16)[:, [15, 2]])
    assert source.status.lost == round(1.52 * RATE) - 26


def test_first_data_may_take_two_seconds_but_a_silent_port_is_reconnected(server, source):
    read_until(source, 0.0, is_connected)
    source.read(2.5)
    assert source.status.disconnections == 0
    source.read(3.1)
    assert (source.status.disconnections, source.status.problem) == (1, "no samples for 3.1 s")


def test_closing_stops_the_stream(server, source):
    server.replies["ENDIANNESS?"] = "BIG"
    start(server, source)
    source.close()
    assert server.commands[-3:] == ["ENDIAN LITTLE", "START", "STOP"]


@pytest.mark.parametrize(
    ("command", "reply", "problem"),
    [("START", "CANNOT COMPLETE", "close its other clients"), ("FRAME INTERVAL?", "0", "set `rate`")],
)
def test_a_refusal_is_named(server, source, command, reply, problem):
    server.replies[command] = reply
    assert not read_until(source, 0.0, lambda status: status.problem != "connecting")
    assert problem in source.status.problem


def test_an_absent_server_is_named(server, source):
    server.close()
    read_until(source, 0.0, lambda status: status.problem != "connecting")
    assert "start Trigno Control Utility" in source.status.problem


@pytest.mark.parametrize(
    ("replies", "legacy_port", "rate"),
    [
        ({"FRAME INTERVAL?": "0,0135", "MAX SAMPLES EMG?": "17"}, False, 1259.259),
        ({"BACKWARDS COMPATIBILITY?": "YES", "UPSAMPLING?": "UPSAMPLING ON"}, False, 2000),
        ({"BACKWARDS COMPATIBILITY?": "YES", "UPSAMPLING?": "UPSAMPLING OFF"}, False, 1111.111),
        ({"BACKWARDS COMPATIBILITY?": "YES", "UPSAMPLING?": "UPSAMPLING OFF"}, True, 1925.926),
        ({"MAX SAMPLES EMG?": "NAN"}, False, 0),
    ],
)
def test_sampling_rate(replies, legacy_port, rate):
    assert sampling_rate({**REPLIES, **replies}.get, legacy_port=legacy_port) == pytest.approx(rate)
