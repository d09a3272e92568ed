import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.emg.quality import SignalMonitor, assess
from myoexo.errors import MyoexoError

RATE = 1200
TIME = np.arange(3 * RATE) / RATE
HUM = np.sin(2 * np.pi * 50.2 * TIME)
MUSCLE = np.random.default_rng(0).normal(0.3, 1.0, (len(TIME), 2))
SPOILT = {
    "zeros": (0 * TIME, "flat"),
    "constant": (0 * TIME + 0.3, "flat"),
    "rail": (0 * TIME - 40, "saturated"),
    "clipping": (np.clip(300 * MUSCLE[:, 1], -40, 40), "saturated"),
    "50 Hz": (30 * HUM + MUSCLE[:, 1], "detached"),
    "60 Hz on a drift": (30 * np.sin(2 * np.pi * 60 * TIME) + 90 * np.sin(5 * TIME), "detached"),
    "NaN": (np.nan * TIME, "not finite"),
    "infinite": (0 * TIME + np.inf, "not finite"),
}


def spoilt_from_one_second(signal):
    return np.column_stack([MUSCLE[:, 0], np.where(TIME >= 1, signal, MUSCLE[:, 1])])


def problems(emg, rate, **options):
    """The problem at each 20 ms, once the first window is full."""
    monitor = SignalMonitor([f"m{index}" for index in range(emg.shape[1])], rate, **options)
    seen = []
    for start in range(0, len(emg), step := round(0.02 * rate)):
        monitor.update(emg[start : start + step])
        if not monitor.problem.startswith("too little"):
            seen.append(((start + step) / rate, monitor.problem))
    return seen


def first_problem(emg, rate=RATE, **options):
    return next(
        ((time, problem) for time, problem in problems(emg, rate, **options) if problem), (np.inf, "")
    )


@pytest.mark.parametrize("unit", [1e-5, 1e3])
@pytest.mark.parametrize("how", SPOILT)
def test_a_bad_channel_is_named_within_100_ms_in_any_unit(how, unit):
    signal, verdict = SPOILT[how]
    time, problem = first_problem(unit * spoilt_from_one_second(signal))
    assert 1.0 < time <= 1.1 and problem == f"m1 is {verdict}"
    assert assess(unit * spoilt_from_one_second(signal), RATE) == ("good", verdict)


def test_hum_with_harmonics_is_a_loose_electrode_too():
    time, problem = first_problem(spoilt_from_one_second(30 * HUM + 12 * np.sin(2 * np.pi * 150.6 * TIME)))
    assert 1.0 < time < 1.65 and problem == "m1 is detached"


def test_steady_hum_is_a_warning_and_not_a_problem():
    emg, monitor = MUSCLE + np.outer(HUM, [0, 9]), SignalMonitor(["a", "b"], RATE, mvc=[100, 100])
    monitor.update(emg)
    assert monitor.verdicts == assess(emg, RATE) == ("good", "mains hum") and monitor.problem == ""


@pytest.mark.parametrize(
    ("signal", "verdict"),
    [
        (30 * HUM, "detached"),
        (1e3 * MUSCLE[:, 0], "detached"),
        (1e-4 * MUSCLE[:, 0], "flat"),
        (40 * np.sign(MUSCLE[:, 0]), "saturated"),
    ],
)
def test_the_mvc_shows_a_channel_that_was_bad_from_the_start(signal, verdict):
    assert first_problem(signal[:, None], mvc=[10.0]) == (0.08, f"m0 is {verdict}")


def test_no_emg_is_a_problem_and_a_mended_channel_recovers_after_half_a_second():
    assert SignalMonitor(["a"], RATE).problem
    emg = np.where((TIME >= 1) & (TIME < 1.2), 0.0, MUSCLE[:, 0])[:, None]
    bad = [time for time, problem in problems(emg, RATE) if problem]
    assert bad[0] == pytest.approx(1.08) and bad[-1] == pytest.approx(1.7, abs=0.03)


@given(st.sampled_from(sorted(SPOILT)), st.lists(st.integers(0, 1400), max_size=30), st.integers(1150, 1400))
def test_any_split_into_blocks_gives_the_same_verdicts(how, cuts, end):
    emg = spoilt_from_one_second(SPOILT[how][0])[:end]
    whole, split = SignalMonitor(["a", "b"], RATE), SignalMonitor(["a", "b"], RATE)
    whole.update(emg)
    for block in np.split(emg, sorted(cuts)):
        split.update(block)
    assert (split.verdicts, split.problem) == (whole.verdicts, whole.problem)


def test_resting_armband_counts_with_repeated_rows_are_good_until_they_stop():
    rng = np.random.default_rng(1)
    counts = np.repeat(np.round(rng.normal(-1, 0.8, (1500, 8))), rng.integers(1, 5, 1500), axis=0)[:3000]
    counts[2800:, 3] = -1
    time, problem = first_problem(counts.astype(np.int8), 200)
    assert 14.0 < time <= 14.18 and problem == "m3 is flat"


def test_an_envelope_may_be_smooth_but_not_constant():
    envelope = np.column_stack([np.clip(np.sin(TIME * 9), 0, 0.5), 0 * TIME + 0.1])
    assert assess(envelope, RATE, is_envelope=True) == ("good", "flat")


def test_a_wrong_shape_or_rate_is_named():
    with pytest.raises(MyoexoError, match="2 channels"):
        SignalMonitor(["a", "b"], RATE).update(np.zeros((6, 3)))
    with pytest.raises(MyoexoError, match="rate"):
        assess(MUSCLE, float("nan"))


@pytest.mark.parametrize("folder", ["elbow-myo", "ankle-dynamometer", "grip-myo", "gait"])
def test_real_recordings_give_no_false_trip(shared, folder):
    paths = sorted((shared / "data" / folder).glob("*.csv.gz"))
    assert paths
    for path in paths:
        table = pd.read_csv(path, usecols=lambda column: column == "time" or column.startswith("emg_"))
        rate = (len(table) - 1) / np.ptp(table.pop("time").to_numpy())
        assert first_problem(table.to_numpy(), rate, is_envelope=folder == "gait")[1] == "", path.name
