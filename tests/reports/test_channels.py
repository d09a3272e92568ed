import numpy as np
from support.files.matlab import cell, save_mat
from support.files.tables import EMG

from myoexo.recordings.channels.options import ReadOptions
from myoexo.recordings.inspection import inspect_trial
from myoexo.recordings.trial import open_trials
from myoexo.reports.channels import channels_figure


def titles(folder, emg):
    trials = open_trials([save_mat(folder, {"emg": emg, "fs": 1000})], ReadOptions())
    figure = channels_figure([inspect_trial(trial) for trial in trials])
    return [axis.get_title("right") for axis in figure.axes]


def test_a_trace_names_its_block_where_there_are_several(tmp_path):
    pair = np.column_stack([EMG, -EMG])
    blocks = [title.splitlines()[0] for title in titles(tmp_path, cell(pair, pair))]
    assert blocks == ["trial.mat (block 1)"] * 2 + ["trial.mat (block 2)"] * 2
    assert ["trial.mat" in title for title in titles(tmp_path, pair)] == [False, False]
