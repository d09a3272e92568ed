"""The public sample files, against their own numbers or against another file of the same trial."""

import numpy as np
import pytest
from support.files.tables import read_one, warned

from myoexo.recordings.formats.detection import read_source


@pytest.fixture
def formats(shared):
    return shared / "data" / "formats"


@pytest.mark.parametrize(
    ("name", "header_lines", "separator", "column", "index", "factor", "rate"),
    [
        ("delsys_emgworks_labelheader.csv", 18, ",", "emg_mini_sensor_11", 15, 1, 1259.259),
        ("noraxon_mr4_excerpt.csv", 4, ";", "emg_biceps", 3, 1e-6, 2000),
        ("openbci_gui_v6_eeg.txt", 5, ",", "emg_exg_channel_7", 8, 1e-6, 250),
        ("opensignals_bitalino_ecg.txt", 3, "\t", "emg_a2", 5, 1, 1000),
        ("opensim_arm_id_commas.sto", 7, ",", "torque_elbow", 22, 1, 100),
    ],
)
def test_text_samples(formats, name, header_lines, separator, column, index, factor, rate):
    lines = (formats / name).read_text(encoding="utf-8").splitlines()[header_lines:]
    own = [factor * float(line.split(separator)[index].replace(",", ".")) for line in lines]
    recording = read_one(formats / name)
    np.testing.assert_allclose(recording.columns[column], own, rtol=1e-14)
    assert recording.rate == pytest.approx(rate, rel=1e-5)
    assert not recording.is_envelope


def test_the_c3d_and_the_vicon_csv_hold_one_trial(formats):
    muscles = {"deltoid_anterior": "EMG1", "deltoid_posterior": "EMG3", "biceps": "EMG4", "triceps": "EMG5"}
    text = read_one(formats / "vicon_nexus_devices.csv", map=muscles)
    binary = read_one(formats / "vicon_shoulder_emg.c3d")
    assert text.columns["emg_deltoid_anterior"][0] == -2.61e-5
    np.testing.assert_allclose(binary.time, text.time)
    # The CSV went through a spreadsheet, which kept three digits.
    np.testing.assert_allclose(
        binary.signals("emg", muscles), text.signals("emg", muscles), rtol=5e-3, atol=1e-9
    )
    assert not binary.is_envelope


def test_a_c3d_that_is_cut_short_says_so(formats, read):
    recording = read((formats / "vicon_shoulder_emg.c3d").read_bytes()[:208_821])
    assert len(recording) == 1000
    assert warned(recording, "cut short")


def test_spike2_is_the_reference_trial(shared, formats):
    pytest.importorskip("h5py")
    recording = read_one(formats / "spike2_v73.mat")
    reference = read_one(shared / "data" / "ankle-dynamometer" / "Ref_Long_01.csv.gz")
    np.testing.assert_allclose(recording.time, reference.time, atol=1e-9)
    # Half of the reference's last digit.
    for column, rounding in {
        "emg_tibialis_anterior": 5e-6,
        "angle_ankle": 5e-6,
        "torque_ankle": 5e-4,
    }.items():
        np.testing.assert_allclose(recording.columns[column], reference.columns[column], atol=1.01 * rounding)


def test_the_three_opensim_files_are_the_walking_table(shared, formats):
    recording = read_one(*sorted(formats.glob("opensim_walk_*"), reverse=True))
    reference = read_one(shared / "data" / "gait" / "walk36.csv.gz")
    columns = ["emg_soleus", "emg_tibialis_anterior", "angle_ankle", "angle_knee", "torque_ankle"]
    np.testing.assert_allclose(recording.table(columns), reference.table(columns), rtol=1e-5, atol=1e-6)
    assert recording.is_envelope
    assert reference.is_envelope


def test_the_bare_matlab_matrix(formats):
    recording = read_one(formats / "matrix_v5.mat", rate=178, map={"emg": "1-8", "force_z": 11})
    assert recording.table(list(recording.columns))[0].tolist() == [-3, -3, -4, -21, 8, -13, -9, -2, 7.311]
    assert len(recording) == 11997


def test_biopac(formats):
    pytest.importorskip("bioread")
    recording = read_one(formats / "biopac_emg.acq")
    assert (recording.names("emg"), recording.rate, len(recording)) == (("30_500_hz",), 1000, 7901)
    # The file's counts, by the scale and offset in its header.
    counts, scale, offset = [-152, -34, -350, 275], 0.000152587890625, 0.0
    emg = recording.columns["emg_30_500_hz"]
    np.testing.assert_allclose(
        [emg[0], emg[-1], emg.min(), emg.max()], (np.multiply(counts, scale) + offset) / 1000
    )
    assert emg.std() == pytest.approx(1.346467e-05, rel=1e-5)


def test_xdf(formats):
    pytest.importorskip("pyxdf")
    minimal = read_one(formats / "lsl_minimal.xdf")
    assert minimal.table(list(minimal.columns))[:2].tolist() == [[192, 255, 238], [12, 22, 32]]
    # Stamps from 5.1 s, and a clock offset of -0.1 s.
    np.testing.assert_allclose(minimal.time, 5 + np.arange(9) / 10)


def test_xdf_with_a_clock_that_resets(formats):
    pytest.importorskip("pyxdf", minversion="1.17")
    reset = read_one(formats / "lsl_clock_resets.xdf")
    assert (len(reset), len(reset.columns), len(reset.stretches())) == (27815, 8, 2)


def test_delsys_channels_keep_their_own_rates(formats):
    streams = read_source(formats / "delsys_emgworks_labelheader.csv").streams
    assert [len(stream) for stream in streams] == [2519, *[297] * 6] * 2


@pytest.mark.parametrize("name", ["elbow-myo/elbow060_run1", "grip-myo/v1", "ankle-dynamometer/Pas_5"])
def test_real_raw_tables_read_row_for_row(shared, name):
    path = shared / "data" / f"{name}.csv.gz"
    recording = read_one(path)
    table = np.column_stack([recording.time, *recording.columns.values()])
    np.testing.assert_array_equal(table, np.loadtxt(path, delimiter=",", skiprows=1))
    assert not recording.is_envelope
    assert not recording.warnings
