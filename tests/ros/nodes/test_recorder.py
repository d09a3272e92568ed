import json
import resource

import numpy as np
import pytest
from rosbags.highlevel import AnyReader
from support.graph import CONTROL_NODES, running_graph

from myoexo.cli.main import main
from myoexo.estimators.profile import Profile
from myoexo.recordings.emg_table import read_emg_table
from myoexo.recordings.reading import read_recordings
from myoexo.reports.run import load_run
from myoexo.reports.run_events import run_events

pytestmark = pytest.mark.graph
UNWRITTEN = 3.0  # s at most: the clock's slack, and a flush period at three times real time


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recorder") / "run"
    with running_graph({"recorder.directory": str(folder)}, nodes=[*CONTROL_NODES, "recorder"]) as graph:
        graph.folder = folder
        yield graph


def wait_for_recorder(graph, messages):
    def count():
        entry = graph.client.diagnostics.get("myoexo/recorder")
        return int(entry.values["messages"]) if entry else 0

    graph.client.diagnostics.clear()
    graph.client.wait_for(lambda: count() > messages, "the recorder")


def wait_until_every_stage_is_recorded(graph):
    """Each publisher is discovered in its own time, and what it sends before that is not recorded."""

    def are_on_disk():
        graph.client.set({"admittance.gain": 0.9})
        graph.run_for(1)
        run = load_run(graph.folder)
        streams = ("myoexo/emg/raw", "myoexo/torque", "myoexo/reference", "myoexo/arm")
        events = {event.text for event in run_events(run)}
        return all(map(run.tables_of, streams)) and {"profile-1.json", "admittance.gain = 0.9"} <= events

    graph.client.wait_for(are_on_disk, "every stage on disk")


def test_a_killed_recorder_leaves_the_run_and_both_profiles(graph, tmp_path):
    from myoexo_ros import topics

    client = graph.client
    wait_for_recorder(graph, 500)
    wait_until_every_stage_is_recorded(graph)
    second = Profile.load(graph.config.profile).changed(range_of_motion={"elbow": (0.1, 2.1)})
    second.save(tmp_path / "second.json")
    assert client.set({"profile": str(tmp_path / "second.json")}).success
    client.enable()
    assert client.set({"admittance.gain": 1.1}).success
    live = client.collect(topics.EMG)
    graph.run_for(5)
    killed = graph.time
    graph.kill("recorder")
    graph.run_for(0.3)
    assert client.state == "active"

    with AnyReader([graph.folder]) as reader:
        links = [link for link in reader.connections if link.topic.endswith("emg/raw")]
        messages = list(reader.messages(links))
        saved = [read_emg_table(reader.deserialize(data, link.msgtype)) for link, _, data in messages]
    assert killed - messages[-1][1] / 1e9 < UNWRITTEN
    lateness = [at / 1e9 - block.stamp for (_, at, _), block in zip(messages, saved, strict=True)]
    assert abs(np.median(lateness)) < 0.05, "the bag's time is the simulated one"
    by_number = {block.first_sample: block.samples for block in saved}
    early = [block for block in map(read_emg_table, live) if block.stamp < killed - UNWRITTEN]
    assert len(early) > 50
    for block in early:
        np.testing.assert_array_equal(by_number[block.first_sample], block.samples)

    assert Profile.load(graph.folder / "profile-1.json") == Profile.load(graph.config.profile)
    assert Profile.load(graph.folder / "profile-2.json") == second
    assert json.loads((graph.folder / "settings.json").read_text()) == graph.config.model_dump(mode="json")
    run = load_run(graph.folder)
    assert len(run.warnings) == 1 and "was not closed" in run.warnings[0]
    assert {"profile-2.json", "active", "admittance.gain = 1.1"} <= {event.text for event in run_events(run)}
    [recording] = read_recordings([graph.folder])
    assert recording.rate == pytest.approx(saved[0].layout.rate, rel=0.02)
    assert np.ptp(recording.columns["angle_elbow"]) + np.ptp(recording.columns["angle_shoulder"]) > 0.05
    assert main(["report", str(graph.folder), "--out", str(tmp_path / "run.html")]) == 0
    assert "s on a simulated clock" in (tmp_path / "run.html").read_text()
    assert main(["calibrate", str(graph.folder), "--out", str(tmp_path / "fitted.json")]) == 0


def test_a_stuck_recorder_and_a_full_disk_leave_control_alone(graph, tmp_path):
    client = graph.client
    client.wait_for(graph.folder.exists, "the recorder's folder")
    graph.kill("recorder")
    graph.folder.rename(tmp_path / "earlier")
    client.spin(0.1)
    graph.restart("recorder")
    wait_for_recorder(graph, 500)
    # Each publisher is discovered in its own time.
    client.wait_for(
        lambda: client.spin(1) or load_run(graph.folder).tables_of("myoexo/emg/raw"), "EMG on disk"
    )
    graph.settle()
    client.enable()
    with graph.stalled("recorder"):
        graph.run_for(1.5)
        size = (graph.folder / "run_0.mcap").stat().st_size
        resource.prlimit(
            graph.runner.processes["recorder"].pid, resource.RLIMIT_FSIZE, (size + 100, size + 100)
        )
    client.wait_for(lambda: "has stopped" in client.diagnostics["myoexo/recorder"].message, "a warning")
    graph.run_for(0.5)

    assert client.state == "active"
    assert client.diagnostics["myoexo/recorder"].level == 1
    assert graph.output().count("control goes on") == 1
    assert load_run(graph.folder).tables_of("myoexo/emg/raw")
