"""`colcon build`, and what runs from its install space."""

import importlib.util
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
import yaml
from support.graph import HUNG, new_namespace, wearer_profile

from myoexo.robot.model import load_robot
from myoexo_ros.bringup.registry import CONTROL_NODES, NODES
from myoexo_ros.config import Config

pytest.importorskip("rclpy")
pytest.importorskip("colcon_ros")
pytestmark = pytest.mark.graph
WORKSPACE = Path(__file__).parents[3] / "ros2_ws"
needs_launch = pytest.mark.skipif(
    not importlib.util.find_spec("launch_ros"), reason="launch_ros is not installed"
)


@pytest.fixture(scope="module")
def install(tmp_path_factory):
    folder = tmp_path_factory.mktemp("colcon")
    build = [sys.executable, "-m", "colcon", "build", "--base-paths", WORKSPACE]
    result = subprocess.run(build, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return folder / "install"


@contextmanager
def sourced(install, *words):
    """A command in the install space's environment, away from the checkout."""
    script = ["bash", "-c", '. "$0/setup.bash" && exec "$@"', install, *words]
    environment = os.environ | {"ROS_LOG_DIR": str(install.parent / "log")}
    with subprocess.Popen(script, cwd=install, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def client_of(namespace):
    from myoexo_ros.client import Client

    return Client(Config().with_values({"graph.namespace": namespace}), HUNG)


def test_the_install_space_is_complete(install):
    prefix = install / "myoexo_ros"
    assert {path.name for path in (prefix / "lib/myoexo_ros").iterdir()} == set(NODES)
    share = prefix / "share/myoexo_ros"
    assert {path.name for path in share.glob("launch/*.py")} == {
        f"{n}.launch.py" for n in ("sim", "hardware", "replay")
    }
    robot = load_robot(share / "config/robots/exoskeleton.yaml")
    rviz = yaml.safe_load((share / "config/myoexo.rviz").read_text())
    assert f'<link name="{rviz["Visualization Manager"]["Global Options"]["Fixed Frame"]}"' in robot.urdf
    with sourced(
        install, sys.executable, "-c", "import myoexo_ros; print(myoexo_ros.__path__[0])"
    ) as process:
        package = Path(process.stdout.read().strip())
    assert package.is_relative_to(install)
    source = WORKSPACE / "src/myoexo_ros/myoexo_ros"
    files = [path.relative_to(source) for path in source.rglob("*.*") if path.suffix != ".pyc"]
    assert [file for file in files if not (package / file).exists()] == []


def test_an_installed_node_runs_with_ros_arguments(install):
    namespace, share = new_namespace(), install / "myoexo_ros/share/myoexo_ros"
    node = install / "myoexo_ros/lib/myoexo_ros/position_controller"
    overrides = [
        "-p",
        f"robot.description:={share}/config/robots/two_joint.yaml",
        "-p",
        "use_sim_time:=true",
        "-r",
        f"__ns:=/{namespace}",
    ]
    with sourced(install, node, "--ros-args", *overrides) as process, client_of(namespace) as client:
        client.wait_for_state("starting")
        assert client.status.use_sim_time
        low, high = load_robot("two_joint").limb_range[0]
        assert client.status.motion_range[0] == pytest.approx((low + 0.07, high - 0.07))
        process.terminate()
        assert process.wait(HUNG) == 0


@needs_launch
@pytest.mark.parametrize("name", ["sim", "replay", "hardware"])
def test_ros2_launch_starts_and_ends_the_graph(install, name, tmp_path):
    from support.arm_watch import wait_for_movement

    from myoexo.recordings.writing import write_recording
    from myoexo.sim.recordings import simulated_recordings
    from myoexo.sim.wearer import Wearer

    namespace, settings = new_namespace(), tmp_path / "settings.json"
    values = {
        "emg.replay_loop": True,
        "emg.rate": 1200,
        "emg.unit": "V",
        "protocol.store": str(tmp_path),
    }
    settings.write_text(Config().with_values(values).model_dump_json())
    arguments = [f"profile:={wearer_profile()}", f"config:={settings}", f"namespace:={namespace}"]
    if name != "hardware":
        arguments.append("use_sim_time:=true")
    if name == "replay":
        write_recording(tmp_path / "run.csv", simulated_recordings(Wearer(), poses=[(0.3, 1.3)]).training[0])
        arguments.append(f"replay:={tmp_path / 'run.csv'}")
    launch = ["ros2", "launch", "myoexo_ros", f"{name}.launch.py", *arguments]
    with sourced(install, *launch) as process, client_of(namespace) as client:
        news = "not ready: no usable joint state" if name == "hardware" else "ready: the arm can be enabled"
        assert any(f"[myoexo]: {news}" in line for line in process.stdout)
        if name == "hardware":
            assert any("[WARNING] [myoexo]: WARNING NO WATCHDOG" in line for line in process.stdout)
        children = psutil.Process(process.pid).children()
        expected = {*CONTROL_NODES, "calibration", "tablet"} - ({"exo_sim"} if name == "hardware" else set())
        assert {word for child in children for word in child.cmdline() if word in NODES} == expected
        if name != "hardware":
            client.enable()
            wait_for_movement(client)
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=HUNG)
        assert not any(child.is_running() for child in children)


@needs_launch
def test_ros2_launch_starts_no_simulator_beside_a_robot(install):
    from myoexo_ros import topics

    namespace = new_namespace()
    launch = f"ros2 launch myoexo_ros sim.launch.py profile:={wearer_profile()} namespace:={namespace}"
    with client_of(namespace) as robot:
        robot.node.create_publisher(topics.JOINT_STATES.type, topics.JOINT_STATES.name, 1)
        with sourced(install, *launch.split()) as process:
            output = process.communicate(timeout=HUNG)[0]
    assert process.returncode != 0
    assert f"a robot already publishes /{namespace}/joint_states" in output
    assert "[myoexo]" not in output and "Tablet:" not in output
