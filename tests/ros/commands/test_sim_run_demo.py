"""`myoexo sim`, `run` and `demo` as a user starts and ends them."""

import signal
import subprocess
import sys
from contextlib import contextmanager
from itertools import takewhile

import psutil
import pytest
from support.graph import HUNG, new_namespace, wearer_profile

from myoexo import load_profile
from myoexo.cli.main import main
from myoexo_ros.config import Config


@contextmanager
def command(*words, namespace):
    """Yields the process and a client. Only the gate is started: the other nodes live and end as it does."""
    pytest.importorskip("rclpy")
    from myoexo_ros.client import Client

    words = [sys.executable, "-m", "myoexo", *words, "--namespace", namespace]
    with (
        subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process,
        Client(Config().with_values({"graph.namespace": namespace}), HUNG) as client,
    ):
        try:
            yield process, client
        finally:
            process.kill()


def refusal_of(*words):
    """The command listens for a conflict until it finds one, however slow discovery is."""
    patient = f"from myoexo_ros.bringup import conflicts; conflicts.DISCOVERY_TIME = {HUNG}\n"
    patient += "from myoexo.cli.main import main; raise SystemExit(main())"
    result = subprocess.run(
        [sys.executable, "-c", patient, *words], capture_output=True, text=True, timeout=HUNG
    )
    assert result.returncode == 2
    return result.stderr


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("name", ["sim", "run", "demo"])
def test_without_ros_one_line_says_how_to_get_it(name, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "rclpy", None)
    assert main([name]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "pip install 'myoexo[ros]'" in line


@pytest.mark.graph
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_node_outlives_the_command(number):
    with command(
        "run", "--nodes", "position_controller,admittance_controller", namespace=new_namespace()
    ) as (
        process,
        client,
    ):
        client.wait_for_state("starting")
        nodes = psutil.Process(process.pid).children(recursive=True)
        assert {node.cmdline()[-1] for node in nodes} == {"position_controller", "admittance_controller"}
        process.send_signal(number)
        client.wait_for(lambda: all(map(has_ended, nodes)), "the nodes to end")
        assert process.wait(HUNG) == (-number if number == signal.SIGKILL else 0)
        assert "Traceback" not in process.stdout.read()


@pytest.mark.graph
def test_a_dead_node_is_reported_the_rest_stay_up_and_no_second_graph_joins():
    namespace = new_namespace()
    with command(
        "run", "--nodes", "position_controller,admittance_controller", namespace=namespace
    ) as started:
        process, client = started
        client.wait_for_state("starting")
        nodes = {node.cmdline()[-1]: node for node in psutil.Process(process.pid).children()}
        assert any(line.startswith("WARNING NO WATCHDOG") for line in process.stdout)
        nodes["admittance_controller"].kill()
        assert any("admittance_controller died of signal 9" in line for line in process.stdout)
        assert "joint state" in client.call("enable").message
        second = ("sim", "--profile", wearer_profile(), "--nodes", "position_controller")
        assert "another myoexo already publishes" in refusal_of(*second, "--namespace", namespace)


@pytest.mark.graph
def test_a_node_that_refuses_its_settings_ends_the_command(tmp_path):
    (tmp_path / "earlier.txt").write_text("kept")
    words = ("run", "--nodes", "recorder,admittance_controller", "--record", str(tmp_path))
    with command(*words, namespace=new_namespace()) as (process, _):
        output = process.communicate(timeout=HUNG)[0]
    assert process.returncode == 2
    assert "myoexo: recorder: " in output and "Traceback" not in output


@pytest.mark.graph
def test_sim_on_its_own_clock_says_when_it_is_ready_and_refuses_a_second_clock():
    words = ("sim", "--profile", wearer_profile(), "--use-sim-time", "--fused", "--enable")
    nodes = ("--nodes", "exo_sim,emg_input,position_controller", "--rate", "100")
    with command(*words, *nodes, namespace=new_namespace()) as (process, client):
        lines = [line.strip() for line in takewhile(lambda line: line != "active\n", process.stdout)]
        assert lines.index("holding") < lines.index("ready: the arm can be enabled")
        assert any("no real robot" in line for line in lines)
        assert client.newest(pytest.importorskip("myoexo_ros.topics").SIM_CLOCK).clock.sec < 1000
        assert "a simulator already publishes /clock" in refusal_of(*words, "--namespace", new_namespace())


@pytest.mark.graph
def test_the_demo_reaches_and_writes_an_offline_report(tmp_path):
    pytest.importorskip("rclpy")
    words = [sys.executable, "-m", "myoexo", "demo", "--targets", "2"]
    result = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=HUNG)
    assert result.returncode == 0, result.stderr
    assert "2 of 2" in result.stdout, result.stdout
    page = (tmp_path / "myoexo-demo" / "report.html").read_text()
    assert page.count("data:image/png") >= 3
    assert load_profile(tmp_path / "myoexo-demo" / "profile.json").method == "motion"
    assert "http" not in page.split("base64,")[0]
