"""Each maker's layout, with made-up numbers."""

import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.matlab import cell, read_mat, save_mat, struct_array
from support.files.tables import ANGLE, EMG, ROWS, TIME, TORQUE, assert_holds, warned

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.detection import read_source
from myoexo.recordings.formats.matlab import is_mat

BICEPS = {"time": TIME, "emg_biceps": EMG}


def labchart(blocks, titles=("Biceps", "Triceps", "Torque"), units=("V", "V", "Nm"), rates=1000.0):
    """`blocks` list each channel's samples, or None."""
    lengths = np.array([[0 if each is None else len(each) for each in block] for block in blocks])
    ends, is_empty = lengths.cumsum().reshape(lengths.shape).T, lengths.T == 0
    names = list(dict.fromkeys(units))
    return {
        "data": np.concatenate([each for block in blocks for each in block if each is not None]),
        "datastart": np.where(is_empty, -1.0, ends - lengths.T + 1),
        "dataend": np.where(is_empty, -1.0, ends),
        "titles": list(titles),
        "samplerate": np.where(is_empty, 0.0, np.reshape(rates, (-1, 1))),
        "unittext": names,
        "unittextmap": np.where(is_empty, -1.0, [[names.index(unit) + 1] for unit in units]),
        "firstsampleoffset": np.zeros(ends.shape),
        "com": np.ones((12, 5)),
    }


@pytest.mark.parametrize("version", ["4", "5"])
def test_labchart(tmp_path, version):
    (recording,) = read_mat(tmp_path, labchart([[EMG, -EMG, TORQUE]]), version)
    assert_holds(recording, {**BICEPS, "emg_triceps": -EMG, "torque_elbow": TORQUE})


@settings(max_examples=20)
@given(st.integers(0, 999), st.integers(1, 4), st.integers(1, 3), st.booleans(), st.sampled_from("45"))
def test_labchart_with_any_blocks_rates_and_empty_channels(folder, seed, count, blocks, is_16_bit, version):
    random = np.random.default_rng(seed)
    rates = random.choice([100.0, 400.0, 2000.0], count)
    counts = [
        [
            random.integers(-(2**15), 2**15, int(rate) * tenths // 10, np.int16)
            if not row or random.random() < 0.7
            else None
            for row, rate in enumerate(rates)
        ]
        for tenths in random.integers(1, 4, blocks).tolist()
    ]
    titles, units = [f"Ch {'x' * row}" for row in range(1, count + 1)], random.choice(["V", "Nm"], count)
    variables = labchart(counts, titles, units.tolist(), rates)
    scale, offset = np.ones((count, blocks)), np.zeros((count, blocks))
    if is_16_bit:
        scale, offset = random.uniform(1e-7, 1, scale.shape), random.integers(-999, 999, scale.shape)
        variables |= {"scaleunits": scale, "scaleoffset": offset.astype(float)}
    found = {
        (stream.block - 1, titles.index(channel.label)): (channel.values.tolist(), channel.unit, stream.rate)
        for stream in read_source(save_mat(folder, variables, version)).streams
        for channel in stream.channels
        if channel.kind != "other"
    }
    assert found == {
        (block, row): (
            ((values.astype(float) + offset[row, block]) * scale[row, block]).tolist(),
            units[row],
            rates[row],
        )
        for block, channels in enumerate(counts)
        for row, values in enumerate(channels)
        if values is not None
    }


def test_a_labchart_channel_keeps_its_number_in_every_block(tmp_path):
    blocks = [[None, TORQUE, EMG], [None, None, -EMG[:40]], [None, TORQUE[:1], EMG[:1]]]
    variables = labchart(blocks, ("Unused", "Load", "Amplifier"), ("V", "N", "V"))
    first, second = read_mat(tmp_path, variables, map={"biceps": "#2"})
    assert_holds(first, BICEPS)
    assert_holds(second, {"time": TIME[:40], "emg_biceps": -EMG[:40]})
    for words in ("1 empty channel(s): Unused", "1 block(s) of under two", "1 case(s) a channel is empty"):
        assert warned(second, words)


def test_labchart_tells_of_upsampling_offsets_and_other_variables(tmp_path):
    variables = labchart([[EMG, EMG, TORQUE]], rates=[1000, 1000, 100])
    (recording,) = read_mat(tmp_path, variables | {"firstsampleoffset": [[0], [0], [0.5]], "filtered": EMG})
    np.testing.assert_array_equal(recording.columns["torque_elbow"], TORQUE)
    for words in ("1 slower channel(s)", "1 of its entries are not 0", "1 variable(s) beside LabChart's"):
        assert warned(recording, words)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"dataend": [[60], [120], [181]]}, "do not divide the 180 numbers"),
        ({"datastart": [[1], [60], [121]]}, "do not divide the 180 numbers"),
        ({"dataend": [[60], [120], [170]]}, "leave 10 numbers"),
        ({"titles": ["Biceps", "Torque"]}, "titles has 2 entries for 3"),
        ({"unittextmap": [[1], [1], [3]]}, "beyond the 2 unit"),
        ({"scaleunits": np.ones((3, 1))}, "scaleoffset is missing"),
        ({"samplerate": np.zeros((3, 1))}, "no sampling rate"),
    ],
)
def test_a_labchart_file_that_does_not_hold_together(tmp_path, change, words):
    with pytest.raises(MyoexoError, match=f"LabChart's export, but .*{words}"):
        read_mat(tmp_path, labchart([[EMG, EMG, TORQUE]]) | change)


def test_labchart_simple_format_with_two_rates_and_blocks(tmp_path):
    def padded(values):
        return np.r_[values[::2], np.full(ROWS // 2, np.nan)]

    variables = {}
    for block, sign in ((1, 1), (2, -1)):
        variables[f"data_block{block}"] = np.array([sign * 1e3 * EMG, padded(10 + 1000 * TIME)])
        variables[f"ticktimes_block{block}"] = np.array([TIME, padded(TIME)])
        variables |= {f"titles_block{block}": ["Biceps", "Elbow"], f"units_block{block}": ["mV", "deg"]}
    angle = np.radians(10 + 1000 * TIME.clip(max=0.058))
    for recording, sign in zip(read_mat(tmp_path, variables, "4"), (1, -1), strict=True):
        assert_holds(recording, {"time": TIME, "emg_biceps": sign * EMG, "angle_elbow": angle})


def test_labchart_converted_by_the_sdk(tmp_path):
    meta = struct_array(
        {"name": "Biceps", "units": cell("mV", "V"), "dt": [0.001, 0.0005]},
        {"name": "Elbow torque", "units": cell("Nm", "Nm"), "dt": [0.001, 0.0005]},
    )
    variables = {"data__chan_2_rec_1": TORQUE, "data__chan_1_rec_1": 1e3 * EMG, "channel_meta": meta}
    first, second = read_mat(tmp_path, variables | {"data__chan_1_rec_2": EMG, "data__chan_2_rec_2": -TORQUE})
    assert_holds(first, {**BICEPS, "torque_elbow": TORQUE})
    assert_holds(second, {"time": TIME / 2, "emg_biceps": EMG, "torque_elbow": -TORQUE})


def test_version_4_in_the_other_byte_order(read):
    def variable(name, values):
        start = struct.pack(">5i", 1000, len(values), 1, 0, len(name) + 1)
        return start + name + b"\0" + np.asarray(values, ">f8").tobytes()

    content = variable(b"fs", [1000]) + variable(b"biceps", EMG)
    assert_holds(read(content), BICEPS)
    with pytest.raises(MyoexoError, match="MATLAB file is damaged or cut short"):
        read(content[:-9])


@given(st.one_of(st.binary(max_size=64), st.text(max_size=64).map(lambda text: text.encode("utf-32-be"))))
def test_other_content_is_not_version_4(start):
    assert not is_mat(start + bytes(64))
    assert not is_mat(bytes(4) + start + bytes(64))


@pytest.mark.parametrize("has_time", [True, False])
def test_noraxon_cells(tmp_path, has_time):
    names = ["Time, s", "BICEPS BR. RT, uV", "Elbow Flexion RT, deg"][not has_time :]
    cells = [TIME, 1e6 * EMG, np.degrees(ANGLE)][not has_time :]
    variables = {"Data": cell(*cells), "channelNames": cell(*names), "samplingRate": 1000}
    assert_holds(*read_mat(tmp_path, variables), {**BICEPS, "angle_elbow": ANGLE})
    with pytest.raises(MyoexoError, match=f"channelNames has {len(names) - 1} entries for {len(names)}"):
        read_mat(tmp_path, variables | {"channelNames": cell(*names[1:])})


def noraxon_movement(emg, **changes):
    def signal(name, units, rate, values):
        stated = {"name": name, "time_units": "s", "begin_time": 2, "frequency": rate, "count": len(values)}
        return stated | {"units": units, "data": values[:, None]} | changes

    muscle = signal("Ultium EMG-BICEPS BR. RT", "uV", 1000, 1e6 * emg)
    switch = signal("Ultium EMG-Sync", "On", 1000, np.zeros(ROWS))
    angle = signal("Goniometer-RT Elbow Flexion", "deg", 100, 10 * np.arange(7.0))
    sources = struct_array(
        {"name": "Ultium EMG", "signals": {"signal_1": muscle, "signal_2": switch}},
        {"name": "Goniometer", "signals": {"signal_1": angle}},
    )
    return {"name": "Activity", "sources": sources}


def test_noraxon_record_of_two_movements(tmp_path):
    movements = struct_array(noraxon_movement(EMG), noraxon_movement(-EMG))
    variables = {"record_Lastname": {"info": {"last_name": "Lastname"}, "movements": movements}}
    for recording, emg in zip(read_mat(tmp_path, variables), (EMG, -EMG), strict=True):
        expected = {"time": 2 + TIME, "emg_biceps": emg, "angle_elbow": np.radians(1000 * TIME)}
        assert_holds(recording, expected, tolerance=1e-12)
    assert "Lastname" not in repr(read_source(tmp_path / "trial.mat"))
    mapped, _ = read_mat(tmp_path, variables, map={"force_z": "signal_2"})
    assert not mapped.columns["force_z"].any()


@pytest.mark.parametrize(
    ("change", "words"), [({"time_units": "%"}, "over %"), ({"count": 99}, "99 samples")]
)
def test_a_noraxon_record_that_is_not_a_time_series(tmp_path, change, words):
    with pytest.raises(MyoexoError, match=words):
        read_mat(tmp_path, {"record": {"movements": noraxon_movement(EMG, **change)}})


def test_biopac(tmp_path):
    variables = {
        "data": np.column_stack([1e3 * EMG, np.degrees(ANGLE)]),
        "labels": ["Biceps", "Elbow angle"],
        "units": ["mV", "degrees"],
        **{"isi": 0.5, "isi_units": "ms", "start_sample": 250},
    }
    expected = {"time": 0.25 + TIME / 2, "emg_biceps": EMG, "angle_elbow": ANGLE}
    assert_holds(*read_mat(tmp_path, variables), expected)
    with pytest.raises(MyoexoError, match="axis is in 'kHz' and not time"):
        read_mat(tmp_path, variables | {"isi_units": "kHz"})
    with pytest.raises(MyoexoError, match="labels has 3 entries for 2"):
        read_mat(tmp_path, variables | {"labels": ["a", "b", "c"]})


def test_delsys_rows_lose_their_padding(tmp_path):
    rows, rates = np.zeros((2, ROWS + 4)), np.array([[1000.0], [100.0]])
    rows[0, :ROWS], rows[1, :6] = EMG, 1
    variables = {"Channels": ["Biceps: EMG 1", "Biceps: ACC.X 1"], "Fs": rates, "Data": rows}
    (recording,) = read_mat(tmp_path, variables | {"Time": np.arange(ROWS + 4) / rates})
    assert_holds(recording, BICEPS)
    assert warned(recording, "the last 4 sample(s)")
    assert [(len(each), each.rate) for each in read_source(tmp_path / "trial.mat").streams] == [
        (60, 1000),
        (6, 100),
    ]
    with pytest.raises(MyoexoError, match="Time does not step as Fs says"):
        read_mat(tmp_path, variables | {"Time": np.arange(ROWS + 4) / rates[::-1]})


def test_qualisys(tmp_path):
    def board(label, rate, values):
        stated = {"BoardName": "Board", "Labels": cell(label), "Frequency": rate, "NrOfSamples": len(values)}
        return stated | {"Data": values}

    measurement = {"File": "Lastname.qtm", "StartFrame": 11, "Frames": 6, "FrameRate": 100}
    with pytest.raises(MyoexoError, match="no analog channels"):
        read_mat(tmp_path, {"Lastname": measurement})
    measurement["Analog"] = struct_array(board("Sync", 500, ANGLE[:30]), board("Biceps", 1000, 1e6 * EMG))
    measurement["Force"] = {"Frequency": 1000, "Force": np.array([ANGLE, ANGLE, TORQUE])}
    (recording,) = read_mat(
        tmp_path, {"Lastname": measurement}, units={"emg": "uV"}, map={"force_z": "Force.3"}
    )
    assert_holds(recording, {"time": 0.1 + TIME, "emg_biceps": EMG, "force_z": TORQUE})
    assert warned(recording, "no unit for 2 analog channel(s)")
    assert "Lastname" not in repr(read_source(tmp_path / "trial.mat"))


def test_spike2_counts_pauses_and_events(tmp_path):
    counts, time = np.arange(-30, 30, dtype=np.int16), TIME + (TIME > 0.03)
    waveform = {"title": "Biceps", "units": "mV", "interval": 0.001, "scale": 0.5, "offset": 2, "times": time}
    spikes = {"title": "EMG units", "resolution": 1e-6, "interval": 0.001, "times": TIME, "values": EMG}
    (recording,) = read_mat(tmp_path, {"Ch1": waveform | {"values": counts}, "Ch2": spikes})
    assert_holds(recording, {"time": time, "emg_biceps": (counts / 2 + 2) / 1000})
    assert warned(recording, "Ch2 lists events")
