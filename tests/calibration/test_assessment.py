from support.arm_data import all_altered, fit, simulated

from myoexo.calibration.assessment import check_profile


def warnings_for(change, *, only_mvc=False):
    body, recordings = simulated()
    changed = all_altered(recordings, change)
    recordings = recordings._replace(mvc=changed.mvc) if only_mvc else changed
    profile = fit(body, recordings)
    assert all(each.value > 0 for each in profile.parameters)
    return "\n".join(check_profile(profile, recordings.training, [recordings.mvc]))


def test_good_data_raise_no_alarm():
    assert not any(
        word in warnings_for(lambda columns: {}) for word in ("dead", "swapped", "weaker", "spikes")
    )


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
