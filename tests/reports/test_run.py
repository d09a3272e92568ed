import json

import numpy as np
import pytest
from support import bags

from myoexo.cli.main import main
from myoexo.reports.run import load_run
from myoexo.reports.run_plot import timeline

CAUSE = "<script>biceps</script> is $flat$"


def state(time, name, cause="", **more):
    status = bags.text(json.dumps({"state": name, "cause": cause, **more}))
    return [(time, "/myoexo/state", bags.text(name)), (time, "/myoexo/status", status)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    signal = np.random.default_rng(0).normal(0, 1e-4, (10_000, 2))
    signal[7777, 0] = 0.005
    rows = [*range(0, 4000, 100), *range(5500, 10_000, 100)]
    events = [((row + 99) / 1000, "/myoexo/emg/raw", bags.emg(signal[row : row + 100], row)) for row in rows]
    for time in np.arange(0, 10.01, 0.05):
        events.append((time, "/myoexo/arm", bags.joints(["shoulder", "elbow"], [0, np.pi / 20 * time])))
        events.append((time, "/myoexo/arm/handle_force", bags.wrench(0.3 * time, 0.0, 0.4 * time)))
    events += [*state(0, "holding"), *state(1, "active"), *state(4.1, "fault", CAUSE)]
    events += [
        (time, "/myoexo/profile", bags.text(text)) for time, text in ((0, "a"), (0.5, "b"), (0.7, "a"))
    ]
    return bags.write_run(tmp_path_factory.mktemp("run"), events, '{"admittance": {"gain": 1.25}}')


def test_the_report_tells_what_happened(folder, capsys):
    assert main(["report", str(folder)]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    for fact in (
        "holding 1.0 s, active 3.1 s, fault 5.9 s",
        "Assisted by emg 3.1 s",
        "8,500 samples of 2 channel(s) at 1000 Hz",
        "Range, elbow 0° to 90°",
        "Peak handle force 5.0 N",
        "0.50 profile profile-2.json 0.70 profile profile-1.json",
        f"4.00 EMG gap no samples for 1.50 s 4.10 fault {CAUSE}",
    ):
        assert fact in printed
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "gain = 1.25" in page
    assert "&lt;script&gt;biceps" in page
    assert "<script>" not in page


def test_the_plot_keeps_a_spike_and_draws_nothing_across_a_gap(folder):
    times, millivolts = timeline(load_run(folder)).axes[1].lines[0].get_data()
    assert times[np.nanargmax(millivolts)] == pytest.approx(7.777, abs=0.01)
    assert np.nanmax(millivolts) == 5
    assert np.nanmax(np.diff(times)) < 0.1


def test_a_run_without_signals_still_has_a_report(tmp_path):
    assert main(["report", str(bags.write_run(tmp_path, state(0, "starting")))]) == 0


def test_a_run_without_emg_tells_which_input_assisted_and_for_how_long(tmp_path, capsys):
    events = [*state(0, "holding", input="force"), *state(1, "active", input="force")]
    events += [*state(3, "active", input="both"), *state(3.5, "active", input="force")]
    events += [*state(5, "holding", input="force"), (6, "/myoexo/arm", bags.joints(["elbow"], [1.0]))]
    assert main(["report", str(bags.write_run(tmp_path, events))]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "Assisted by force 3.5 s, both 0.5 s" in printed
    assert "0.00 input force 1.00 state active 3.00 input both 3.50 input force 5.00 state holding" in printed


def test_mistakes_give_one_line(folder, tmp_path, capsys):
    assert main(["report", str(tmp_path / "absent")]) == 2
    assert main(["report", str(tmp_path)]) == 2
    assert main(["report", str(folder), "--out", str(folder / "run_0.mcap")]) == 2
    absent, empty, overwriting = capsys.readouterr().err.splitlines()
    assert "No such file" in absent
    assert "no rosbag2" in empty
    assert "in .html" in overwriting
