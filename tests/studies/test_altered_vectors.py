"""A simulated subject in the closed loop, from its raw EMG to the saved trials."""

import math

import numpy as np
import pytest

from myoexo.exercises.centre_out.measures import measure
from myoexo.exercises.centre_out.settings import FeedbackSettings
from myoexo.methods.common.training import training_set
from myoexo.methods.pulling_vectors.tuning import tuning_curves
from myoexo.sim.wrist.aiming import AimingSubject
from myoexo.studies.altered_vectors import expected_error, run_blocks


def test_altered_vectors_cause_the_direction_error_of_the_closed_form():
    subject = AimingSubject(3)
    profile = subject.calibrate(repeats=1)
    tuning = tuning_curves(training_set(profile, [subject.force_driven_block(repeats=2)]))
    assert len(tuning.forces) >= 16
    blocks = [{}, {"rotate": dict.fromkeys(subject.channels, -40)}, {"rotate": {"fcu": 90}}]
    quick = {"targets": 4, "repetitions": 1, "wait": 0.1, "rest": 0.4, "hold": 0.2, "time_limit": 1.5}
    trials = run_blocks(subject, profile, FeedbackSettings(blocks=blocks, **quick))
    unaltered, all_turned, one_turned = (
        np.degrees([measure(trial).initial_error for trial in block]) for block in trials
    )
    assert unaltered == pytest.approx([0] * 4, abs=15)
    assert all_turned == pytest.approx([-40] * 4, abs=15)

    vectors = np.array([profile.model.muscles[name].vector for name in profile.wiring.layout.inputs])
    x, y = vectors[row := profile.wiring.layout.inputs.index("fcu")]
    vectors[row] = -y, x
    expected = np.degrees([expected_error(tuning, vectors, trial.direction) for trial in trials[2]])
    assert one_turned == pytest.approx(expected, abs=15) and np.abs(one_turned).max() > 40

    last_errors = [math.atan2(*trial.cursor[-1][::-1]) - trial.direction for trial in trials[1]]
    assert np.cos(last_errors).min() > math.cos(math.radians(20)), "the subject corrects what it sees"
