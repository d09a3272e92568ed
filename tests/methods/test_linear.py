from dataclasses import replace

import numpy as np
import pytest
from support.arm_data import all_altered, fit, r2, simulated, simulated_fit

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.errors import MyoexoError
from myoexo.estimators.amplitude import check_scale
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import training_set


def values(profile):
    return np.array([parameter.value for parameter in profile.parameters])


def test_known_strengths_and_masses_are_recovered():
    body, recordings = simulated()
    # Unlike what these recordings give, or a fit that ignored the new torque would pass.
    content = simulated_fit().model_dump()
    for output in content["model"]["outputs"].values():
        output["mass_scales"] = dict.fromkeys(output["mass_scales"], 1.1)
        for factor, actuator in zip((1.3, 0.8, 1.2, 0.9), output["actuators"].values(), strict=False):
            actuator["strength"] *= factor
    truth = Profile.parse(content)
    exact = [
        replace(each, columns=each.columns | dict(zip(truth.outputs, truth.predict(each).T, strict=True)))
        for each in recordings.training
    ]
    found = fit(body, recordings._replace(training=exact))
    for name, output in truth.model.outputs.items():
        assert found.model.outputs[name].mass_scales == pytest.approx(output.mass_scales, rel=0.05)
        for muscle, actuator in output.actuators.items():
            strength = found.model.outputs[name].actuators[muscle].strength
            assert strength == pytest.approx(actuator.strength, rel=0.05), (name, muscle)


def test_a_fit_sees_the_excitation_that_the_live_estimator_gives():
    profile, recording = simulated_fit("refined"), simulated()[1].training[0]
    training = training_set(profile, [recording])
    (stretch,), estimator = training.stretches, profile.estimator(recording.rate)
    emg, block, live = recording.signals("emg", profile.channels), stretch.amplitude.block, []
    for rows in np.split(emg, np.arange(block // 2, len(emg), block))[:-1]:
        estimator.step(rows, [0, 1])
        live.append(estimator.excitation)
    assert np.abs(training.excitation(stretch) - live)[100:].max() < 0.01 * np.max(live)


def test_calibration_beats_the_anatomy_on_held_out_trials():
    validation = simulated()[1].validation
    calibrated = np.array(r2(simulated_fit(), validation))
    assert (calibrated > 0.85).all()
    assert (calibrated > r2(simulated_fit("uncalibrated"), validation)).all()


@pytest.mark.parametrize("factor", [1e3, 1e6])
def test_the_unit_of_the_emg_does_not_matter_but_a_mixture_is_refused(factor):
    body, volts = simulated()
    scaled = all_altered(
        volts, lambda columns: {k: factor * v for k, v in columns.items() if k.startswith("emg")}
    )
    profile = fit(body, scaled)
    np.testing.assert_allclose(values(profile), values(simulated_fit()), rtol=1e-6)
    assert check_scale(profile, scaled.mvc) == check_scale(profile, scaled.validation[0]) == []
    for fitted, recording in [
        (profile, volts.mvc),
        (profile, volts.training[0]),
        (simulated_fit(), scaled.training[0]),
    ]:
        with pytest.raises(MyoexoError, match="--units"):
            check_scale(fitted, recording)


def test_a_spike_changes_neither_mvc_nor_calibration():
    def spike(columns):
        at = np.arange(len(columns["emg_biceps"])) == 5003
        return {
            "emg_biceps": columns["emg_biceps"] + 0.5 * at,
            "torque_elbow": columns["torque_elbow"] + 900 * at,
        }

    body, recordings = simulated()
    profile = fit(body, all_altered(recordings, spike))
    np.testing.assert_allclose(profile.mvc, simulated_fit().mvc, rtol=0.02)
    np.testing.assert_allclose(values(profile), values(simulated_fit()), rtol=0.05)


def test_jitter_and_dropouts_are_ordinary():
    body, recordings = simulated()
    random, rough = np.random.default_rng(0), []
    for each in recordings.training:
        kept = each.time % 3 > 0.15
        time = np.sort(each.time[kept] + random.uniform(0, 1e-3, kept.sum()))
        columns = {name: column[kept] for name, column in each.columns.items()}
        rough.append(replace(each, time=time, columns=columns, trial=None))
    profile = fit(body, recordings._replace(training=rough))
    assert r2(profile, recordings.validation) == pytest.approx(
        r2(simulated_fit(), recordings.validation), abs=0.02
    )


def test_the_generic_model_takes_an_untared_sensor():
    recordings = all_altered(simulated()[1], lambda columns: {"force_z": 40 - 3 * columns["torque_elbow"]})
    profile = calibrate(recordings.training[:1], CalibrationOptions(model="generic", targets=("force_z",)))
    assert profile.joints == ()
    assert profile.model.outputs["force_z"].actuators["biceps"].strength < 0
    assert r2(profile, recordings.validation[:1])[0] > 0.85
