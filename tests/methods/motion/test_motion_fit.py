import numpy as np
import pytest
from support.arm_data import altered, fit, r2, simulated, simulated_fit, simulated_sweep_fit, swept

from myoexo import CalibrationOptions, MyoexoError, calibrate
from myoexo.calibration.assessment import Assessment
from myoexo.calibration.recalibration import recalibrate
from myoexo.methods.common.training import training_set
from myoexo.methods.motion.rows import Rows
from myoexo.recordings.recording import Recording


def fitted(recordings, **options):
    return calibrate(recordings, CalibrationOptions(method="motion", body=swept()[0].body, **options))


def test_the_limp_arm_is_found_from_its_emg():
    sweep = swept()[1]
    rows = Rows(training_set(simulated_sweep_fit(), sweep.training))
    carried = round(np.ptp(sweep.training[0].time) * rows.rate)
    assert rows.limp[:carried].mean() > 0.95 and rows.limp[carried + 20 :].mean() < 0.01
    assert not Rows(training_set(simulated_sweep_fit(), sweep.training[1:])).limp.any()


def test_weight_and_passive_torque_are_the_wearers_own_all_over_the_range():
    wearer, profile = swept()[0], simulated_sweep_fit()
    poses = np.random.default_rng(0).uniform(*np.radians([(10, 30), (100, 110)]), (200, 2))
    _, weight = profile.model.function(profile.wiring.layout, 200.0)(np.zeros((200, 4)), poses)
    truth = []
    for pose in poses.tolist():
        wearer.muscles.place(*pose)
        truth.append(wearer.arm.weight(*pose) - wearer.muscles.passive_torque)
    _, by_refined = simulated_fit("refined").model.function(profile.wiring.layout, 200.0)(
        np.zeros((200, 4)), poses
    )
    assert np.abs(weight - truth).max() < 0.5 * np.abs(by_refined - truth).max()


def test_without_a_limp_arm_the_weight_is_taken_as_known():
    profile = fitted(swept()[1].training[1:])
    assert [output.mass_scale for output in profile.model.outputs.values()] == [1.0, 1.0]
    assert not any(each.name.endswith("mass scale") for each in profile.parameters)


def test_a_recording_starts_without_a_spike():
    body, recordings = simulated()
    motion, linear = (
        max(
            np.abs(profile.predict(each) - each.table(profile.outputs))[:240].max()
            for each in recordings.training
        )
        for profile in (fit(body, recordings, "motion"), simulated_fit("linear"))
    )
    assert motion < 2.0 and linear > 6.0


def test_the_unit_of_the_emg_does_not_matter():
    def in_microvolts(columns):
        return {name: 1e6 * values for name, values in columns.items() if name.startswith("emg_")}

    sweep = swept()[1]
    scores = r2(fitted(altered(sweep.training, in_microvolts)), altered(sweep.validation, in_microvolts))
    assert scores == pytest.approx(r2(simulated_sweep_fit(), sweep.validation), abs=1e-4)


def test_a_dead_channel_leaves_a_usable_fit():
    def dead(columns):
        return {"emg_deltoid_posterior": 0 * columns["emg_biceps"]}

    sweep = swept()[1]
    assert min(r2(fitted(altered(sweep.training, dead)), altered(sweep.validation, dead))) > 0.7


@pytest.mark.parametrize("glitch", [-300.0, 50.0, 999.0])
def test_a_glitch_in_an_angle_does_not_spoil_the_fit(glitch):
    def with_glitch(columns):
        return {
            "angle_shoulder": np.where(
                np.arange(len(columns["angle_shoulder"])) // 9 == 500, glitch, columns["angle_shoulder"]
            )
        }

    sweep = swept()[1]
    scores = r2(fitted(altered(sweep.training, with_glitch)), sweep.validation)
    assert scores == pytest.approx(r2(simulated_sweep_fit(), sweep.validation), abs=0.002)


def test_the_lag_keeps_to_its_bound():
    assert simulated_sweep_fit().lag > 0.05
    assert fitted(swept()[1].training, max_lag=0.04).lag == pytest.approx(0.04)


def test_quick_recalibration_finds_the_gains_in_one_part_of_a_sweep():
    gains = dict(zip(simulated_sweep_fit().channels, (0.5, 2.0, 1.7, 1.0), strict=True))

    def today(columns):
        return {f"emg_{name}": gain * columns[f"emg_{name}"] for name, gain in gains.items()}

    validation = altered(swept()[1].validation, today)
    quick = recalibrate(simulated_sweep_fit(), altered(swept()[1].training[2:3], today))
    np.testing.assert_allclose(
        np.divide(quick.mvc, simulated_sweep_fit().mvc), list(gains.values()), rtol=0.15
    )
    assert min(r2(quick, validation)) > 0.75 > 0.3 > min(r2(simulated_sweep_fit(), validation))


def test_quick_recalibration_in_one_held_pose_is_warned_of():
    for today, is_warned in ((simulated()[1].training[:1], True), (swept()[1].training[2:3], False)):
        assert (
            any("one held pose" in each for each in Assessment(simulated_sweep_fit(), today).warnings)
            == is_warned
        )


def test_swapped_deltoids_are_an_objection():
    def swapped(columns):
        front, rear = "emg_deltoid_anterior", "emg_deltoid_posterior"
        return {front: columns[rear], rear: columns[front]}

    training = altered(swept()[1].training, swapped)
    assert Assessment(fitted(training), training).objection.startswith("two leads look swapped")
    assert not Assessment(simulated_sweep_fit(), swept()[1].training).objection


@pytest.mark.parametrize("method", ["motion", "refined"])
def test_a_slow_envelope_gets_a_low_pass_that_its_rate_allows(method):
    time = np.arange(1000) / 40.0
    flexor, extensor = np.random.default_rng(0).uniform(0.1, 1, (2, 200)).repeat(5, axis=1)
    columns = {"emg_biceps": flexor, "emg_triceps": extensor, "angle_elbow": 1 + 0 * time}
    recording = Recording("slow", time, columns | {"torque_elbow": 9 * (flexor - extensor)}, is_envelope=True)
    profile = calibrate([recording], CalibrationOptions(model="elbow", method=method))
    assert 9.0 < profile.envelope.low_pass < 10.0


def test_a_model_without_muscles_is_refused():
    with pytest.raises(MyoexoError, match="needs muscles, and the generic model has none"):
        fitted(swept()[1].validation, model="generic")
