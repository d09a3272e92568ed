"""`--load` and `--includes-weight`, on an elbow whose biceps envelope follows the torque that it gives."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import myoexo
from myoexo.cli.main import main
from myoexo.recordings.reading import ReadOptions

ARM_WEIGHT = 9.81 * 0.022 * 75 * 0.45 / 2  # N·m, with the forearm level
ELBOW = ["--model", "elbow", "--envelope"]
FILES = ["light.csv", "heavy.csv", "--validate", "medium.csv"]


def curl(load):
    """So slow that inertia is under 1% of the torque."""
    time = np.arange(0, 20, 0.01)
    angle = 1.0 - 0.7 * np.cos(2 * np.pi * time / 20)
    applied = load * 9.81 * 0.36 * np.sin(angle)
    whole = applied + ARM_WEIGHT * np.sin(angle)
    emg = {"emg_biceps": 1e-5 * whole / (0.6 + 0.4 * np.sin(angle)), "emg_triceps": 1e-6 * (2 + np.sin(time))}
    return pd.DataFrame({"time": time, **emg, "angle_elbow": angle, "inverse_dynamics_elbow": whole}), applied


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, load in (("light", 0), ("medium", 1.5), ("heavy", 3)):
        curl(load)[0].to_csv(f"{name}.csv", index=False)


def calibrated(*words):
    assert main(["calibrate", *FILES, *ELBOW, *words, "--out", "p.json"]) == 0
    return myoexo.load_profile("p.json")


def evaluated(capsys, *words):
    capsys.readouterr()
    assert main(["evaluate", "p.json", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


BY_LOAD = ["--load", "0", "3", "1.5"]
BY_INVERSE_DYNAMICS = ["--includes-weight", "--target", "inverse_dynamics_elbow"]


@pytest.mark.parametrize("source", [BY_LOAD, BY_INVERSE_DYNAMICS], ids=["load", "inverse dynamics"])
@pytest.mark.parametrize("method", ["linear", "refined", "motion"])
def test_live_the_arms_weight_is_subtracted_once(source, method, capsys):
    profile = calibrated(*source, "--method", method)
    assert "without the arm's own weight" in capsys.readouterr().out
    assert profile.outputs == ("torque_elbow",) and not any(
        "mass" in each.name for each in profile.parameters
    )
    table, applied = curl(3)
    heavier = profile.changed(wiring=profile.wiring.changed(body=profile.body.changed(mass=150)))
    torque, twice = (
        each.estimator(100.0).run(table[["emg_biceps", "emg_triceps"]], table[["angle_elbow"]])[:, 0]
        for each in (profile, heavier)
    )
    weight = ARM_WEIGHT * np.sin(table["angle_elbow"].to_numpy())
    assert np.linalg.norm(torque - applied) < 0.5 * np.linalg.norm(weight)
    np.testing.assert_allclose((torque - twice)[100:], weight[100:])


def test_mass_scales_are_fitted_only_to_a_sensor(monkeypatch):
    monkeypatch.setattr("myoexo.methods.genetic.MOST_SAMPLES", 60)
    recordings = myoexo.read_recordings(FILES[:2], ReadOptions(envelope=True))
    options = myoexo.CalibrationOptions(model="elbow", method="genetic")
    loaded = [
        myoexo.with_load(each, load, options.body, "elbow")
        for each, load in zip(recordings, (0, 3), strict=True)
    ]
    assert myoexo.calibrate(loaded, options).model.outputs["torque_elbow"].mass_scales == {}
    mixed = [loaded[0], replace(loaded[1], torque_source="sensor")]
    fitted = myoexo.calibrate(mixed, options.changed(method="linear")).model.outputs["torque_elbow"]
    assert fitted.mass_scales["forearm"] != 1


def test_loads_go_by_name_as_by_order_and_evaluate_agrees(capsys):
    by_order = calibrated(*BY_LOAD)
    out, err = capsys.readouterr()
    assert "heavy.csv: 3 kg in the hand" in err and "give --mass, --upper-arm, --forearm" in err
    assert calibrated("--load", "MED=1.5", "heavy=3", "--load", "light=0") == by_order
    scores = evaluated(capsys, "medium.csv", "--load", "1.5")
    for key in ("scores", "angles_only"):
        assert f"{scores[key]['torque_elbow']['r2']:.3f}" in out
    assert main(["evaluate", "p.json", "medium.csv"]) == 2 and "--load KG" in capsys.readouterr().err


def test_one_load_for_all_shows_nothing_of_the_emg(capsys):
    Path("again.csv").write_bytes(Path("heavy.csv").read_bytes())
    words = ["heavy.csv", "again.csv", *ELBOW, "--load", "3"]
    assert main(["calibrate", *words, "--method", "motion", "--out", "p.json", "--report", "r.html"]) == 0
    assert "EMG adds nothing" in capsys.readouterr().err
    report = Path("r.html").read_text()
    assert all(
        words in report
        for words in ("EMG adds nothing", "elbow lowering", "Calibrated region: elbow 17° to 97°")
    )
    assert "EMG adds nothing" in evaluated(capsys, "heavy.csv", "--load", "3")["objection"]
    assert main(["compare", *words, "--method", "motion,linear", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["angles_only_r2"]["torque_elbow"] > 0.99 and "EMG adds nothing" in err
    assert [each["beats_angles_only"] for each in json.loads(out)["ranked"]] == [{"torque_elbow": False}] * 2


def test_the_profile_remembers_that_its_files_include_the_weight(capsys):
    profile = calibrated(*BY_INVERSE_DYNAMICS, "--method", "motion")
    assert evaluated(capsys, "light.csv", "heavy.csv")["objection"] == ""
    table, applied = curl(1.5)
    table.drop(columns="inverse_dynamics_elbow").assign(torque_elbow=applied).to_csv("robot.csv", index=False)
    assert (
        main(["evaluate", "p.json", "robot.csv"]) == 2 and "--no-includes-weight" in capsys.readouterr().err
    )
    r2 = evaluated(capsys, "robot.csv", "--no-includes-weight")["scores"]["torque_elbow"]["r2"]
    assert evaluated(capsys, "medium.csv")["scores"]["torque_elbow"]["r2"] == pytest.approx(r2) and r2 > 0.9
    in_python = myoexo.evaluate(profile, myoexo.read_recordings(["medium.csv"], profile.reading))
    assert in_python.scores["torque_elbow"].r2 == pytest.approx(r2)

    assert main(["predict", "p.json", "medium.csv", "--out", "out.csv"]) == 0
    predicted = pd.read_csv("out.csv")
    added = predicted["inverse_dynamics_elbow"] - predicted["torque_elbow"]
    np.testing.assert_allclose(added, ARM_WEIGHT * np.sin(table["angle_elbow"]))

    assert main(["calibrate", "medium.csv", "--from", "p.json", *BY_INVERSE_DYNAMICS, "--out", "q.json"]) == 0
    assert myoexo.load_profile("q.json").mvc[0] == pytest.approx(profile.mvc[0], rel=0.1)


def test_opensim_moments_are_doubted_until_the_user_says(capsys):
    table, applied = curl(3)
    table.drop(columns="inverse_dynamics_elbow").to_csv("curl_emg.csv", index=False)
    moments = table[["time", "inverse_dynamics_elbow"]].set_axis(["time", "r_elbow_flex_moment"], axis=1)
    Path("curl_id.sto").write_text("Inverse Dynamics\nendheader\n" + moments.to_csv(sep="\t", index=False))
    words = ["calibrate", "curl_emg.csv", "curl_id.sto", *ELBOW, "--out", "p.json"]
    assert main(words) == 0 and "calibrate with --includes-weight" in capsys.readouterr().err
    assert main([*words, "--includes-weight"]) == 0 and "calibrate with" not in capsys.readouterr().err
    profile = myoexo.load_profile("p.json")
    (trace,) = myoexo.evaluate(profile, myoexo.read_recordings(words[1:3], profile.reading)).traces
    np.testing.assert_allclose(trace.measured[:, 0], applied, atol=1e-9)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--load", "0", "3"], "2 values for 3 file(s)"),
        (["--load", "1,5"], "decimal point"),
        (["--load", "-1"], "0 to 50 kg"),
        (["--load", "light=0", "heavy=3"], "gives medium.csv no load"),
        (["--load", "light=0", "3", "1"], "TEXT=KG, or none"),
        (["--load", "light=0", "csv=3"], "both 'light' and 'csv'"),
        (["--load", "1", "--includes-weight"], "keep one"),
        (["--load", "1", "--target", "inverse_dynamics_elbow"], "cannot give inverse_dynamics_elbow"),
        (["--load", "1", "--model", "generic"], "no segments"),
        ([*BY_INVERSE_DYNAMICS, "--model", "generic"], "no segments"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(words, message, capsys):
    assert main(["calibrate", *FILES, *ELBOW, *words, "--out", "p.json"]) == 2
    assert message in capsys.readouterr().err and not Path("p.json").exists()


def test_a_file_with_both_torques_must_say_which(capsys):
    table, applied = curl(3)
    table.assign(torque_elbow=applied).to_csv("both.csv", index=False)
    assert main(["calibrate", "both.csv", *ELBOW, "--includes-weight", "--out", "p.json"]) == 2
    assert "--map torque_elbow=inverse_dynamics_elbow" in capsys.readouterr().err
