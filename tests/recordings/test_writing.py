import csv
import gzip

import numpy as np
import pytest
from support.files.tables import read_one

from myoexo.errors import MyoexoError
from myoexo.recordings.recording import Recording
from myoexo.recordings.writing import write_recording, write_table


@pytest.mark.parametrize("suffix", ["csv", "CSV.GZ", "tsv", "sto", "mot.gz"])
def test_a_recording_comes_back_bit_for_bit(tmp_path, suffix):
    random = np.random.default_rng(0)
    names = ("emg_biceps", "emg_tib_ant", "angle_elbow", "torque_elbow", "force_x", "force_grip_force")
    columns = {name: random.normal(size=50) / 3 for name in names}
    written = Recording("trial", np.arange(50) / 1200, columns, trial=np.arange(50) // 20)
    write_recording(tmp_path / f"trial.{suffix}", written)
    read = read_one(tmp_path / f"trial.{suffix}")
    assert list(read.columns) == list(names)
    np.testing.assert_array_equal(read.table(names), written.table(names))
    np.testing.assert_array_equal([read.time, read.trial], [written.time, written.trial])


def test_a_gzip_header_holds_no_file_name(tmp_path):
    write_table(tmp_path / "out.csv.gz", np.zeros(1), {"emg_biceps": np.ones(1)})
    packed = (tmp_path / "out.csv.gz").read_bytes()
    assert packed[3] == 0  # the flags of RFC 1952, among them FNAME
    assert gzip.decompress(packed) == b"time,emg_biceps\n0.0,1.0\n"


def test_a_storage_file_has_opensims_header(tmp_path):
    write_table(tmp_path / "out.sto", np.array([0, 0.5]), {"torque_elbow": np.array([1.0, 2.0])})
    assert (tmp_path / "out.sto").read_text().splitlines()[1:] == [
        *("version=1", "nRows=2", "nColumns=2", "inDegrees=no", "endheader"),
        *("time\ttorque_elbow", "0.0\t1.0", "0.5\t2.0"),
    ]


def test_a_name_stays_text_in_a_spreadsheet(tmp_path):
    write_table(tmp_path / "out.csv", np.zeros(1), {'=SUM(A1,"x")': np.zeros(1), "\t@a\nb": np.zeros(1)})
    with (tmp_path / "out.csv").open(newline="") as file:
        assert next(csv.reader(file)) == ["time", '\'=SUM(A1,"x")', "'@a b"]


@pytest.mark.parametrize(("name", "rows"), [("out.csv", 3), ("out.xlsx", 2)])
def test_a_refusal_leaves_the_old_file(tmp_path, name, rows):
    (tmp_path / name).write_text("old")
    with pytest.raises(MyoexoError, match="cannot write"):
        write_table(tmp_path / name, np.zeros(2), {"a": np.zeros(rows)})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
