import gzip
import os
import signal
import struct
import sys

import numpy as np
import pytest
from scipy.io import savemat
from support.files.tables import ANGLE, EMG, ROWS, TIME, assert_holds, read_one, save, warned

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.crash_isolation import read_isolated
from myoexo.recordings.reading import read_recordings

BICEPS = {"time": TIME, "emg_biceps": EMG}


def write_c3d(path, channels):
    content = pytest.importorskip("ezc3d").c3d()
    point, analog = (content["parameters"][group] for group in ("POINT", "ANALOG"))
    point["RATE"]["value"], point["LABELS"]["value"] = [100], ["Lastname:RELB"]
    content["data"]["points"] = np.ones((4, 1, ROWS // 10))
    if channels:
        analog["RATE"]["value"], analog["LABELS"]["value"] = [1000], list(channels)
        analog["UNITS"]["value"] = ["mV"] * len(channels)
        content["data"]["analogs"] = np.array([list(channels.values())])
    content.write(str(path))
    return path


def test_c3d(tmp_path, read):
    path = write_c3d(tmp_path / "trial.c3d", {"Biceps.EMG4": 1000 * EMG})
    assert_holds(read_one(path), BICEPS, tolerance=1e-10)
    assert_holds(read(gzip.compress(path.read_bytes())), BICEPS, tolerance=1e-10)


def test_c3d_without_analog_channels(tmp_path):
    with pytest.raises(MyoexoError, match="no analog channels"):
        read_one(write_c3d(tmp_path / "markers.c3d", {}))


@pytest.mark.parametrize(("suffix", "bits"), [("edf", 16), ("bdf", 24)])
def test_edf_and_bdf_from_another_library(tmp_path, suffix, bits):
    pytest.importorskip("edfio")
    highlevel = pytest.importorskip("pyedflib.highlevel")
    time, top = np.arange(2000) / 1000, 2 ** (bits - 1) - 1
    emg = np.random.default_rng(1).uniform(-900, 900, len(time))
    headers = [
        highlevel.make_signal_header(label, unit, rate, -limit, limit, -top, top)
        for label, unit, rate, limit in (("EMG Biceps", "uV", 1000, 1000), ("Elbow", "deg", 100, 180))
    ]
    path = tmp_path / f"trial.{suffix}"
    patient = highlevel.make_header(patientname="Lastname")
    highlevel.write_edf(str(path), [emg, 20 + 10 * time[::10]], headers, patient)
    recording = read_one(path)
    np.testing.assert_allclose(recording.columns["emg_biceps"], emg * 1e-6, atol=1e-3 / top)
    np.testing.assert_allclose(
        recording.columns["angle_elbow"][:-9], np.radians(20 + 10 * time[:-9]), atol=4 / top
    )
    assert "Lastname" not in repr(recording)
    content = path.read_bytes()
    undated = read_one(save(path, content[:168] + b" " * 16 + content[184:]))
    np.testing.assert_array_equal(undated.columns["emg_biceps"], recording.columns["emg_biceps"])


def xdf_stream(number, kind, label, unit, rate, time, values):
    def chunk(tag, content):
        return struct.pack("<BIHI", 4, len(content) + 6, tag, number) + content

    info = (
        f"<info><name>{kind}</name><type>{kind}</type><channel_count>1</channel_count>"
        f"<nominal_srate>{rate}</nominal_srate><channel_format>double64</channel_format><desc><channels>"
        f"<channel><label>{label}</label><unit>{unit}</unit></channel></channels></desc></info>"
    )
    samples = b"".join(struct.pack("<Bdd", 8, *sample) for sample in zip(time, values, strict=True))
    return chunk(2, info.encode()) + chunk(3, struct.pack("<BI", 4, len(time)) + samples)


def test_xdf_streams_align_and_a_dropout_stays_where_it_was(read):
    pytest.importorskip("pyxdf")
    time = 50 + TIME + 0.2 * (np.arange(ROWS) >= 30)
    slow = np.linspace(50, 50.3, 31)
    streams = xdf_stream(1, "EMG", "Biceps", "microvolts", 1000, time, EMG * 1e6)
    streams += xdf_stream(2, "Mocap", "Elbow", "degrees", 100, slow, 100 * (slow - 50))
    recording = read(b"XDF:" + streams)
    expected = {"time": time, "emg_biceps": EMG, "angle_elbow": np.radians(100 * (time - 50))}
    assert_holds(recording, expected, tolerance=1e-9)
    assert warned(recording, "bridged 1 short gap")


@pytest.mark.parametrize(
    "variables",
    [
        {"time": TIME, "biceps": EMG, "subject": "Lastname"},
        {"Fs": 1000, "emg": {"biceps": EMG}},
        {"t": TIME, "emg": {"biceps": EMG}},
        {
            "trial": {
                "data": np.array([1e3 * EMG, ANGLE]),
                "labels": ["Biceps", "spare "],
                "units": "mV",
                "fs": 1e3,
            }
        },
        {"Ch1": {"title": "Biceps", "units": "mV", "interval": 0.001, "start": 0.0002, "values": 1e3 * EMG}},
    ],
)
def test_matlab_v5_layouts(tmp_path, variables):
    savemat(tmp_path / "trial.mat", variables, do_compression=True)
    assert_holds(read_one(tmp_path / "trial.mat", map={"biceps": "biceps"}), BICEPS)


def test_a_matlab_file_with_a_damaged_size_is_not_called_a_bomb(tmp_path, read):
    savemat(tmp_path / "trial.mat", BICEPS)
    content = (tmp_path / "trial.mat").read_bytes()
    with pytest.raises(MyoexoError, match=r"damaged or cut short \(a variable runs beyond the end"):
        read(content[:132] + b"\0\0\0\x7f" + content[136:])


def write_v73(path, fill):
    with pytest.importorskip("h5py").File(path, "w", userblock_size=512) as root:
        fill(root)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def test_matlab_v73_with_a_cell_of_labels(tmp_path):
    def fill(root):
        root["data"], root["fs"] = np.array([EMG, ANGLE]), [[1000.0]]
        labels = root.create_dataset("labels", (2, 1), dtype=pytest.importorskip("h5py").ref_dtype)
        for index, label in enumerate(["Biceps", "Elbow angle"]):
            text = root.create_dataset(f"#refs#/{index}", data=np.array([[ord(c)] for c in label], "u2"))
            text.attrs["MATLAB_class"] = np.bytes_("char")
            labels[index, 0] = text.ref

    assert_holds(read_one(write_v73(tmp_path / "trial.mat", fill)), {**BICEPS, "angle_elbow": ANGLE})


def test_matlab_v73_with_a_struct_array_and_a_table(tmp_path):
    def fill(root):
        trials, root["fs"] = root.create_group("trials"), [[1000.0]]
        trials.attrs["MATLAB_class"] = np.bytes_("struct")
        for name, values in (("biceps", EMG), ("angle_elbow", ANGLE)):
            field = trials.create_dataset(name, (2, 1), dtype=pytest.importorskip("h5py").ref_dtype)
            for index, sign in enumerate((1, -1)):
                field[index, 0] = root.create_dataset(f"#refs#/{name}{index}", data=[sign * values]).ref
        root.create_dataset("summary", data=np.ones((1, 6), "u4")).attrs["MATLAB_object_decode"] = 3

    first, second = read_recordings(write_v73(tmp_path / "trial.mat", fill))
    assert_holds(first, {**BICEPS, "angle_elbow": ANGLE})
    assert_holds(second, {"time": TIME, "emg_biceps": -EMG, "angle_elbow": -ANGLE})
    assert warned(first, "summary is a MATLAB object")


@pytest.mark.parametrize(
    ("fill", "words"),
    [
        (lambda root: root.create_dataset("x", (10**6, 10**6), "f8", chunks=(9, 9)), "600,000,000 values"),
        (lambda root: root.create_group("a").__setitem__("again", root["a"]), "nest over 8 deep"),
    ],
)
def test_matlab_v73_limits(tmp_path, fill, words):
    with pytest.raises(MyoexoError, match=words):
        read_one(write_v73(tmp_path / "bomb.mat", fill))


@pytest.mark.parametrize(
    ("start", "name"),
    [(b"PK\3\4", "xlsx"), (b"\0\0\x2a\0\0\0", "Biopac"), (b"MATLAB 5.0".ljust(126) + b"IM", "MATLAB")],
)
def test_a_damaged_file_is_named(read, start, name):
    with pytest.raises(MyoexoError, match=f"{name} .*(damaged|formats)"):
        read(start + b"\x07\0\0\0" * 150)


def test_a_missing_library_names_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyxdf", None)
    with pytest.raises(MyoexoError, match=r"pip install 'myoexo\[formats\]'"):
        read_one(save(tmp_path / "trial", b"XDF:"))


def crash(path):
    os.kill(os.getpid(), signal.SIGSEGV)


@pytest.mark.skipif(sys.platform != "linux", reason="readers are isolated on Linux only")
def test_a_reader_that_crashes_takes_nothing_with_it(tmp_path):
    with pytest.raises(RuntimeError, match="crashed"):
        read_isolated(crash, save(tmp_path / "trial", b""))
