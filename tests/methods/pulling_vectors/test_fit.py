from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.wrists import wrist_profile, wrist_reaches

from myoexo.calibration.calibrate import CalibrationOptions, calibrate, prepare
from myoexo.errors import MyoexoError
from myoexo.methods.pulling_vectors.fit import descend
from myoexo.methods.pulling_vectors.tuning import tuning_curves
from myoexo.muscles.limb import load_limb
from myoexo.recordings.recording import Recording
from myoexo.sim.wrist.protocols import target_directions


@settings(max_examples=8)
@given(st.integers(0, 2**32 - 1), st.floats(1e-3, 1e3))
def test_coordinate_descent_ends_at_the_least_squares_solution(seed, distance):
    rng, targets = np.random.default_rng(seed), target_directions()
    preferred = 2 * np.pi * (np.arange(5) + rng.uniform(-0.3, 0.3, 5)) / 5
    activity = np.maximum(targets @ [np.cos(preferred), np.sin(preferred)], 0) + rng.uniform(0, 0.1, (16, 5))
    vectors, converged = descend(activity, distance * targets, seed)
    assert converged
    np.testing.assert_allclose(
        vectors / distance, np.linalg.lstsq(activity, targets, rcond=None)[0], atol=1e-5
    )


def test_a_silent_muscle_gets_no_vector():
    vectors, _ = descend(np.array([[1.0, 0.0], [2.0, 0.0]]), np.array([[3.0, 1.0], [6.0, 2.0]]), seed=0)
    np.testing.assert_allclose(vectors, [[3, 1], [0, 0]], atol=1e-6)


def test_tuning_curves_are_the_holds_alone_without_each_targets_first_reach():
    time = np.arange(250) / 100
    force = np.interp(time, [0.5, 0.7, 1.9, 2.0], [0, 10, 10, 0])
    effort = np.select([time < 0.5, time < 0.75, time < 1.6, time < 2.0], [0.0, 3.0, 1.0, 2.0], 0.0)
    levels = np.array([[1.0, 0.2], [0.4, 0.8], [0.1, 0.1], [0.5, 0.0]])
    surprise = np.tile([1.5, 1.0, 1.0], 4)[:, None]
    emg = 0.05 + np.kron(surprise * np.repeat(levels, 3, axis=0), effort[:, None])
    forces = np.kron(np.repeat(target_directions()[::4], 3, axis=0), force[:, None]) + np.array([2.0, -7.0])
    columns = dict(zip(("emg_a", "emg_b", "force_x", "force_y"), np.hstack([emg, forces]).T, strict=True))
    recording = Recording("steps", np.arange(len(emg)) / 100, columns, is_envelope=True)
    training = prepare([recording], load_limb("generic"), CalibrationOptions())
    tuning = tuning_curves(training)
    np.testing.assert_allclose(tuning.origin, [2, -7])
    np.testing.assert_allclose(tuning.forces, 10 * target_directions()[::4], atol=1e-9)
    np.testing.assert_allclose(tuning.activity * training.mvc, levels, atol=0.01)


def test_reconstruction_is_smoothed_at_1_3_hz():
    envelope = wrist_profile("pulling-vectors").envelope
    assert (envelope.low_pass, envelope.delay) == (1.3, 0.0)


def test_data_without_a_plane_of_holds_in_one_pose_are_refused():
    recording, options = wrist_reaches()[0], CalibrationOptions(model="wrist", method="pulling-vectors")
    with pytest.raises(MyoexoError, match="two targets, not 1"):
        calibrate([recording], options.changed(targets=("torque_wrist_flexion",)))
    with pytest.raises(MyoexoError, match=r"5 or more different targets.* 3 were found"):
        calibrate([recording.rows(recording.trial < 3)], options)
    moving = recording.columns | {"angle_wrist_flexion": np.linspace(-0.5, 0.5, len(recording))}
    with pytest.raises(MyoexoError, match="one pose, but the angles span 57°"):
        calibrate([replace(recording, columns=moving)], options)
