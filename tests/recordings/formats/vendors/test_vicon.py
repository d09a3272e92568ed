import numpy as np
import pytest
from support.files.lab_files import VICON
from support.files.tables import assert_holds

from myoexo.errors import MyoexoError

EXPECTED = {"time": [0, 0.0005, 0.001], "emg_biceps": [12e-6, -34e-6, 56e-6]}
OUTPUTS = "Model Outputs\n100\n,,Lastname:RElbowAngles,,\nFrame,Sub Frame,X,Y,X'\n,,deg,deg,deg/s\n"


@pytest.mark.parametrize("is_first", [True, False])
def test_events_are_no_samples(read, is_first):
    events = "Events\n100\nSubject,Context,Name,Time (s),Description\n" + "Lastname,Left,Foot Off,1.5,\n" * 20
    assert_holds(read(f"{events}\n{VICON}" if is_first else f"{VICON}\n{events}"), EXPECTED)


@pytest.mark.parametrize("rest", ["", ",,,,"])
def test_frames_in_which_the_subject_is_not_tracked_keep_the_clock(read, rest):
    untracked = "".join(f"{frame}{rest}\n" for frame in range(1, 121))
    tracked = "".join(f"{frame},0,{frame - 100},1,5\n" for frame in range(121, 261))
    recording = read(f"{OUTPUTS}{untracked}{tracked}261{rest}\n")
    assert recording.time[0] == pytest.approx(1.2)
    np.testing.assert_allclose(recording.columns["angle_elbow"][:140], np.radians(np.arange(21, 161)))


def test_an_empty_row_of_units_or_devices_costs_no_sample_and_no_name(read):
    text = "Devices\n2000\n,,\nFrame,Sub Frame,Biceps\n,,\n1,0,1.2e-5\n1,1,-3.4e-5\n2,0,5.6e-5\n"
    assert_holds(read(text), EXPECTED)


def test_markers_alone_are_refused_with_what_to_export(read):
    with pytest.raises(MyoexoError, match="export Devices or Model Outputs"):
        read(VICON[VICON.index("Trajectories") :])
