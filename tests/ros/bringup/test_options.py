from pathlib import Path

import pytest
import yaml

from myoexo import load_profile
from myoexo.cli.main import main
from myoexo.errors import MyoexoError
from myoexo.files import shipped
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.options import config_from_options
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.registry import NODES
from myoexo_ros.config import CONFIG_VARIABLE, Config
from myoexo_ros.interfaces.declarations import LIVE, declarations, reference_page


def names(**values):
    config = Config().with_values({name.replace("__", "."): value for name, value in values.items()})
    return {process.name for process in describe(config)}


def test_the_settings_page_is_current():
    page = Path(__file__).parents[3] / "docs/reference/settings.md"
    assert page.read_text() == reference_page(), (
        "run: python -m myoexo_ros.interfaces.declarations > docs/reference/settings.md"
    )


def test_every_setting_is_described_and_survives_a_round_trip():
    declared = list(declarations(Config()))
    assert [each.name for each in declared if not each.description] == []
    assert Config().with_values({each.name: each.value for each in declared}) == Config()
    assert all(any(each.name.startswith(name) for each in declared) for name in LIVE)


def test_the_example_configuration_starts():
    config = config_from_options({"config": shipped("config/hardware.yaml")}, simulated=False)
    assert config.emg.source == "trigno"
    assert preflight(config) == config


def test_the_graph_has_the_designs_nodes():
    designed = {"emg_input", "torque_estimator", "admittance_controller", "position_controller"}
    designed |= {"calibration", "tablet"}
    assert names() == designed
    assert names(graph__simulated=True, recorder__directory="run") == designed | {"exo_sim", "recorder"}
    assert names(graph__fused=True) == designed - {"torque_estimator", "admittance_controller"}
    assert names(graph__nodes=["tablet"]) == {"tablet"}
    assert names(graph__nodes=["tablet"], recorder__directory="run", sim__gui=True) == {
        "tablet",
        "recorder",
        "viewer",
    }


def test_a_command_line_names_one_node_and_the_settings_arrive_whole(monkeypatch):
    config = Config().with_values({"tablet.port": 8000, "profile": "calibration/é ü.json"})
    processes = describe(config)
    assert {"position_controller", "tablet"} <= {process.name for process in processes}
    for process in processes:
        assert [name for name in NODES if name in " ".join(process.command[1:])] == [process.name]
        monkeypatch.setenv(CONFIG_VARIABLE, process.environment[CONFIG_VARIABLE])
        assert Config.inherited() == config


@pytest.mark.parametrize("simulated", [False, True])
def test_a_file_alone_cannot_turn_the_simulated_clock_on(tmp_path, simulated):
    (file := tmp_path / "lab.yaml").write_text("graph: {use_sim_time: true}")
    with pytest.raises(MyoexoError, match=r"lab.yaml sets graph.use_sim_time.*--use-sim-time"):
        config_from_options({"config": file, "use_sim_time": ""}, simulated=simulated)
    for given, expected in ((True, True), ("true", True), ("false", False)):
        config = config_from_options({"config": file, "use_sim_time": given}, simulated=simulated)
        assert config.graph.use_sim_time is expected


def test_gains_are_changed_where_the_admittance_runs():
    host_of = pytest.importorskip("myoexo_ros.interfaces.parameters", exc_type=ImportError).host_of
    assert host_of("admittance.gain", Config()) == "admittance_controller"
    assert host_of("admittance.gain", Config().with_values({"graph.fused": True})) == "position_controller"


def test_assignments_override_options_which_override_the_file(tmp_path):
    file = tmp_path / "lab.yaml"
    file.write_text("graph: {rate: 300, fused: true}\ntablet: {port: 1}\nadmittance: {gain: 2}\n")
    options = {"config": file, "rate": "400", "ui_port": "2", "fused": None, "profile": ""}
    config = config_from_options(
        options, ["tablet.port=3", "emg.channels=[a, b]", "emg.lsl_name=007"], simulated=False
    )
    assert (config.graph.rate, config.graph.fused, config.tablet.port) == (400, True, 3)
    assert (config.admittance.gain, config.emg.channels, config.emg.lsl_name) == (2, ("a", "b"), "007")


def test_a_replay_carries_the_limp_arm_unless_told_otherwise(tmp_path):
    assert config_from_options({"replay": "a.csv"}, simulated=True).admittance.support == 1
    assert (
        config_from_options({"replay": "a.csv"}, ["admittance.support=0"], simulated=True).admittance.support
        == 0
    )
    (file := tmp_path / "lab.yaml").write_text("admittance: {support: 0}")
    assert config_from_options({"replay": "a.csv", "config": file}, simulated=True).admittance.support == 0


@pytest.mark.parametrize(
    ("options", "assignment", "cause"),
    [
        ({}, "admittance.gian=1", "did you mean 'gain'"),
        ({}, "admitance.gain=1", "did you mean 'admittance'"),
        ({}, "admittance.gain=.nan", "admittance.gain: .*finite"),
        ({}, "admittance.gain.x=1", "no setting"),
        ({}, "admittance.gain=[", "not a number"),
        ({}, "gain", "NAME=VALUE"),
        ({"rate": "fast"}, "", "graph.rate"),
        ({"ui_port": "70000"}, "", "tablet.port"),
        ({"nodes": "tablett"}, "", "did you mean 'tablet'"),
        ({"nodes": "exo_sim"}, "", "no exo_sim"),
        ({"namespace": "my lab"}, "", "no ROS namespace"),
        ({}, "graph.clock_topic=my clock", "no ROS topic"),
        ({"use_sim_time": "true", "source": "trigno"}, "", "trigno source keeps real time"),
        ({"robot": "exoskelton"}, "", "did you mean 'exoskeleton'"),
        ({"profile": "absent.json"}, "", "absent.json"),
        ({"source": "replay"}, "", "replay needs a recording"),
        ({}, "", "rate"),
        ({}, "admittance.input=both", "rate"),
        ({"replay": "any.csv"}, "admittance.input=force", "not by the replayed recording"),
        ({"replay": "any.csv"}, "admittance.input=both", "not by the replayed recording"),
    ],
)
def test_mistakes_are_named_before_any_node_starts(options, assignment, cause):
    with pytest.raises(MyoexoError, match=cause):
        preflight(config_from_options(options, [assignment] if assignment else [], simulated=False))


def test_the_simulated_wearer_is_calibrated_by_the_method_asked_for():
    assert config_from_options({}, simulated=True).sim.method == "motion"
    profile = preflight(config_from_options({"method": "ols"}, simulated=True)).profile
    assert load_profile(profile).method == "ols"
    with pytest.raises(MyoexoError, match="did you mean 'motion'"):
        preflight(config_from_options({"method": "moton"}, simulated=True))


def test_force_starts_without_a_profile_or_an_emg_source():
    def started(simulated, **options):
        config = preflight(config_from_options(options, ["admittance.input=force"], simulated=simulated))
        return config.profile, "emg_input" in [process.name for process in describe(config)]

    assert started(False) == ("", False)
    assert started(False, source="trigno") == started(True) == ("", True)


def test_both_is_refused_where_the_emg_is_not_the_simulated_wearers():
    with pytest.raises(MyoexoError, match="not the simulated wearer's"):
        preflight(config_from_options({"source": "trigno"}, ["admittance.input=both"], simulated=True))


@pytest.mark.parametrize("source", ["force", "both"])
def test_the_start_and_the_doctor_refuse_the_handle_without_a_force_sensor(source, tmp_path, capsys):
    mapping = yaml.safe_load(shipped("config/robots/exoskeleton.yaml").read_text())
    del mapping["sensor_frame"]
    robot = tmp_path / "numb.yaml"
    robot.write_text(yaml.dump(mapping | {"urdf": str(shipped("urdf/exoskeleton.urdf"))}))
    settings = [f"admittance.input={source}", f"robot.description={robot}", "robot.own_watchdog=true"]
    with pytest.raises(MyoexoError, match=f"{source} needs a force sensor"):
        preflight(config_from_options({}, settings, simulated=False))
    assert main(["doctor", "--skip-installation", *(f"--set={each}" for each in settings)]) == 1
    assert f"FAILED Input admittance.input {source} needs" in " ".join(capsys.readouterr().out.split())
