"""Every output of a profile, live: on a real ankle with its angle, and with inputs that fail."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.ankles import ankle_profile, held_out_ankle
from support.wrists import wrist_profile

from myoexo.devices.device import Layout
from myoexo.errors import MyoexoError
from myoexo.live.estimates.angles import Angles, refuse_forgotten_convention
from myoexo.live.estimates.lsl_angles import angle_columns
from myoexo.live.estimates.outputs import OutputEstimation
from myoexo.live.settings import AngleSettings, EstimatesSettings
from myoexo.recordings.emg_table import EmgLayout, EmgTable

RATE = 2000
EVERY_10_MS = range(20, 6001, 20)


def stream(shared, ends=EVERY_10_MS, spoil=lambda emg, angle: None, sent=lambda row: True, **angle_settings):
    """The estimation, and its value and problem after each block."""
    profile, recording = ankle_profile(shared), held_out_ankle(shared)
    angles = Angles(profile, AngleSettings(**angle_settings), 0.25)
    estimation = OutputEstimation(profile, EstimatesSettings(), angles)
    emg, angle = recording.signals("emg", profile.channels), recording.columns["angle_ankle"].copy()
    spoil(emg, angle)
    layout, values, problems = EmgLayout(profile.channels, recording.rate), [], []
    for start, end in zip([0, *ends], ends, strict=False):
        if sent(end):
            angles.hear({"knee": 1.0, angles.inputs[0]: angle[end - 1]}, end / RATE)
        estimation.step(EmgTable(layout, emg[start:end], start, end / RATE), end / RATE)
        values.append(estimation.values[0])
        problems.append(estimation.problem)
    assert np.isnan(values).tolist() == [bool(problem) for problem in problems]
    return estimation, np.array(values), problems


def predicted(shared, ends=EVERY_10_MS):
    return ankle_profile(shared).predict(held_out_ankle(shared))[np.array(ends) - 1, 0]


@settings(max_examples=10)
@given(ends=st.lists(st.integers(200, 6000), min_size=1, max_size=40).map(sorted))
def test_any_split_into_blocks_gives_the_numbers_of_predict(shared, ends):
    assert stream(shared, ends)[1] == pytest.approx(predicted(shared, ends), abs=1e-9)


def test_a_model_with_memory_gets_a_ramp_between_the_blocks_angles(shared):
    """While the joint turns evenly, that is every sample's true angle."""
    profile, recording = ankle_profile(shared), held_out_ankle(shared)
    angles = Angles(profile, AngleSettings(), 0.25)
    estimation = OutputEstimation(profile, EstimatesSettings(), angles)
    emg, layout = recording.signals("emg", profile.channels), EmgLayout(profile.channels, recording.rate)
    given_angles = []
    for start, end in ((0, 10), (10, 30), (30, 35)):
        angles.hear({"ankle": 0.001 * end}, 0.0)
        estimation.step(EmgTable(layout, emg[start:end], start, 0.0), 0.0)
        estimation.estimator.step = lambda samples, posture: given_angles.extend(posture) or np.zeros(1)
    assert np.ravel(given_angles) == pytest.approx(0.001 * np.arange(11, 36))


def test_a_rigs_own_name_unit_sign_and_zero_are_converted(shared):
    def as_the_rig_counts(emg, angle):
        angle[:] = np.degrees(-0.26 - angle)

    rig = {"inputs": {"ankle": "pedal"}, "unit": "deg", "signs": {"ankle": -1}, "offsets": {"ankle": -0.26}}
    assert stream(shared, spoil=as_the_rig_counts, **rig)[1][10:] == pytest.approx(predicted(shared)[10:])
    frozen = stream(shared, spoil=lambda emg, angle: angle.fill(angle[0]))[1]
    assert np.abs(frozen - predicted(shared))[10:].max() > 5, "the angle matters in this trial"


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        (0, 0.0, "tibialis_anterior is flat"),
        (1, math.nan, "ankle angle is not finite"),
        (1, math.inf, "ankle angle is not finite"),
        (1, 20.0, "far outside -40° to 30°; check angles.unit"),
    ],
)
def test_a_bad_input_gives_no_number_until_it_is_good_again(shared, column, value, cause):
    def spoil(*signals):
        signals[column][2000:3000] = value

    _, values, problems = stream(shared, spoil=spoil)
    assert cause in problems[145]
    assert np.isnan(values[112:190]).all()
    assert values[-40:] == pytest.approx(predicted(shared)[-40:], abs=0.05)


def test_one_sample_that_is_not_finite_takes_the_number_away_at_once(shared):
    values = stream(shared, spoil=lambda emg, angle: emg[2010].fill(math.nan))[1]
    assert np.isfinite(values[99]) and np.isnan(values[100:150]).all()


def test_an_angle_that_never_comes_or_stops_is_not_taken_for_zero(shared):
    _, values, problems = stream(shared, sent=lambda row: 1000 < row <= 4000)
    assert problems[49] == problems[-1] == "no ankle angle arrives: nothing names 'ankle'"
    assert np.flatnonzero(np.isfinite(values))[[0, -1]] == pytest.approx([99, 224], abs=1)


def test_silent_emg_takes_the_last_number_away(shared):
    estimation = stream(shared)[0]
    assert not estimation.check_silence(3.2) and np.isfinite(estimation.values).all()
    assert estimation.check_silence(3.3) and np.isnan(estimation.values).all()
    assert estimation.problem == "no EMG arrives"


def test_profiles_and_settings_that_cannot_work_are_refused(shared):
    ankle, estimation = ankle_profile(shared), stream(shared, [200])[0]
    with pytest.raises(
        MyoexoError, match="gives torque_ankle from EMG and ankle, and this profile torque_wr"
    ):
        estimation.set_profile(wrist_profile("pulling-vectors"))
    with pytest.raises(MyoexoError, match="zero-lag"):
        estimation.set_profile(ankle.changed(envelope=ankle.envelope.changed(zero_lag=True)))
    assert estimation.profile is ankle
    with pytest.raises(MyoexoError, match=r"angles.signs 'ankel': did you mean 'ankle'"):
        Angles(ankle, AngleSettings(signs={"ankel": -1}), 0.25)
    with pytest.raises(MyoexoError, match=r"angles.signs.ankle=-1 and angles.offsets.ankle=-0.26"):
        refuse_forgotten_convention(ankle, AngleSettings())
    refuse_forgotten_convention(ankle, AngleSettings(signs={"ankle": 1}))


def test_lsl_channels_are_found_by_label_or_number_and_no_unit_is_guessed():
    layout, auto = Layout(("Angle Knee", "ankle", "x", "X"), 0, ("degrees", "rad", "", "N")), AngleSettings()
    assert angle_columns(layout, ["ankle", "knee"], auto) == {"ankle": (1, 1.0), "knee": (0, math.pi / 180)}
    assert angle_columns(layout, ["3"], AngleSettings(unit="deg")) == {"3": (2, 1.0)}
    for name, cause in {"3": "not tell its unit", "4": "as 'N'", "x": "2 channels", "5": "1 to 4"}.items():
        with pytest.raises(MyoexoError, match=cause):
            angle_columns(layout, [name], auto)
