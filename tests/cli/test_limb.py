import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.files.opensim_models import ARM, Builder, length, moment_arms, needs_opensim

import myoexo
from myoexo.anatomy import isolation
from myoexo.cli.main import main
from myoexo.muscles.limb import load_limb

LIMB = ["limb", "me.osim", "--out", "limb.yaml"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(capfd, words):
    """The one line that the command fails with. The earlier limb file must stay."""
    Path("limb.yaml").write_text("earlier")
    assert main(words) == 2
    output, error = capfd.readouterr()
    assert (output, error.count("\n"), Path("limb.yaml").read_text()) == ("", 1, "earlier")
    return error


@needs_opensim
def test_the_file_calibrates_with_the_usual_channels_and_leaves_nothing_else(capfd):
    builder = Builder().limb(muscles={name: ARM[name] for name in ("BIClong", "TRIlong")})
    builder.model.set_credits("A. Author\nname: evil\u0085shape: \u0090")
    builder.save("me.osim")
    assert main(LIMB) == 0
    output, error = capfd.readouterr()
    assert "BIClong" in output and "[info]" not in output
    assert all(line.startswith("warning: ") for line in error.splitlines())
    assert sorted(path.name for path in Path().iterdir()) == ["limb.yaml", "me.osim"]
    assert load_limb("limb.yaml").name == "me-elbow"
    assert "# The model's credits: A. Author name: evil shape:" in Path("limb.yaml").read_text()

    # The biceps' torque by the closed form, over the elbow's range.
    def torque(elbow):
        line = ARM["BIClong"]
        reach = length(line, 0.0, elbow) - line[4]
        fibre = np.hypot(reach, line[3] * np.sin(0.1))
        force = line[2] * np.exp(-((fibre / line[3] - 1) ** 2) / (2 * 0.339**2)) * reach / fibre
        return force * moment_arms(line, 0.0, elbow)[1]

    time = np.arange(0, 12, 0.002)
    elbow, noise = 1.1 + np.sin(time), np.random.default_rng(0).normal(size=(2, len(time)))
    columns = {"time": time, "emg_biceps": noise[0], "emg_triceps": noise[1], "angle_elbow": elbow}
    pd.DataFrame(columns | {"torque_elbow": torque(elbow)}).to_csv("trial.csv", index=False)
    words = ["calibrate", "trial.csv", "--model", "limb.yaml", "--method", "uncalibrated", "--out", "me.json"]
    assert main(words) == 0
    estimator = myoexo.load_profile("me.json").estimator(rate=500.0)
    assert estimator.channels == ("biceps", "triceps")
    for angle in (0.4, 1.2, 2.0):
        estimator.reset()
        estimator.step(np.outer(noise[0, :500], [1.0, 0.0]), np.array([angle]))
        activation = np.expm1(-estimator.excitation[0]) / np.expm1(-1.0)
        assert estimator.muscle_torque[0] == pytest.approx(activation * torque(angle), rel=0.08)


@needs_opensim
@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: len(text) // 2], "OpenSim cannot load me.osim"),
        (lambda text: "", "is no OpenSim model"),
        (
            lambda text: text.replace(">0.17999999999999999<", ">0,18<"),
            r"line \d+: write tendon_slack_length with a decimal point",
        ),
        (lambda text: text.replace(">600<", ">600 N<"), "max_isometric_force must be one number"),
        (lambda text: text.replace("<location>0.02 ", "<location>0,02 "), "location with a decimal point"),
        (lambda text: text.replace("Millard2012Equilibrium", "Plugin"), "PluginMuscle"),
    ],
)
def test_a_damaged_model_gives_one_line(capfd, damage, message):
    path = Path(Builder().limb().save("me.osim"))
    path.write_text(damage(path.read_text()))
    assert re.search(message, refusal(capfd, LIMB))


@pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches only a forked process")
def test_a_crash_gives_one_line(capfd, monkeypatch):
    monkeypatch.setattr(isolation, "convert", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    assert "OpenSim crashed on me.osim" in refusal(capfd, LIMB)


@pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches only a forked process")
def test_without_the_wheel_it_names_the_install_command(capfd, monkeypatch):
    monkeypatch.setitem(sys.modules, "opensim", None)
    assert "pip install 'myoexo[opensim]'" in refusal(capfd, LIMB)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--range", "elbow=0"], "--range takes JOINT=LOW,HIGH"),
        (["--joint", "elbow"], "--joint takes JOINT=COORDINATE"),
        (["--zero", "elbow=nan"], "finite"),
        (["--hold", "pro_sup=1", "--hold", "pro_sup=2"], "gives pro_sup twice"),
        (["--muscle", "My Biceps=BIClong"], "as in the column emg_biceps"),
        (["--out", "me.osim"], "must end in .yaml"),
        (["--like", "limb.yaml"], "already an input"),
    ],
)
def test_bad_options_are_named(capfd, words, message):
    assert message in refusal(capfd, LIMB + words)


@needs_opensim
def test_only_the_conversion_imports_opensim_and_it_keeps_the_environment():
    script = """
import os, sys
from myoexo.anatomy.opensim_model import import_opensim
assert "opensim" not in sys.modules
before = dict(os.environ)
import_opensim()
assert dict(os.environ) == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)
