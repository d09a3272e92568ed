import numpy as np
import pytest

from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings
from myoexo.errors import MyoexoError
from myoexo.recordings.recording import Recording
from myoexo.recordings.writing import write_recording

ROWS = np.arange(200.0)
RECORDING = Recording("run", ROWS / 200, {"emg_biceps": ROWS / 1e6, "emg_triceps": -ROWS / 1e6})


def play(source, seconds):
    blocks = [source.read(100 + now) for now in np.arange(0, seconds, 0.013)]
    return np.vstack([block.samples for block in blocks if block])


def test_a_file_plays_once_in_real_time(tmp_path):
    write_recording(tmp_path / "run.csv", RECORDING)
    settings = SourceSettings(source="replay", replay_file=str(tmp_path / "run.csv"), unit="uV")
    assert len(play(open_source(settings), 0.5)) == 99
    source = open_source(settings, ["triceps", "biceps"])
    np.testing.assert_allclose(play(source, 5), RECORDING.signals("emg", ["triceps", "biceps"]))
    assert source.device.finished
    assert (source.status.rate, source.status.lost, source.status.disconnections) == (200, 0, 0)


def test_a_loop_starts_again_without_a_gap():
    source = open_source(SourceSettings(source="replay", replay_loop=True), recording=RECORDING)
    np.testing.assert_array_equal(play(source, 3)[:500, 0], np.tile(ROWS / 1e6, 3)[:500])


def test_a_late_reader_skips_to_the_present():
    source = open_source(SourceSettings(source="replay"), recording=RECORDING)
    source.read(0.0)
    block = source.read(0.5)
    assert (block.first_sample, len(block.samples), block.samples[-1, 0]) == (81, 20, 100e-6)


def test_a_missing_channel_is_refused_at_once():
    with pytest.raises(MyoexoError, match="unknown input 'soleus'"):
        open_source(SourceSettings(source="replay"), ["soleus"], RECORDING)
