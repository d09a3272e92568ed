import pytest
from support.ankles import HELD_OUT, ankle_profile

from myoexo.errors import MyoexoError
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.options import config_from_options
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.status_log import EstimatesLog

LIVE = ["emg.rate=2000", "emg.unit=V", "angles.signs.ankle=1"]


@pytest.fixture(scope="module")
def ankle(shared, tmp_path_factory):
    ankle_profile(shared).save(path := tmp_path_factory.mktemp("ankle") / "ankle.json")
    return {"robot": "none", "profile": str(path)}


@pytest.mark.parametrize("simulated", [False, True])
def test_no_node_that_could_command_a_robot_starts_even_if_asked_for(simulated):
    nodes = "exo_sim,position_controller,admittance_controller,calibration,torque_estimator,wrist_sim"
    config = config_from_options({"robot": " None", "nodes": nodes}, simulated=simulated)
    assert {process.name for process in describe(config)} == {"torque_estimator", *["wrist_sim"] * simulated}
    assert "wrist_sim" not in [each.name for each in describe(config_from_options({}, simulated=simulated))]


@pytest.mark.parametrize(
    ("options", "assignments", "cause"),
    [
        ({"profile": ""}, LIVE, "give a --profile"),
        ({"robot": "exoskeleton"}, [], "needs the ankle angle.*--robot none"),
        ({"robot": "exoskeleton"}, ["estimates.lsl_outlet=x"], "for a graph without a robot"),
        ({"fused": True}, LIVE, "graph.fused needs a robot"),
        ({}, [*LIVE, "admittance.input=force"], "admittance.input needs a robot"),
        ({}, LIVE[:2], "had their ankle angle converted"),
        ({}, [*LIVE, "angles.source=lsl"], "set angles.lsl_name"),
        ({}, [*LIVE, "emg.channels=[soleus]"], "tibialis_anterior"),
        ({}, [*LIVE, "feedback.blocks=[{remove: [fcr]}]"], "block 1: .*no vectors"),
        ({"replay": "any.csv"}, ["angles.source=lsl"], "brings its own angles"),
    ],
)
def test_mistakes_are_named_before_any_node_starts(ankle, options, assignments, cause):
    with pytest.raises(MyoexoError, match=cause):
        preflight(config_from_options(ankle | options, assignments, simulated=False))


def test_a_replay_without_the_profiles_angle_is_refused(ankle, shared, tmp_path):
    import pandas as pd

    table = pd.read_csv(shared / HELD_OUT, nrows=2000)
    table.drop(columns="angle_ankle").to_csv(tmp_path / "no_angle.csv", index=False)
    with pytest.raises(MyoexoError, match="angle_ankle"):
        preflight(config_from_options(ankle | {"replay": str(tmp_path / "no_angle.csv")}, simulated=True))


def test_the_terminal_tells_of_lasting_problems_and_of_their_end():
    log = EstimatesLog()
    heard = [
        (None, 0),
        (None, 9),
        ("flat", 10),
        ("", 11),
        ("flat", 12),
        ("", 13),
        ("flat", 14),
        ("flat", 17),
        ("", 18),
    ]
    told = [(time, line.partition(":")[0]) for problem, time in heard for line in log.news(problem, time)]
    assert told == [(11, "ready"), (17, "no estimates"), (18, "ready")]
