"""What we write is read back by two other readers: rosbags' and the MCAP project's own."""

import resource
import shutil
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest
from mcap.reader import make_reader
from rosbags.highlevel import AnyReader
from support import bags

from myoexo.errors import MyoexoError
from myoexo.recordings.bags.reader import load_bag

EVENTS = [(n / 100, "/joint_states", bags.joints(["elbow"], [n])) for n in range(50)]
EVENTS.append((0.255, "/myoexo/state", bags.text("holding")))


def check_with_other_readers(folder, count=50):
    with AnyReader([folder]) as reader:
        messages = [reader.deserialize(data, link.msgtype) for link, _, data in reader.messages()]
        assert reader.message_count == count + 1
        assert reader.topics["/myoexo/state"].connections[0].ext.offered_qos_profiles[0].durability.value == 1
    assert messages.pop(26).data == "holding"
    assert [message.position[0] for message in messages] == list(range(count))
    with (folder / "run_0.mcap").open("rb") as file:
        assert len(list(make_reader(file, validate_crcs=True).iter_messages())) == count + 1


def noise():
    positions = np.random.default_rng(0).random(2000)
    return [bags.serialized(1, "/joint_states", bags.joints(["elbow"], positions))]


def test_a_closed_run_is_an_indexed_rosbag2(tmp_path):
    folder = bags.write_run(tmp_path / "run", EVENTS, '{"profile": "ü.json"}')
    check_with_other_readers(folder)
    with (folder / "run_0.mcap").open("rb") as file:
        assert make_reader(file).get_summary().statistics.message_count == 51
    assert (folder / "settings.json").read_text(encoding="utf-8") == '{"profile": "ü.json"}'
    assert load_bag(folder, lambda *_: True).warnings == []


def test_a_run_that_is_never_closed_is_whole_up_to_its_last_flush(tmp_path):
    writer = bags.open_run(tmp_path, EVENTS)
    writer.flush()
    writer.write(noise())
    check_with_other_readers(tmp_path)
    assert "was not closed" in load_bag(tmp_path, lambda *_: True).warnings[0]
    writer.close()


def test_memory_stays_flat_and_the_index_still_finds_every_chunk(tmp_path):
    writer, chunks = bags.open_run(tmp_path, EVENTS), 600

    def memory_after(seconds):
        for second in seconds:
            writer.write([bags.serialized(second, "/joint_states", bags.joints(["elbow"], [second]))])
            writer.flush()
        return tracemalloc.get_traced_memory()[0]

    memory_after(range(1, 100))
    tracemalloc.start()
    try:
        before, after = memory_after(range(100, 200)), memory_after(range(200, chunks + 200))
    finally:
        tracemalloc.stop()
    writer.close()
    assert (after - before) / chunks < 50, "an entry of the index in memory takes 500 bytes"
    assert {path.name for path in tmp_path.iterdir()} == {"run_0.mcap", "metadata.yaml", "settings.json"}
    with (tmp_path / "run_0.mcap").open("rb") as file:
        reader = make_reader(file, validate_crcs=True)
        assert len(reader.get_summary().chunk_indexes) == chunks + 199
        seconds = [message.log_time // 10**9 - bags.START for *_, message in reader.iter_messages()]
        assert seconds[len(EVENTS) :] == list(range(1, chunks + 200))
    with AnyReader([tmp_path]) as reader:
        assert sum(1 for _ in reader.messages()) == len(EVENTS) + chunks + 199


@pytest.mark.parametrize("room", [0, 10, 5000])
def test_a_write_that_fails_ends_the_recording_and_keeps_it_readable(tmp_path, room):
    writer = bags.open_run(tmp_path, EVENTS)
    writer.flush()
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, ((tmp_path / "run_0.mcap").stat().st_size + room, usual[1]))
    try:
        for _ in range(2):
            writer.write(noise())
            writer.flush()
        writer.keep_profile("{}")
        writer.close()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert "has stopped: File too large; control goes on" in writer.problem
    check_with_other_readers(tmp_path)


def test_the_last_of_the_disk_is_left_for_others(tmp_path, monkeypatch):
    writer = bags.open_run(tmp_path, EVENTS)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=150e6, total=1e12))
    writer.flush()
    assert "nearly full (150 MB free)" in writer.problem
    check_with_other_readers(tmp_path)


def test_each_profile_is_kept_once(tmp_path):
    writer = bags.open_run(tmp_path, EVENTS)
    for text in ("first", "", "second", "first"):
        writer.keep_profile(text)
    writer.close()
    kept = {path.name: path.read_text() for path in tmp_path.glob("profile*")}
    assert kept == {"profile-1.json": "first", "profile-2.json": "second"}


def test_nothing_is_overwritten(tmp_path):
    bags.write_run(tmp_path, EVENTS)
    with pytest.raises(MyoexoError, match="holds files already"):
        bags.open_run(tmp_path, [])
    with pytest.raises(MyoexoError, match=r"cannot record to .*settings\.json"):
        bags.open_run(tmp_path / "settings.json", [])
    check_with_other_readers(tmp_path)
