import numpy as np
import pytest
from support.files.tables import save
from support.files.text_exports import BICEPS, TIME, VOLTS, consensys, rows_of

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.detection import read_source

UNIX = [f"1.60000000000{row}E12" for row in range(4)]
COUNTS = [33, -94, 155, -216]


def assert_only_emg(recording, start, values=VOLTS):
    (emg,) = recording.columns.values()
    np.testing.assert_allclose(emg, values)
    np.testing.assert_allclose(recording.time, np.add(start, TIME), rtol=0, atol=2e-5)


@pytest.mark.parametrize("separator", ["\t", ","])
@pytest.mark.parametrize(
    ("name", "unit", "stamps"),
    [
        ("TimestampSync_Unix", "ms", UNIX),
        (
            "Timestamp_FormattedUnix",
            "yyyy/mm/dd hh:mm:ss.000",
            [f"2020/09/13 12:26:40.00{n}" for n in range(4)],
        ),
    ],
)
def test_consensys_status_bytes_and_raw_twins_are_no_muscles(read, name, unit, stamps, separator):
    columns = {
        f"EMG_{name}_CAL": stamps,
        "EMG_ECG_EMG_Status1_CAL": [128] * 4,
        "EMG_EMG_CH1_24BIT_UNCAL": COUNTS,
        "EMG_EMG_CH1_24BIT_CAL": BICEPS,
        "EMG_Battery_CAL": [3900] * 4,
    }
    assert_only_emg(read(consensys(columns, [unit, "no_units", "no_units", "mV", "mV"], separator)), 1.6e9)


@pytest.mark.parametrize("device_row", [["Shimmer"], []])
def test_capture_is_timed_by_the_sensor_and_not_by_the_computer(read, device_row):
    table = [
        ["System Timestamp", "CAL", "mSecs", 7, 7, 7, 11],
        ["Timestamp", "RAW", "no units", 0, 33, 66, 98],
        ["Timestamp", "CAL", "mSecs", 500, 501, 502, 503],
        ["EXG1 Sta", "RAW", "no units", *[128] * 4],
        ["EMG CH1", "RAW", "no units", *COUNTS],
        ["EMG CH1", "CAL", "mVolts*", *BICEPS],
    ]
    assert_only_emg(read(rows_of(*(device_row + column for column in table), separator=",", end=",")), 0.5)


@pytest.mark.parametrize("period", [2**16, 2**24])
def test_uncalibrated_stamps_are_ticks_that_wrap(read, period):
    ticks = [(period - 40 + step) % period for step in (0, 33, 66, 98)]
    text = consensys({"S_Timestamp_UNCAL": ticks, "S_EMG_CH1_24BIT_UNCAL": COUNTS}, ["Ticks", "no_units"])
    assert_only_emg(read(text), (period - 40) / 32768, COUNTS)


def test_each_device_has_its_own_clock(tmp_path):
    columns = {
        "Arm_Timestamp_Unix_CAL": [0, 1, 2, 3],
        "Arm_EMG_CH1_24BIT_CAL": BICEPS,
        "Arm_2_Timestamp_Unix_CAL": [0.5, 2.5],
        "Arm_2_EMG_CH1_24BIT_CAL": [8, 9],
    }
    streams = read_source(save(tmp_path / "two.csv", consensys(columns, ["ms", "mV"] * 2))).streams
    found = [[channel.values.tolist() for channel in stream.channels] for stream in streams]
    assert found == [[[0, 1, 2, 3], BICEPS], [[0.5, 2.5], [8, 9]]]


def test_stamps_that_a_spreadsheet_rounded_stop_the_reading(read):
    columns = {"S_Timestamp_Unix_CAL": ["1.6E+12"] * 4, "S_EMG_CH1_24BIT_CAL": BICEPS}
    with pytest.raises(MyoexoError, match="lost their last digits"):
        read(consensys(columns, ["ms", "mV"]))
