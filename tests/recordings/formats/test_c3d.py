"""C3D files written here word by word, with made-up numbers. `test_binary.py` reads ezc3d's."""

import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.tables import read_one, save, warned

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.detection import read_source

COUNTS = np.random.default_rng(0).integers(-2000, 2000, (1000, 2))
PROCESSORS = {"Intel": 84, "DEC": 85, "MIPS": 86}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("c3d")


def c3d(samples=COUNTS, subframes=10, points=None, processor="Intel", is_float=True, header=(), **changes):
    """`points` are (frames, points, 4). A change such as POINT_RATE=None removes that parameter."""
    order = ">" if processor == "MIPS" else "<"

    def words(values):
        return (np.asarray(values).astype(int) % 2**16).astype(f"{order}u2").tobytes()

    def floats(values):
        if processor != "DEC":
            return np.asarray(values, f"{order}f4").tobytes()
        return (4 * np.asarray(values, "<f4")).reshape(-1, 1).view("<u2")[:, ::-1].tobytes()

    def entry(name, group, body):
        return struct.pack("bb", len(name), group) + name.encode() + words([len(body) + 3]) + body + b"\0"

    frames, channels = len(samples) // subframes, samples.shape[1]
    points = np.zeros((frames, 0, 4)) if points is None else points
    scale = -0.5 if is_float else 0.5
    parameters = {
        "POINT_USED": [points.shape[1]],
        "POINT_RATE": [100.0],
        "POINT_SCALE": [scale],
        "POINT_FRAMES": [min(frames, 0xFFFF)],
        "ANALOG_USED": [channels],
        "ANALOG_RATE": [100.0 * subframes],
        "ANALOG_LABELS": ["Biceps", "Triceps", "Sync"][:channels],
        "ANALOG_UNITS": ["mV"] * channels,
        "ANALOG_GEN_SCALE": [1.0],
        "ANALOG_SCALE": [1.0] * channels,
        "ANALOG_OFFSET": [0] * channels,
        "SUBJECTS_NAMES": ["Lastname"],
    } | changes
    groups = ["POINT", "ANALOG", "TRIAL", "SUBJECTS"]
    section = bytes([1, 80, 2, PROCESSORS[processor]])
    section += b"".join(entry(name, -number, b"") for number, name in enumerate(groups, 1))
    for key, values in parameters.items():
        if values is None:
            continue
        if isinstance(values[0], str):
            body = bytes([255, 2, 24, len(values)]) + "".join(text.ljust(24) for text in values).encode()
        else:
            is_real = isinstance(values[0], float)
            body = bytes([4 if is_real else 2, 1, len(values)]) + (floats if is_real else words)(values)
        group, name = key.split("_", 1)
        section += entry(name, groups.index(group) + 1, body)
    stated = {"first": 1, "last": min(frames, 0xFFFF), "subframes": subframes, "rate": 100.0} | dict(header)
    start = b"\2P" + words([points.shape[1], channels * subframes, stated["first"], stated["last"], 0])
    start += floats([scale]) + words([4, stated["subframes"]]) + floats([stated["rate"]])
    values = np.hstack([points.reshape(frames, -1), samples.reshape(frames, -1)])
    data = (floats if is_float else words)(values)
    return start.ljust(512, b"\0") + section.ljust(1024, b"\0") + data + bytes(-len(data) % 512)


def assert_counts(recording, rate=1000, rows=1000):
    np.testing.assert_allclose(recording.table(["emg_biceps", "emg_triceps"]), COUNTS[:rows] / 1000)
    assert recording.rate == pytest.approx(rate)


@settings(max_examples=60)
@given(st.data(), st.sampled_from(list(PROCESSORS)), st.booleans(), st.integers(1, 12), st.integers(1, 3))
def test_any_processor_storage_scale_and_offset(folder, data, processor, is_float, subframes, channels):
    random = np.random.default_rng(data.draw(st.integers(0, 99)))
    zero, form = data.draw(
        st.sampled_from([(0, "SIGNED"), (2048, "SIGNED"), (32768, "UNSIGNED"), (32768, "SIGNED")])
    )
    offsets, scales = zero + random.integers(-99, 99, channels), random.choice([-0.25, 2.0], channels)
    counts = random.integers(-2000, 2000, (7 * subframes, channels))
    points = random.integers(0, 99, (7, data.draw(st.integers(0, 2)), 4))
    content = c3d(
        *(counts + offsets, subframes, points, processor, is_float),
        ANALOG_OFFSET=offsets.tolist(),
        ANALOG_SCALE=scales.tolist(),
        ANALOG_GEN_SCALE=[0.125],
        ANALOG_FORMAT=[form],
    )
    source = read_source(save(folder / "trial", content))
    (stream,) = source.streams
    np.testing.assert_array_equal([each.values for each in stream.channels], (counts * scales / 8).T)
    assert (stream.rate, source.warnings) == (100 * subframes, [])


def test_ezc3d_reads_the_same_from_these_files(tmp_path):
    path = save(tmp_path / "trial.c3d", c3d(points=np.ones((100, 1, 4)), POINT_LABELS=["RELB"]))
    np.testing.assert_array_equal(pytest.importorskip("ezc3d").c3d(str(path))["data"]["analogs"][0].T, COUNTS)
    assert_counts(read_one(path))


@pytest.mark.parametrize("points", [None, np.ones((100, 2, 4))], ids=["analog only", "points"])
@pytest.mark.parametrize(
    "zeros",
    [
        {"POINT_RATE": [0.0]},
        {"ANALOG_RATE": [0.0]},
        {"POINT_RATE": [0.0], "header": {"rate": 0}},
        {"POINT_RATE": None, "ANALOG_RATE": None},
        {"header": {"subframes": 0}},
        {"header": {"last": 0}},
        {"POINT_FRAMES": [0], "ANALOG_USED": None},
    ],
    ids=str,
)
def test_what_is_stated_twice_is_needed_once(read, points, zeros):
    recording = read(c3d(points=points, **zeros))
    assert_counts(recording)
    assert not recording.warnings


def test_without_any_rate_the_users_counts(read):
    content = c3d(POINT_RATE=[0.0], ANALOG_RATE=[0.0], header={"rate": 0})
    with pytest.raises(MyoexoError, match="--rate"):
        read(content)
    assert_counts(read(content, rate=500), rate=500)


def test_rates_that_disagree_are_told(read):
    recording = read(c3d(points=np.ones((100, 1, 4)), POINT_RATE=[60.0]))
    assert_counts(recording)
    assert warned(recording, "rates disagree (60, 100 frames a second), and 100 is used")


@pytest.mark.parametrize(
    "length",
    [
        {"POINT_LONG_FRAMES": [70_000.0]},
        {"TRIAL_ACTUAL_START_FIELD": [1, 0], "TRIAL_ACTUAL_END_FIELD": [4464, 1]},
    ],
)
def test_more_frames_than_the_header_can_count(read, length):
    assert len(read(c3d(np.tile(COUNTS, (70, 1)), 1, **length))) == 70_000


def test_a_length_that_is_not_stated_or_not_true_is_told(read):
    recording = read(c3d(np.tile(COUNTS, (70, 1)), 1))
    assert 70_000 - 64 <= len(recording) <= 70_000
    assert warned(recording, f"does not state its length, so {len(recording)} frames")
    recording = read(c3d()[: 1536 + 80 * 60 + 7])
    assert_counts(recording, rows=600)
    assert warned(recording, "60 of 100 frames")
    assert warned(read(c3d(header={"last": 50}, POINT_FRAMES=[50])), "it states 50 frames")


@pytest.mark.parametrize("is_float", [True, False])
def test_angles_start_with_the_first_frame_and_keep_their_gaps(tmp_path, is_float):
    points = np.zeros((100, 2, 4))
    points[:, 1, 0], points[5, 1, 3] = np.arange(100), -1
    labels = ["Lastname:RELB", "Lastname:RElbowAngles"]
    stated = {"POINT_LABELS": labels, "POINT_ANGLES": labels[1:], "header": {"first": 51, "last": 150}}
    source = read_source(save(tmp_path / "trial", c3d(points=points, is_float=is_float, **stated)))
    analogs, angles = source.streams
    expected = np.where(np.arange(100) == 5, np.nan, np.arange(100) * (1 if is_float else 0.5))
    np.testing.assert_array_equal(angles.channels[0].values, expected)
    assert (analogs.start, angles.start, angles.rate, angles.channels[0].unit) == (0.5, 0.5, 100, "deg")
    assert "Lastname" not in repr(source)


def test_frames_that_fit_no_stated_layout_are_refused(read):
    with pytest.raises(MyoexoError, match="disagree on what a frame holds"):
        read(c3d(header={"subframes": 7})[:4000])


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(2, 1100), st.integers(0, 255)), min_size=1, max_size=8))
def test_damage_gives_samples_or_a_plain_error(folder, changes):
    content = bytearray(c3d())
    for place, byte in changes:
        content[place if place > 511 else place % 22 + 2] = byte
    try:
        source = read_source(save(folder / "trial", bytes(content)))
    except MyoexoError as error:
        assert "Error" not in str(error)
    else:
        assert sum(len(each.values) for stream in source.streams for each in stream.channels) <= 5000
