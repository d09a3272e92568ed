import numpy as np
import pytest
from support.files.tables import read_one, save, warned

from myoexo.errors import MyoexoError
from myoexo.recordings.reading import read_recordings

TIME = np.arange(1000) / 200
EMG = np.random.default_rng(0).normal(size=len(TIME))
SLOW = np.arange(251) / 50


def table(**changes):
    return {"time": TIME, "emg_biceps": EMG, "torque_elbow": 2 * TIME, **changes}


def without(values, rows, mark=""):
    marked = values.astype(object)
    marked[rows] = mark
    return marked


@pytest.mark.parametrize("mark", ["", "NaN", "n/a", "#DIV/0!", "inf", "-1e38"])
def test_empty_cells_are_bridged_and_counted(read, mark):
    recording = read(
        table(torque_elbow=without(2 * TIME, [5, 6, 400], mark), time=without(TIME, [0, 9], mark))
    )
    np.testing.assert_allclose(recording.time, TIME, atol=1e-12)
    np.testing.assert_allclose(recording.columns["torque_elbow"], 2 * TIME, atol=1e-12)
    assert warned(recording, "bridged 3 empty cell(s): 3 in torque_elbow")
    assert warned(recording, "bridged 2 empty cell(s) in time")


def test_a_gap_in_raw_emg_does_not_look_like_rest(read):
    recording = read(table(emg_biceps=without(EMG, np.r_[100, 300:380])))
    emg = recording.columns["emg_biceps"]
    assert emg[100] == pytest.approx((EMG[99] + EMG[101]) / 2)
    assert np.diff(emg[300:380]).std() == pytest.approx(np.diff(EMG).std(), rel=0.25)
    assert emg[380:].tolist() == EMG[380:].tolist()


def test_a_long_run_of_empty_cells_splits_the_trial_only_if_the_column_is_wanted(tmp_path):
    path = save(tmp_path / "trial.csv", table(torque_elbow=without(2 * TIME, slice(300, 500))))
    recording = read_one(path)
    assert recording.stretches() == [slice(0, 300), slice(300, 800)]
    assert warned(recording, "left out 200 row(s)")
    assert len(read_recordings([path], kinds=("emg", "angle"))[0]) == 1000


def test_a_mostly_empty_column_costs_no_rows(read):
    recording = read(table(force_y=without(TIME, slice(100, None))))
    assert len(recording) == 1000
    with pytest.raises(MyoexoError, match="force_y has no numbers in most rows"):
        recording.table(["force_y"])


def test_dropouts_keep_one_row_for_each_row(read):
    kept = np.r_[0:100, 130:300, 310:600, 800:1000]
    recording = read({name: values[kept] for name, values in table().items()})
    assert recording.time.tolist() == TIME[kept].tolist()
    assert (recording.rate, len(recording.stretches())) == (200, 2)
    assert warned(recording, "bridged 2 short gap(s) in time, the longest 0.155 s")
    assert warned(recording, "1 gap(s) over 0.5 s split the trial")


@pytest.mark.parametrize(
    "time", [TIME + 0.002 * np.sin(997 * TIME), TIME[::4].repeat(4)], ids=["jitter", "bursts"]
)
def test_uneven_stamps_are_ordinary(read, time):
    recording = read(table(time=time))
    assert recording.time.tolist() == time.tolist()
    assert recording.rate == pytest.approx(200, rel=0.005)
    assert not recording.warnings


def test_time_that_runs_backwards_is_named_with_its_line(read):
    with pytest.raises(MyoexoError, match=r"backwards at line 6, from 0\.002 s to 0\.001 s"):
        read("Title\ntime,emg_a\n0,1\n\n0.002,2\n0.001,3\n")


def test_time_may_start_anew_with_each_trial(tmp_path):
    path = save(tmp_path / "trials.csv", table(time=np.tile(TIME[:500], 2), trial=np.repeat([4, 7], 500)))
    first, second = read_recordings([path])
    assert (set(first.trial), set(second.trial)) == ({4}, {7})
    assert second.time.tolist() == TIME[:500].tolist()
    assert second.columns["emg_biceps"].tolist() == EMG[500:].tolist()


def test_a_rate_is_asked_for_and_replaces_a_sample_count(read):
    with pytest.raises(MyoexoError, match="--rate"):
        read({"emg_a": EMG})
    assert read(table(time=np.arange(1000)), rate=200).time.tolist() == TIME.tolist()
    assert warned(read(table(), rate=1000), "own time or rate is 200 Hz")


def test_files_at_different_rates_align_by_time(tmp_path):
    late = SLOW[50:]
    recording = read_one(
        save(tmp_path / "angles.csv", {"time": SLOW, "angle_elbow": np.sin(SLOW)}),
        save(tmp_path / "emg.csv", {"time": TIME, "emg_biceps": EMG}),
        save(tmp_path / "torque.csv", {"Time (ms)": 1000 * late, "torque_elbow": 3 * late}),
    )
    assert recording.columns["emg_biceps"].tolist() == EMG[200:].tolist()
    np.testing.assert_allclose(recording.columns["angle_elbow"], np.sin(TIME[200:]), atol=0.02**2 / 8)
    np.testing.assert_allclose(recording.columns["torque_elbow"], 3 * TIME[200:])


def test_emg_on_another_clock_keeps_its_amplitude(read):
    rows = zip(TIME, EMG, TIME + 0.0024, EMG, strict=True)
    recording = read("X[s],Biceps,X[s],Triceps\n" + "".join(f"{a},{b},{c},{d}\n" for a, b, c, d in rows))
    assert recording.columns["emg_triceps"].std() == pytest.approx(EMG.std(), rel=0.01)


def test_files_on_different_clocks_are_not_forced_together(tmp_path):
    emg = save(tmp_path / "emg.csv", table())
    recording = read_one(
        emg, save(tmp_path / "angles.csv", {"time": SLOW + 900, "angle_elbow": np.sin(SLOW)})
    )
    with pytest.raises(MyoexoError, match=r"900 to 905 s against 0 to 4\.995 s"):
        recording.signals("angle", ["elbow"])


def test_a_lone_path_is_one_file_and_not_its_letters(tmp_path):
    (path := tmp_path / "trial.csv").write_text(
        "time,emg_biceps\n" + "".join(f"{n / 1000},{(-1) ** n}e-4\n" for n in range(500))
    )
    assert [len(recording) for recording in read_recordings(str(path))] == [500]
