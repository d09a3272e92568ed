import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.tables import read_one, save, warned

HEADER = "%OpenBCI Raw EEG Data\n%\n%Sample Rate = 200.0 Hz\n%First Column = SampleIndex\n"


def text(counter, channels=4, clock=None):
    rows = [
        [count, *[(-1) ** row * (row + 1)] * channels, 0.1, 0.2, 0.9] for row, count in enumerate(counter)
    ]
    if clock is not None:
        rows = [[*row, f"12:00:{second:06.3f}"] for row, second in zip(rows, clock, strict=True)]
    return HEADER + "".join(", ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("channels", [4, 8, 16])
def test_the_oldest_files_have_as_many_channels_as_their_board(read, channels):
    recording = read(text(range(5), channels, clock=np.arange(5) / 200))
    assert len(recording.names("emg")) == channels
    np.testing.assert_allclose(recording.columns["emg_exg_channel_3"], [1e-6, -2e-6, 3e-6, -4e-6, 5e-6])


@settings(max_examples=15)
@given(first_id=st.sampled_from([1, 101]), lost=st.sets(st.integers(1, 198), max_size=5))
def test_a_ganglions_packets_give_each_sample_its_time(tmp_path_factory, first_id, lost):
    counter, numbers = [], []
    for packet in range(200):
        number = 2 * packet + packet // 100 + 1
        if packet % 100 == 0:  # one whole sample, before each hundred packets of differences
            counter.append(0)
            numbers.append(number - 1)
        if packet not in lost:
            counter += [first_id + packet % 100] * 2
            numbers += [number, number + 1]
    recording = read_one(save(tmp_path_factory.getbasetemp() / "ganglion", text(counter)))
    np.testing.assert_allclose(recording.time, np.divide(numbers, 200))


def test_a_pause_that_the_counter_hides_is_named(read):
    clock = np.arange(20) / 200
    assert not read(text(range(20), clock=clock)).warnings
    assert warned(
        read(text(range(20), clock=clock + 5 * (clock > 0.048))), "1 pause(s) over 1 s, the first at line 15"
    )
