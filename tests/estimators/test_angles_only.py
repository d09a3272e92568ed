from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from myoexo.calibration.scores import score
from myoexo.errors import MyoexoError
from myoexo.estimators.angles_only import AnglesOnly
from myoexo.estimators.signal_map import SignalMap
from myoexo.muscles.limb import load_limb
from myoexo.recordings.recording import Recording

OUTPUTS = ["torque_shoulder"]
WIRING = SignalMap(limb=load_limb("generic"), electrodes={"a": ("a",)}, joints=(), targets={OUTPUTS[0]: None})


def moving(seed, torque, span=1.0):
    """A minute of two joints that wander over `span` rad around 1 rad."""
    time, generator = np.arange(0, 60, 0.05), np.random.default_rng(seed)
    shoulder, elbow = 1 + span / 2 * np.sin(generator.uniform(0.5, 2, (2, 1)) * time)
    columns = {"angle_shoulder": shoulder, "angle_elbow": elbow, OUTPUTS[0]: torque(shoulder, elbow, time)}
    return Recording("moving", time, columns)


def fitted(recording):
    return AnglesOnly.fit(WIRING, [recording], np.ones(1))


def r2(model, recording):
    return score(recording.table(OUTPUTS), model.predict(recording, OUTPUTS)).r2


@pytest.mark.parametrize(
    ("torque", "least"),
    [
        (lambda shoulder, elbow, time: 7 * np.sin(shoulder) + 3 * np.sin(shoulder + elbow), 0.99),
        (lambda shoulder, elbow, time: np.exp(2 * elbow) * np.cos(3 * shoulder), 0.8),
    ],
    ids=["weight", "passive"],
)
def test_a_function_of_the_pose_is_learnt(torque, least):
    assert r2(fitted(moving(0, torque, span=2)), moving(1, torque, span=2)) > least


def test_efforts_that_ignore_the_pose_are_not_learnt():
    def efforts(shoulder, elbow, time):
        return np.sin(3.7 * time + 10 * elbow[5])

    assert abs(r2(fitted(moving(0, efforts)), moving(1, efforts))) < 0.15


@settings(max_examples=25)
@given(st.integers(0, 999), st.floats(1e-6, 2), st.floats(-20, 20))
def test_it_stays_near_the_torques_seen_in_any_pose(seed, span, slope):
    training = moving(seed, lambda shoulder, elbow, time: slope * shoulder**3 + 0.1 * np.sin(time), span)
    anywhere = fitted(training).predict(moving(seed + 1, lambda *signals: signals[0], span=12), OUTPUTS)
    seen = training.table(OUTPUTS)
    assert np.abs(anywhere - seen.mean()).max() < 15 * np.ptp(seen)


def test_without_angles_it_is_the_mean():
    recording = moving(0, lambda shoulder, elbow, time: 3 * shoulder)
    blind = replace(recording, columns={OUTPUTS[0]: recording.columns[OUTPUTS[0]]})
    broken = moving(0, lambda shoulder, elbow, time: 3 * shoulder)
    broken.columns.update(angle_shoulder=np.nan * recording.time, angle_elbow=np.inf + recording.time)
    for training, scored in (
        (blind, recording),
        (recording, blind),
        (broken, recording),
        (recording, broken),
    ):
        np.testing.assert_allclose(fitted(training).predict(scored, OUTPUTS), blind.table(OUTPUTS).mean())


def test_numbers_that_do_not_fit_together_are_refused():
    model = fitted(moving(0, lambda shoulder, elbow, time: shoulder))
    with pytest.raises(MyoexoError, match="weights must hold"):
        model.changed(centres=model.centres[1:])
