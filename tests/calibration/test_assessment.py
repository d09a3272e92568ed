import pytest
from support.arm_data import all_altered, altered, fit, read_each, simulated

from myoexo.calibration.assessment import Assessment
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.muscles.body import Body


def warnings_for(change, *, only_mvc=False):
    body, recordings = simulated()
    changed = all_altered(recordings, change)
    recordings = recordings._replace(mvc=changed.mvc) if only_mvc else changed
    profile = fit(body, recordings)
    assert min(each.value for each in profile.parameters) > 0
    return "\n".join(Assessment(profile, recordings.training, mvc=[recordings.mvc]).warnings)


def test_good_data_raise_no_alarm():
    assert not any(
        word in warnings_for(lambda columns: {}) for word in ("dead", "swapped", "weaker", "spike")
    )


def test_one_spike_is_counted():
    body, recordings = simulated()
    first, *others = recordings.training
    emg = first.columns["emg_biceps"].copy()
    emg[len(emg) // 2] += 1000 * abs(emg).max()
    training = [*altered([first], lambda columns: {"emg_biceps": emg}), *others]
    profile = fit(body, recordings._replace(training=training))
    assert "leaves out 1 brief spike(s)" in "\n".join(Assessment(profile, training).warnings)


def test_swapped_leads_are_named():
    swap = {"emg_biceps": "emg_triceps", "emg_triceps": "emg_biceps"}
    found = warnings_for(lambda columns: {name: columns[other] for name, other in swap.items()})
    assert "biceps and triceps look swapped" in found
    assert "sits on its bound" in found


def test_a_dead_channel_is_named():
    found = warnings_for(lambda columns: {"emg_triceps": 0 * columns["emg_triceps"] + 0.01})
    assert "triceps looks dead" in found
    assert "triceps strength is unidentifiable" in found


def test_a_weak_mvc_is_named():
    found = warnings_for(lambda columns: {"emg_biceps": columns["emg_biceps"] / 30}, only_mvc=True)
    assert "MVC of biceps is weaker" in found


def test_motion_names_a_swap_that_it_could_fit_around():
    body, recordings = simulated()
    swap = {"emg_deltoid_anterior": "emg_deltoid_posterior", "emg_deltoid_posterior": "emg_deltoid_anterior"}
    swapped = altered(
        recordings.training, lambda columns: {name: columns[other] for name, other in swap.items()}
    )
    profile = calibrate(swapped, CalibrationOptions(method="motion", body=body))
    assert "deltoid_anterior and deltoid_posterior look swapped" in Assessment(profile, swapped).warnings[0]
    assert Assessment(profile, recordings.training).warnings == []


@pytest.mark.parametrize("repetition", [1, 2])
def test_motion_on_a_real_raise_warns_only_of_the_muscles_that_did_little(shared, repetition):
    training = read_each(shared / "data" / "arm-flexion", f"*rep{repetition}*")
    body = Body(mass=65, upper_arm=0.25, forearm=0.43)
    profile = calibrate(
        training, CalibrationOptions(method="motion", body=body, targets=("torque_shoulder",))
    )
    (warning,) = Assessment(profile, training).warnings
    assert "say little of the strength of" in warning and "deltoid_anterior" not in warning
