"""A method is one file and one line, and running its profile needs nothing that calibrates."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support.key_order import PROFILES, SAMPLES, version_1

from myoexo import MyoexoError, Profile
from myoexo.methods.registry import METHODS, load_model_class
from myoexo.recordings.writing import write_table

ROOT = Path(__file__).parents[2]
KINDS = [method.kind for method in METHODS.values() if method.kind]
PREDICT = """
import json, sys
import myoexo.live.estimation
from myoexo.cli.main import main
for profile, table in zip(sys.argv[1::2], sys.argv[2::2]):
    assert main(["predict", profile, table, "--out", "torque.csv"]) == 0
print(json.dumps(list(sys.modules)))
"""


def python(folder, source, *arguments):
    environment = os.environ | {"PYTHONPATH": str(source)}
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def calibration_modules(printed):
    modules = json.loads(printed.splitlines()[-1])
    assert "myoexo.estimators.profile" in modules
    return [name for name in modules if name.startswith(("myoexo.calibration", "sklearn", "deap"))]


def test_every_kind_is_registered_once_with_a_class_that_takes_it():
    assert len(set(KINDS)) == len(KINDS)
    for kind in KINDS:
        assert kind in load_model_class(kind).model_fields["kind"].annotation.__args__


def test_a_profile_of_every_released_kind_runs_without_the_calibration_package(tmp_path):
    name_of = {version_1(name)["model"]["kind"]: name for name in PROFILES}
    assert len(name_of) == 10
    paths = [
        SAMPLES / path
        for name in name_of.values()
        for path in (f"profiles/{name}.json", f"inputs/{name.partition('-')[0]}.csv.gz")
    ]
    assert calibration_modules(python(tmp_path, ROOT / "src", "-c", PREDICT, *paths)) == []


@pytest.mark.parametrize("kind", ["", "colorsys:rgb_to_hsv", "colorsys", ".linear:fit_linear"])
def test_a_profile_cannot_name_a_module(kind):
    content = version_1("arm-linear")
    content["model"]["kind"] = kind
    with pytest.raises(MyoexoError, match="unknown kind of model"):
        Profile.parse(content)


def test_the_manual_s_method_works_from_one_file_and_one_line(tmp_path):
    manual = (
        (ROOT / "docs/reference/methods.md").read_text(encoding="utf-8").partition("## Add an estimator")[2]
    )
    module, line = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)[:2]
    source, methods = tmp_path / "src", tmp_path / "src/myoexo/methods"
    shutil.copytree(ROOT / "src/myoexo", source / "myoexo")
    (tmp_path / "config").symlink_to(ROOT / "config")
    (methods / "gains.py").write_text(module, encoding="utf-8")
    registry = (methods / "registry.py").read_text(encoding="utf-8")
    (methods / "registry.py").write_text(registry.replace("METHODS = {\n", "METHODS = {\n" + line), "utf-8")

    def write(name, phase):
        time = np.arange(3000) / 100
        flexor, extensor = 1.1 + np.sin(0.3 * time + phase), 1.1 + np.cos(0.2 * time + phase)
        torque = 5 * flexor - 3 * extensor + 2
        write_table(tmp_path / name, time, {"emg_a": flexor, "emg_b": extensor, "torque_elbow": torque})
        return torque

    write("train.csv", 0.0)
    held_out = write("test.csv", 1.0)
    options = ["--model", "generic", "--envelope", "--method", "gains"]
    python(tmp_path, source, "-m", "myoexo", "calibrate", "train.csv", *options, "--out", "wearer.json")
    assert json.loads((tmp_path / "wearer.json").read_text())["model"]["kind"] == "gains"
    assert calibration_modules(python(tmp_path, source, "-c", PREDICT, "wearer.json", "test.csv")) == []
    predicted = np.loadtxt(tmp_path / "torque.csv", delimiter=",", skiprows=1)[:, 1]
    np.testing.assert_allclose(predicted, held_out, atol=0.3)
    assert "gains," in python(tmp_path, source, "-m", "myoexo", "compare", "--help")
