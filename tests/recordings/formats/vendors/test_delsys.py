"""Files in the layouts of public Delsys exports, with made-up numbers."""

from itertools import zip_longest

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.tables import assert_holds, read_one, save, warned

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.detection import read_source

FRAME = 0.0135  # s
EVENTS = ["", "Type", "Name", "Label", "Time (s)", "", "Pair"]


def noise(count, seed=0):
    return np.round(np.random.default_rng(seed).normal(0, 0.1, count), 6)


def discover(sensors, frames, version=1.7, has_times=False, events=0, separator=", ", decimal="."):
    """`sensors` gives each sensor's channels as (name, unit, rate, values)."""
    head, columns = [[] for _ in range(5)], []
    for serial, (sensor, channels) in enumerate(sensors.items()):
        first = [f"{sensor} ({serial})", "sensor mode: 40"]
        for name, unit, rate, values in channels:
            if has_times:
                for row, cell in zip(head, [*first, f"{name} Time Series (s)", "", ""], strict=True):
                    row.append(cell)
                columns.append([f"{index / abs(rate):.7f}" for index in range(len(values))])
                first = ["", ""]
            label = f"{name} ({rate:.0f}Hz)" if version < 1.5 else f"{name} ({unit})"
            for row, cell in zip(head, [*first, label, f"{rate:.4f} Hz", f"{1 / rate:.6f} s"], strict=True):
                row.append(cell)
            columns.append(list(map(str, values)))
            first = ["", ""]
    rows = [list(row) for row in zip_longest(*columns, fillvalue="")]
    if version >= 2:
        head[4] += EVENTS
        for index, row in enumerate(rows):
            row += ["", "General", f"E{index}", "7", "0.2", "", ""] if index < events else [""] * 7
    head = head[: 3 if version < 1.5 else 4 if version < 2 else 5]
    table = [["Collection Length (seconds):", f"{frames * FRAME:.4f}"], *head, *rows]
    text = "".join(separator.join(cell.replace(".", decimal) for cell in row) + "\n" for row in table)
    return f"Application:{separator}Trigno Discover ({version}.0)\nDate/Time:{separator}1/2/2020\n{text}"


def arm(frames):
    return {
        "Biceps": [
            ("EMG 1", "mV", 17 / FRAME, noise(17 * frames)),
            ("ACC X", "G", 2 / FRAME, noise(2 * frames)),
        ],
        "Triceps": [("EMG 1", "mV", 17 / FRAME, noise(17 * frames, 1))],
    }


@settings(max_examples=40)
@given(
    samples_a_frame=st.lists(st.sampled_from([1, 2, 7, 17, 26, 30]), min_size=1, max_size=4),
    frames=st.integers(2, 5),
    version=st.sampled_from([1.4, 1.7, 2.1]),
    has_times=st.booleans(),
    events=st.integers(0, 4),
    marks=st.sampled_from([(", ", "."), (",", "."), ("; ", ","), (";", ","), ("\t", ".")]),
)
def test_every_sample_of_discover_comes_back_at_its_time(
    tmp_path_factory, samples_a_frame, frames, version, has_times, events, marks
):
    written = {
        f"Sensor {index}: EMG 1": (count / FRAME, noise(count * frames, index))
        for index, count in enumerate(samples_a_frame)
    }
    sensors = {label.partition(":")[0]: [("EMG 1", "mV", *signal)] for label, signal in written.items()}
    text = discover(sensors, frames, version, has_times, events, *marks)
    source = read_source(save(tmp_path_factory.getbasetemp() / "discover", text))
    assert len(source.warnings) == (version < 1.5)
    for stream in source.streams:
        time = stream.channels[0].values if has_times else np.arange(len(stream)) / stream.rate
        for channel in stream.channels[has_times:]:
            rate, values = written.pop(channel.label.removesuffix(" (mV)"))
            np.testing.assert_array_equal(channel.values, values)
            np.testing.assert_allclose(time, np.arange(len(values)) / rate, atol=1e-7)
    assert not written


@pytest.mark.parametrize(
    "layout",
    [
        {"version": 2.1, "has_times": True, "events": 3},
        {"version": 1.4},
        {"decimal": ","},
    ],
)
def test_discover_gives_each_muscle_in_volts_from_time_zero(read, layout):
    expected = {"emg_biceps": noise(170) / 1000, "emg_triceps": noise(170, 1) / 1000}
    recording = read(discover(arm(10), 10, **layout))
    np.testing.assert_allclose(recording.time, np.arange(170) * FRAME / 17, atol=1e-7)
    assert_holds(recording, {"time": recording.time, **expected})


def test_the_unit_that_is_assumed_is_named_and_can_be_corrected(read):
    text = discover(arm(2), 2, version=1.4)
    assert warned(read(text), "assumed to be in mV")
    np.testing.assert_allclose(read(text, units={"biceps": "uV"}).columns["emg_biceps"], noise(34) / 1e6)


def test_discover_is_known_by_its_structure_in_another_language(read):
    text = discover(arm(2), 2, has_times=True, separator="; ", decimal=",")
    for english, other in {
        "Collection Length": "Dauer",
        "sensor mode": "Modus",
        "Time Series": "Zeit",
    }.items():
        text = text.replace(english, other)
    np.testing.assert_allclose(read(text).columns["emg_triceps"], noise(34, 1) / 1000)


@pytest.mark.parametrize("has_times", [False, True])
def test_channels_without_a_rate_do_not_stop_the_rest(read, has_times):
    sensors = arm(2) | {"HR Strap": [("Heart Rate", "BPM", -1, [70, 71]), ("Progress", "%", -1, [])]}
    recording = read(discover(sensors, 2, has_times=has_times))
    assert (recording.names("emg"), len(recording)) == (("biceps", "triceps"), 34)
    assert warned(recording, "1 channel(s) without a rate (HR Strap: Heart Rate") != has_times


def test_only_a_sensors_emg_channels_are_muscles(read):
    def channels(*names):
        return [(name, unit, 17 / FRAME, noise(34)) for name, unit in names]

    sensors = {
        "Duo": channels(("EMG 1", "mV"), ("EMG 2", "mV")),
        "EMG 3": channels(("Brachioradialis", "mV"), ("Orientation W", "")),
        "EKG 4": channels(("EMG 1", "mV")),
    }
    assert read(discover(sensors, 2)).names("emg") == ("duo_1", "duo_2", "brachioradialis")


def test_an_analog_adapter_can_be_mapped_to_an_angle(read):
    sensors = arm(2) | {"Adapter": [("Analog 1", "V", 30 / FRAME, [2.0] * 60)]}
    recording = read(discover(sensors, 2), map={"angle_elbow": "Analog 1"}, units={"angle_elbow": "45 deg"})
    np.testing.assert_allclose(recording.columns["angle_elbow"], np.pi / 2)


def test_a_file_that_stops_inside_a_number_loses_that_row_and_says_so(read):
    lines = discover(arm(10), 10).splitlines(keepends=True)
    recording = read("".join(lines[: 7 + 50]) + "0.1, , 1.2")
    np.testing.assert_allclose(recording.columns["emg_triceps"], noise(170, 1)[:50] / 1000)
    assert warned(recording, "states 170 row(s) of samples, and it holds 50")
    assert len(read("".join(lines).rstrip())) == 170


@pytest.mark.parametrize(
    ("name", "with_comma", "row"), [("Biceps", "Biceps, long", "sensors"), ("ACC X", "ACC, X", "channels")]
)
def test_a_comma_in_a_name_shifts_no_column(read, name, with_comma, row):
    with pytest.raises(MyoexoError, match=f"correct the row of {row}"):
        read(discover(arm(2), 2).replace(name, with_comma))


def test_lost_packets_are_counted_but_the_zeros_before_the_first_are_not(read):
    values = noise(170)
    values[:34] = values[68:85] = values[100] = 0
    assert warned(read(discover({"Biceps": [("EMG 1", "mV", 17 / FRAME, values)]}, 10)), ": 17 in Biceps")


def emgworks(has_header, has_one_time, padding):
    """0.1 s of a biceps at 2 kHz, and of a triceps at 1.2 kHz."""
    signals = {"Biceps: EMG 1": (2000, noise(200)), "Triceps: EMG 2": (1200, noise(120, 1))}
    header, names, columns = "", [], []
    for label, (rate, values) in signals.items():
        header += (
            f"Label: {label} Sampling frequency: {rate:e} Number of points: {len(values)} "
            "X start: 0.000000e+000 Unit: mV Domain Unit: s\n"
        )
        if not (has_one_time and names):
            names.append("X [s]")
            columns.append(np.arange(len(values)) / rate)
        names.append(f'"{label} [mV]"')
        columns.append(values)
    rows = [names, *zip_longest(*columns, fillvalue=padding)]
    return header * has_header + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("padding", ["", 0])
@pytest.mark.parametrize(("has_header", "has_one_time"), [(True, True), (True, False), (False, False)])
def test_a_slower_channel_of_emgworks_keeps_its_own_rate(tmp_path, has_header, has_one_time, padding):
    path = save(tmp_path / "trial.csv", emgworks(has_header, has_one_time, padding))
    assert len(read_one(path)) == 200
    slow = read_one(path, map={"ignore": "Biceps"})
    assert_holds(slow, {"time": np.arange(120) / 1200, "emg_triceps": noise(120, 1) / 1000})
    assert not slow.warnings


def test_a_slower_channel_is_not_timed_by_a_faster_ones_column(read):
    with pytest.raises(MyoexoError, match=r"120 samples where its X\[s\] has 200"):
        read(emgworks(has_header=False, has_one_time=True, padding=""))
