import numpy as np
import pytest
from support.wearers import new_wearer, profile_of, recordings_of

from myoexo.calibration.protocol.sweep.path import USUAL_RANGE, Part, SweepPath
from myoexo.calibration.scores import evaluate
from myoexo.sim.recordings import record_path, robot_for, simulated_recordings


def test_there_are_five_poses_four_directions_and_two_repetitions():
    _, training, validation = recordings_of(0)
    model, trials = robot_for(new_wearer(0)), set()
    assert len(training) == len(validation) == 5
    for recording in training + validation:
        q = model.configuration(recording.signals("angle", ["shoulder", "elbow"])[0])
        force = recording.signals("torque", ["shoulder", "elbow"]) @ np.linalg.inv(
            model.limb_jacobian(q)[::2]
        )
        held = [
            force[recording.trial == trial][1900:2200].mean(axis=0) for trial in np.unique(recording.trial)
        ]
        assert {tuple(np.round(each / 15)) for each in held} == {(1, 0), (-1, 0), (0, 1), (0, -1)}
        assert np.linalg.norm(held, axis=1) == pytest.approx(15.0, abs=2.5)
        assert recording.rate == 1200.0
        trials |= set(recording.trial)
    assert len(trials) == 40


def test_the_estimator_fits_well_but_is_not_the_wearers_own_model():
    linear, default = (
        evaluate(profile_of(0, m), recordings_of(0).validation) for m in ("linear", "uncalibrated")
    )
    for output, score in linear.scores.items():
        assert 0.83 < score.r2 < 0.99 and score.rmse < default.scores[output].rmse


def test_recordings_are_seeded_and_leave_the_wearer_alone():
    def biceps(wearer):
        return simulated_recordings(wearer, poses=[]).mvc.columns["emg_biceps"]

    wearer = new_wearer(0)
    wearer.electrodes.gains[0] = 2.0
    assert np.array_equal(biceps(wearer), 2 * recordings_of(0).mvc.columns["emg_biceps"])
    assert not wearer.muscles.activation.any()
    assert new_wearer(1).body != wearer.body


def test_the_handle_takes_what_the_muscles_give_beyond_weight_and_inertia():
    """With the shoulder still, the forearm is a pendulum."""
    wearer, path = new_wearer(0), SweepPath(Part("training", ((0, 0), (0, 0.5))), USUAL_RANGE)
    recording = record_path(wearer, robot_for(wearer), path, None, "bending")
    mass, centre, inertia = wearer.arm.segments[1]
    for time in (0.4, 1.2, path.duration - 0.4):
        before, angle, after = (path.pose(time + shift)[1] for shift in (-0.01, 0.0, 0.01))
        wearer.muscles.place(0.0, angle)
        needed = (inertia + mass * centre**2) * (after - 2 * angle + before) / 0.01**2
        needed += 9.81 * mass * centre * np.sin(angle) + 0.1 * (after - before) / 0.02
        measured = np.interp(time, recording.time, recording.columns["torque_elbow"])
        assert measured == pytest.approx(wearer.muscles.passive_torque[1] - needed, abs=0.015)
