import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.tables import warned
from support.files.text_exports import plotjuggler

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.text import read_lines

TIME = (np.arange(20) / 1000).tolist()
EMG = dict(zip(TIME, np.resize([0.012, -0.034, 0.056], 20).tolist(), strict=True))
SERIES = {
    "/handle/load": {0.0004: 1, 0.0054: 2, 0.0104: 3},
    "/handle/header/seq": {0.0004: 0, 0.0054: 1, 0.0104: 2},
    "/handle/header/frame_id": {0.0004: "base", 0.0054: "base", 0.0104: "base"},
    "/emg/channel[0]": EMG,
    "/emg/header/seq": {time: row for row, time in enumerate(TIME)},
    "/emg/header/stamp/nanosec": {time: time * 1e9 for time in TIME},
    "/emg/layout/data_offset": dict.fromkeys(TIME, 0),
}


@pytest.mark.parametrize("options", [{}, {"map": {"emg": "#5"}}])
@pytest.mark.parametrize("time_name", ["__time", "time"])
def test_no_sample_is_made_up_and_a_header_is_no_muscle(read, time_name, options):
    recording = read(plotjuggler(SERIES, time_name), **options)
    (emg,) = recording.columns.values()
    assert dict(zip(recording.time, emg, strict=True)) == EMG
    assert not warned(recording, "bridged")


def test_a_field_that_lacks_one_of_its_topic_s_rows_has_lost_a_sample(read):
    recording = read(plotjuggler(SERIES | {"/emg/channel[0]": EMG | {0.005: "NaN"}}))
    assert recording.time.tolist() == TIME
    assert warned(recording, "1 empty cell")


def test_a_column_of_row_numbers_adds_no_rows_to_a_topic(read):
    lines = plotjuggler({"/emg/biceps": EMG, "/load/data": {0.0004: 1}}).splitlines(True)
    recording = read("".join(f"{row - 1 if row else ''},{line}" for row, line in enumerate(lines)))
    assert recording.time.tolist() == TIME


def test_a_row_without_time_stops_the_reading(read):
    with pytest.raises(MyoexoError, match="line 4 has no time"):
        read(plotjuggler(SERIES).replace("\n0.001,", "\n,"))


@settings(max_examples=30)
@given(
    st.lists(st.dictionaries(st.integers(0, 30), st.integers(-99, 99), min_size=1), min_size=1, max_size=5)
)
def test_any_topics_come_back_with_their_own_times(topics):
    series = {f"/topic{number}/data": values for number, values in enumerate(topics)}
    found = {
        channel.label: {t: x for t, x in zip(stream.stamps, channel.values, strict=True) if not np.isnan(x)}
        for stream in read_lines(iter(plotjuggler(series).splitlines(True))).streams
        for channel in stream.channels
        if channel.label != "__time"
    }
    assert found == series
