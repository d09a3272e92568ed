import numpy as np
import pytest
from support.files.lab_files import NORAXON, noraxon_signal
from support.files.tables import assert_holds, warned

from myoexo.errors import MyoexoError

OLD = """\
Name,"Lastname, Firstname"
Frequency,2000
Date,01.02.2015 10:11
{time},"RT BICEPS BR.,uV","Elbow Flexion RT,deg","Receiver EMG.Sync,On","Markers","Marker Names"
0.06,12,90,0,0,
0.0605,-34,90,1,1,start
0.061,56,90,0,0,
"""


@pytest.mark.parametrize(
    "text",
    [
        OLD.format(time="Time,s"),
        OLD.format(time='"Time,s"'),
        OLD.format(time="Time,s").replace("Frequency", "Frequenz"),
        OLD.format(time="Time,s").replace(',"', '\t"').replace("cy,", "cy\t").partition("0.06,")[0]
        + OLD.partition('Names"\n')[2].replace(",", "\t"),
    ],
)
def test_the_older_layout_keeps_its_names_over_their_columns(read, text):
    expected = {"emg_biceps": [12e-6, -34e-6, 56e-6], "angle_elbow": [np.pi / 2] * 3}
    assert_holds(read(text), {"time": [0.06, 0.0605, 0.061], **expected})


def test_a_receiver_named_emg_makes_no_muscle_of_its_other_signals(read):
    names = '"Ultium EMG.Sync (On)";"Ultium EMG.Internal 1 Ax (mG)";'
    text = (
        NORAXON.replace('"Activity";"Marker";', names).replace('"Activity";;', "1;2;").replace(";;;", ";0;3;")
    )
    assert read(text).names("emg") == ("biceps",)


def test_any_muscle_in_microvolts_is_emg_but_the_heart_is_not(read):
    text = NORAXON.replace('"Activity";"Marker";', '"GLUT. MED. RT (uV)";"BIO 1 ECG (uV)";')
    recording = read(text.replace('"Activity";;', "1;2;").replace(";;;", ";0;3;"))
    assert set(recording.names("emg")) == {"glut_med_rt", "biceps"}


def test_a_signal_with_components_names_each(read):
    text = noraxon_signal("Handle Force", ["1,2", "3,4"], 100, "N").replace("time,value", "time,x,z")
    assert_holds(
        read(text.replace("signal,", "signal_2d,")), {"time": [0, 0.01], "force_x": [1, 3], "force_z": [2, 4]}
    )


def test_a_signal_without_a_time_column_starts_at_its_begin_time(read):
    head = noraxon_signal("RT BICEPS BR.", [0] * 3, begin=2).partition("time,value")[0]
    assert_holds(
        read(f"{head}value\n1\n-2\n3\n"), {"time": [2, 2.0005, 2.001], "emg_biceps": [1e-6, -2e-6, 3e-6]}
    )


def test_time_is_in_the_stated_unit(read):
    text = noraxon_signal("RT BICEPS BR.", [1, -2, 3], rate=2).replace('"s"', '"ms"')
    np.testing.assert_allclose(read(text).time, [0, 0.0005, 0.001])


def test_a_signal_that_is_cut_short_says_so_and_a_whole_one_needs_no_last_line_end(read):
    text = noraxon_signal("RT BICEPS BR.", [1, -2, 3.5e-05, 4])
    assert len(read(text.rstrip())) == 4
    cut = read(text.partition("e-05")[0])
    np.testing.assert_allclose(cut.columns["emg_biceps"], [1e-6, -2e-6])
    assert warned(cut, "states 4 row(s) of samples, and it holds 2")


def test_a_record_without_units_asks_for_them(read):
    text = NORAXON.replace(" (uV)", "")
    assert warned(read(text), "usually writes µV")
    assert read(text, units={"emg": "uV"}).columns["emg_biceps"][0] == pytest.approx(12e-6)
    assert not read(NORAXON).warnings


@pytest.mark.parametrize(
    "text",
    [
        noraxon_signal("RT BICEPS BR.", [1, 2]).replace('"s"', '"Periods"'),
        '"type","Last Name","Weight"\n"parameter_values","Lastname",70\n',
    ],
)
def test_statistics_and_details_are_no_samples(read, text):
    with pytest.raises(MyoexoError, match="no signal over time") as caught:
        read(text)
    assert "Lastname" not in str(caught.value)
