import gzip
import io
import os
import zipfile

import numpy as np
import pytest
from scipy.io import savemat
from support.files.tables import STANDARD, read_one

from myoexo.errors import MyoexoError
from myoexo.recordings import limits


def test_a_gzip_bomb_is_refused_at_its_start(read):
    member = gzip.compress((b"0.5," * 250 + b"0.5\n") * 1000)
    with pytest.raises(MyoexoError, match="unpacks to over 250 times"):
        read(member * 2000)  # 2 GB


def test_a_zip_bomb_is_refused(read):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(10_000_000))
    with pytest.raises(MyoexoError, match="unpacks to over"):
        read(packed.getvalue())


def test_a_matlab_bomb_is_refused(tmp_path):
    savemat(tmp_path / "bomb.mat", {"trial": {"x": np.zeros(1_500_000)}}, do_compression=True)
    with pytest.raises(MyoexoError, match="unpacks to over"):
        read_one(tmp_path / "bomb.mat")


@pytest.mark.parametrize(
    ("text", "words"),
    [("1," * 600_000, "line 1 is over 1,000,000 characters"), (("1," * 2048 + "1\n") * 2, "2049 channels")],
    ids=["line", "channels"],
)
def test_limits_on_a_table(read, text, words):
    with pytest.raises(MyoexoError, match=words):
        read(text)


def test_the_limit_on_values(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_VALUES", 100)
    with pytest.raises(MyoexoError, match="over 100 values"):
        read(STANDARD)


def test_what_is_no_file_is_named(tmp_path):
    with pytest.raises(MyoexoError, match=r"cannot read .*absent\.csv: No such file"):
        read_one(tmp_path / "absent.csv")
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(MyoexoError, match="a pipe or a device"):
        read_one(tmp_path / "pipe")
