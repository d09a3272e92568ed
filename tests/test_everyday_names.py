import subprocess
import sys

import pytest
from support.key_order import SAMPLES

import myoexo


def test_importing_the_package_loads_no_large_library():
    script = "import sys, myoexo; dir(myoexo); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "myoexo" in loaded and not loaded & {"numpy", "pydantic", "scipy", "pandas"}


def test_the_everyday_names_calibrate_save_load_and_score(tmp_path):
    from myoexo import CalibrationOptions, Profile, calibrate, evaluate, load_profile, read_recordings

    (recording,) = read_recordings([SAMPLES / "inputs/arm.csv.gz"])
    half = len(recording) // 2
    calibrate([recording.rows(slice(half))], CalibrationOptions(method="linear")).save(
        tmp_path / "wearer.json"
    )
    profile = load_profile(tmp_path / "wearer.json")
    assert isinstance(profile, Profile)
    assert tuple(evaluate(profile, [recording.rows(slice(half, None))]).scores) == profile.outputs


def test_every_offered_name_exists_and_no_other():
    assert all(getattr(myoexo, name) and name in dir(myoexo) for name in myoexo.__all__)
    with pytest.raises(AttributeError, match="callibrate"):
        myoexo.callibrate  # noqa: B018
