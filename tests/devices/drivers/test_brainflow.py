import numpy as np
import pytest
from support.devices.sources import read_until

from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings
from myoexo.errors import MyoexoError

pytest.importorskip("brainflow", reason="the extra `brainflow` is not installed")

PLAYBACK = {"source": "brainflow", "brainflow_board": -3, "channels": ["biceps", "triceps"]}


def test_the_playback_board_gives_volts_and_counts_lost_samples(tmp_path):
    # A Cyton's table: the sample's number, eight inputs in microvolts, and the time in column 22.
    numbers = np.delete(np.arange(200, 300), [20, 55, 56])
    table = np.zeros((len(numbers), 24))
    table[:, 0], table[:, 22] = numbers % 256, 1e9 + numbers / 250
    table[:, 1:9] = np.random.default_rng(0).normal(0, 200, (len(numbers), 8)).round(3)
    np.savetxt(tmp_path / "cyton.tsv", table, fmt="%.6f", delimiter="\t")
    options = [f"file={tmp_path / 'cyton.tsv'}", "master_board=0"]
    source = open_source(SourceSettings(**PLAYBACK, brainflow_options=options, inputs=[8, 2], max_age=1))
    try:
        blocks = read_until(source, 0.0, lambda status: status.delivered == len(numbers))
    finally:
        source.close()
    np.testing.assert_allclose(np.vstack([block.samples for block in blocks]), table[:, [8, 2]] * 1e-6)
    assert (source.status.rate, source.status.unit, source.status.lost) == (250, "V", 3)


def test_a_board_that_does_not_start_is_named(tmp_path):
    options = [f"file={tmp_path / 'absent.tsv'}", "master_board=0"]
    source = open_source(SourceSettings(**PLAYBACK, brainflow_options=options))
    read_until(source, 0.0, lambda status: status.problem != "connecting")
    source.close()
    assert "BrainFlow cannot start the board" in source.status.problem


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["serialport=x"], "did you mean 'serial_port'"),
        (["master_board=cyton"], "takes a whole number"),
        (["master_board=999"], "refuses board -3"),
        ([], "master board"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(MyoexoError, match=message):
        open_source(SourceSettings(**PLAYBACK, brainflow_options=options))
