"""The nodes load during the check for a rival graph, and stay out of ROS until it has passed."""

import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest
from support.graph import HUNG, new_namespace, wearer_profile

from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer
from myoexo_ros.config import Config

pytest.importorskip("rclpy")


@contextmanager
def endless_check():
    """A simulation whose check never passes, once its nodes have loaded: the process, they and a client."""
    from myoexo_ros.client import Client

    namespace = new_namespace()
    script = f"from myoexo_ros.bringup import conflicts; conflicts.DISCOVERY_TIME = {10 * HUNG}\n"
    script += "from myoexo.cli.main import main; raise SystemExit(main())"
    words = ["sim", "--profile", wearer_profile(), "--nodes", "exo_sim,position_controller", "--enable"]
    command = [sys.executable, "-c", script, *words, "--namespace", namespace]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process,
        Client(Config().with_values({"graph.namespace": namespace}), HUNG) as client,
    ):
        starter = psutil.Process(process.pid)

        def work_done():
            return [sum(node.cpu_times()[:2]) for node in starter.children()]

        def nodes_are_idle():
            before = work_done()
            client.spin(1.0)
            return client.state or (len(before) == 2 and sum(work_done()) - sum(before) < 0.03)

        try:
            client.wait_for(nodes_are_idle, "the nodes to load")
            yield process, starter.children(), client
        finally:
            process.kill()


@pytest.mark.graph
def test_a_robot_that_is_heard_late_never_meets_a_node():
    from myoexo_ros import topics

    with endless_check() as (process, nodes, robot):
        assert [node.net_connections() for node in nodes] == [[], []]
        robot.node.create_publisher(topics.JOINT_STATES.type, topics.JOINT_STATES.name, 1)
        (line,) = process.communicate(timeout=HUNG)[0].splitlines()
        assert process.returncode == 2 and "a robot already publishes" in line
        assert not any(node.is_running() for node in nodes)
        assert robot.state == ""


@pytest.mark.graph
@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_a_starter_that_ends_during_the_check_lets_no_node_in(ending):
    with endless_check() as (process, _, client):
        getattr(process, ending)()
        assert process.communicate(timeout=HUNG)[0] == ""  # the nodes hold its pipe open until they end
        client.spin(0.2)
        assert client.state == ""


def test_nodes_that_filter_nothing_never_load_the_filters(tmp_path):
    """A second each at the start, and a stall of the gate when its profile is changed."""
    simulated_profile(Wearer(), "motion").save(tmp_path / "motion.json")
    script = """
import sys
import myoexo_ros.nodes.admittance_controller, myoexo_ros.nodes.emg_input
import myoexo_ros.nodes.position_controller.node
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.config import Config
preflight(Config().with_values({"graph.simulated": True, "profile": sys.argv[1]}))
assert "scipy.signal" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script, tmp_path / "motion.json"], check=True)


@pytest.mark.graph
def test_a_starter_whose_nodes_still_wait_is_heard_by_the_next():
    from myoexo_ros.bringup.conflicts import known_conflict, listening_client

    config = Config().with_values({"graph.namespace": new_namespace()})
    with listening_client(config, HUNG) as first:
        first.spin(0.2)
        assert known_conflict(first) == "", "its own claim is no conflict"
        with listening_client(config, HUNG) as second:
            assert "another myoexo" in second.wait_for(lambda: known_conflict(second))
