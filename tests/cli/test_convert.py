import json

import numpy as np
import pytest
from support.files import lab_files
from support.files.tables import ANGLE, EMG, STANDARD, TIME, assert_holds, cells, read_one, save, text_of

from myoexo.cli.main import main
from myoexo.recordings.reading import read_recordings

LAB_TABLE = {"Zeit": 1000 * TIME, "Kanal 1": 1e6 * EMG, "Gonio": 180 - np.degrees(ANGLE), "Spare": TIME}
OPTIONS = f"""\
map: {{biceps: Kanal 1, angle_elbow: Gonio}}
Units: {{time: ms, emg: µV, angle: deg}}
signs: {{angle_elbow: -1}}
offsets: {{angle_elbow: {np.pi}}}
"""
FLAGS = ["--map", "biceps=Kanal 1", "--map", "angle_elbow=Gonio", "--units", "ms,uV", "--units", "angle=deg"]
FLAGS += ["--sign", "angle_elbow=-1", "--offset", f"angle_elbow={np.pi}"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("options", [FLAGS, ["--map", "lab.YAML"]])
def test_flags_and_yaml_give_the_standard_table(tmp_path, options):
    save(tmp_path / "lab.YAML", OPTIONS, "utf-16")
    save(tmp_path / "lab.csv", LAB_TABLE)
    assert main(["convert", "lab.csv", "--out", "out.csv", *options]) == 0
    assert_holds(read_one("out.csv"), {"time": TIME, "emg_biceps": EMG, "angle_elbow": ANGLE})


def test_flags_leave_the_other_options_of_a_file_alone(tmp_path):
    save(tmp_path / "lab.yaml", "map: {emg: Ch1}\nadds_named_emg: true\n")
    save(tmp_path / "in.csv", {"time": TIME, "Ch1": EMG, "Biceps": EMG})
    assert main(["convert", "in.csv", "--out", "out.csv", "--map", "lab.yaml", "--side", "left"]) == 0
    assert read_one("out.csv").names("emg") == ("ch1", "biceps")


def test_a_muscles_only_electrode_takes_its_name(tmp_path):
    save(tmp_path / "in.csv", {"time": TIME, "emg_biceps": EMG, "emg_triceps": -EMG})
    assert (
        main(["convert", "in.csv", "--out", "out.csv", "--map", "biceps=triceps", "--map", "triceps=biceps"])
        == 0
    )
    assert_holds(read_one("out.csv"), {"time": TIME, "emg_biceps": -EMG, "emg_triceps": EMG})


def test_both_sides_are_written_and_the_question_is_put(tmp_path, capsys):
    save(tmp_path / "in.csv", {"time": TIME, "BICEPS BR. LT": EMG, "BICEPS BR. RT": -EMG})
    assert main(["convert", "in.csv", "--out", "out.csv"]) == 0
    assert "--side" in capsys.readouterr().err
    assert_holds(read_one("out.csv"), {"time": TIME, "emg_biceps_left": EMG, "emg_biceps_right": -EMG})


def test_handle_force_becomes_torque(tmp_path):
    level = {"angle_elbow": np.pi / 2 + 0 * TIME, "Fx": 0 * TIME, "Fz": 10 + 0 * TIME}
    save(tmp_path / "in.csv", {"time": TIME, "emg_a": EMG, **level})
    assert main(["convert", "in.csv", "--out", "out.sto", "--upper-arm", "0.3", "--forearm", "0.5"]) == 0
    np.testing.assert_allclose(read_one("out.sto").columns["torque_elbow"], 4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("a.csv b.csv --out out.csv", "separate trials"),
        ("a.csv --out a.csv", "already an input"),
        ("a.csv --out out.csv --map angle_knee=Gonio", "unknown channel 'Gonio'"),
        ("a.csv --out out.csv --map biceps", "NAME=VALUE"),
        ("a.csv --out out.csv --rate -5", "rate"),
    ],
)
def test_a_mistake_gives_one_line_and_no_file(tmp_path, capsys, arguments, words):
    originals = {save(tmp_path / name, STANDARD) for name in ("a.csv", "b.csv")}
    assert main(["convert", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert set(tmp_path.iterdir()) == originals


def test_inspect_lists_every_channel_and_its_use(tmp_path, capsys):
    save(tmp_path / "delsys.csv", lab_files.EMGWORKS)
    assert main(["inspect", "delsys.csv", "--plot", "plot.png"]) == 0
    title, _, _, emg, acceleration, *_ = capsys.readouterr().out.strip().splitlines()
    assert title == "delsys.csv: Delsys EMGworks"
    assert emg.split()[-7:] == ["mV", "2000", "0.001", "-0.034", "0.056", "good", "emg_biceps"]
    assert acceleration.split()[-5:-3] == ["g", "148.148"]
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_inspect_shows_a_file_that_is_not_usable_yet_and_names_stay_text(tmp_path, capsys):
    save(tmp_path / "odd.csv", {"<b>[red]$x^$\x1b[2J": EMG, "emg_a": 0 * EMG})
    assert main(["inspect", "odd.csv", "--plot", "page.html"]) == 0
    printed = capsys.readouterr()
    assert "<b>[red]$x^$" in printed.out
    assert "\x1b" not in printed.out
    assert "flat" in printed.out
    assert "--rate" in printed.err
    assert "&lt;b&gt;[red]" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_three_opensim_files_calibrate_the_ankle(shared, tmp_path, capsys):
    files = [str(path) for path in (shared / "data" / "formats").glob("opensim_walk_*")]
    assert main(["calibrate", *files, "--model", "ankle", "--out", "ankle.json"]) == 0
    assert json.loads((tmp_path / "ankle.json").read_text())["envelope"]["rectified"]
    assert main(["predict", "ankle.json", *files, "--out", "from_three.sto"]) == 0
    assert (
        main(["predict", "ankle.json", str(shared / "data/gait/walk36.csv.gz"), "--out", "from_table.csv"])
        == 0
    )
    torques = [read_one(name).columns["torque_ankle"] for name in ("from_three.sto", "from_table.csv")]
    assert np.ptp(torques[0]) > 50
    np.testing.assert_allclose(*torques, atol=0.01)


def test_the_blocks_of_a_file_become_numbered_trials(tmp_path, capsys):
    def block(interval, titles, *columns):
        rows = text_of(cells(dict(enumerate(columns)))[1:], "\t")
        return f"Interval=\t{interval} s\nChannelTitle=\t{titles}\nRange=\t5 V\t5 V\n{rows}"

    text = block(0.001, "Biceps\tTriceps", TIME, EMG, -EMG) + block(
        0.002, "Biceps\tSync", 2 * TIME, -EMG, 0 * EMG
    )
    save(tmp_path / "in.txt", text)
    assert main(["convert", "in.txt", "--out", "out.csv"]) == 0
    assert "Left out: Sync" in capsys.readouterr().out
    first, second = read_recordings("out.csv")
    assert_holds(first, {"time": TIME, "emg_biceps": EMG, "emg_triceps": -EMG})
    assert_holds(second, {"time": 2 * TIME, "emg_biceps": -EMG})
    assert ({*first.trial}, {*second.trial}) == ({1}, {2})
