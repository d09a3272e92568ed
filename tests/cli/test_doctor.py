import socket
import threading
from importlib import metadata
from types import SimpleNamespace

import numpy as np
import pytest
from support.devices.trigno import TrignoServer, sensor_replies
from support.robots import remapped, with_torque_sensors

from myoexo.cli.common import installation_checks
from myoexo.cli.main import main
from myoexo.devices import diagnostics
from myoexo.devices.source import EmgSource


@pytest.fixture
def doctor(capsys, monkeypatch):
    """Runs the command on a clock that stands still until the source's status has `settled`."""

    def run(settings, settled, *words):
        clock, read = SimpleNamespace(now=0.0), EmgSource.read

        def read_and_tick(source, now):
            block = read(source, now)
            clock.now += 0.02 if settled(source.status) else 0.0
            return block

        monkeypatch.setattr(EmgSource, "read", read_and_tick)
        monkeypatch.setattr(diagnostics, "time", SimpleNamespace(monotonic=lambda: clock.now))
        assignments = [f"--set=emg.{name}={value}" for name, value in settings.items()]
        status = main(["doctor", "--skip-installation", "--seconds=0.5", "--wait=0.5", *assignments, *words])
        return status, " ".join(capsys.readouterr().out.split())

    return run


def test_the_zeros_of_an_idle_trigno_sensor_are_named(doctor):
    rows = np.random.default_rng(0).normal(0, 50e-6, (1500, 16)).astype("<f4")
    rows[:, 1] = 0
    server = TrignoServer()
    threading.Thread(
        target=lambda: server.started.wait() and server.send(rows.tobytes()), daemon=True
    ).start()
    status, output = doctor(server.settings | {"max_age": 1}, lambda status: status.delivered == len(rows))
    server.close()
    assert status == 1
    assert "FAILED triceps flat to mend: switch the sensor on" in output
    assert "ok biceps good" in output
    assert "1925.93 Hz" in output
    assert "warning Trigno sensors unknown: Trigno answered SENSOR 1 PAIRED? with 'INVALID COMMAND'" in output


def test_trigno_sensors_are_listed_with_their_channels_even_if_a_named_one_is_off(doctor):
    server = TrignoServer()
    server.replies |= sensor_replies({1: (1, 2), 2: (3, 1), 4: None, 9: (9, 1)})
    settings = server.settings | {"inputs": "[1, 3, sensor 9, sensor 4]"}
    status, output = doctor(settings, lambda status: status.problem != "connecting")
    server.close()
    assert status == 1
    assert "FAILED EMG source Trigno's sensor 4 is off to mend: switch it on" in output
    assert "ok Trigno sensor 1/1 input 1: biceps ok Trigno sensor 1/2 input 2: not used" in output
    assert "warning Trigno sensor 2 input 3: triceps to mend: 3 in `inputs` is not sensor 3" in output
    assert "ok Trigno sensor 4 off ok Trigno sensor 9 input 9: deltoid_anterior" in output
    assert "START" not in server.commands


@pytest.mark.parametrize(("source", "level"), [("emg", "FAILED"), ("both", "FAILED"), ("force", "warning")])
def test_an_absent_device_is_named_and_fails_the_inputs_that_need_it(doctor, source, level):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        port = unanswered.getsockname()[1]
        settings = {"source": "trigno", "trigno_command_port": port, "trigno_data_port": port}
        status, output = doctor(
            settings, lambda status: status.problem != "connecting", f"--set=admittance.input={source}"
        )
    assert status == (level == "FAILED")
    assert f"{level} EMG source cannot reach Trigno" in output
    assert "to mend: start Trigno Control Utility" in output


def test_torque_sensors_stand_in_for_a_force_sensor(doctor, tmp_path):
    def warns(mapping):
        _, output = doctor({}, None, f"--set=robot.description={mapping}", "--set=robot.own_watchdog=true")
        return "warning Force sensor" in output

    assert warns(remapped(tmp_path, "elbow", sensor_frame=""))
    assert not warns(with_torque_sensors(tmp_path, "elbow"))


def test_a_mappings_guesses_are_listed(doctor, tmp_path):
    mapping = remapped(tmp_path, "elbow", unchecked=["the elbow's sign"])
    _, output = doctor({}, None, f"--set=robot.description={mapping}", "--set=robot.own_watchdog=true")
    assert "to mend: check these: the elbow's sign" in output


def test_without_a_robot_only_the_profile_and_the_source_are_checked(doctor):
    status, output = doctor({}, None, "--set=robot.description=none")
    assert status == 0
    assert "ok Robot none" in output and "warning Profile none" in output
    assert "watchdog" not in output.lower() and "Force sensor" not in output


@pytest.mark.parametrize(
    ("code", "text"),
    [("import nothing_of_the_kind", "No module named"), ("import os; os.kill(os.getpid(), 9)", "it crashed")],
)
def test_a_broken_package_is_a_finding(code, text):
    finding = installation_checks.try_python("it", ["-c", code], "reinstall")
    assert (finding.level, finding.mend) == ("FAILED", "reinstall")
    assert text in finding.text


def test_missing_packages_are_listed(monkeypatch):
    required = ["numpy>=1", "absent-one>=2", "absent-two; extra == 'lsl'", "scipy; extra == 'here'"]
    monkeypatch.setattr(metadata, "requires", lambda name: required)
    found = installation_checks.installation_findings()
    _, packages, extras = next(found), next(found), next(found)
    assert (packages.level, packages.mend) == ("FAILED", "pip install absent-one")
    assert extras.text == "here (not installed: lsl)"


@pytest.mark.graph
def test_this_installation_is_sound(capsys):
    pytest.importorskip("rclpy")
    assert main(["doctor"]) == 0
    assert "a message went through rmw_" in capsys.readouterr().out
