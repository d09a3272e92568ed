"""The gate alone, with this process as its robot and its clock. A real robot must never run on /clock."""

import itertools
import math
import time
from contextlib import contextmanager
from dataclasses import replace

import psutil
import pytest

pytest.importorskip("rclpy")
import rclpy
from diagnostic_msgs.msg import KeyValue
from geometry_msgs.msg import WrenchStamped
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from support.graph import HUNG, running_graph

from myoexo.cli.main import main
from myoexo.robot.model import load_robot
from myoexo_ros import topics
from myoexo_ros.commands.ros_check import finds_watchdog
from myoexo_ros.interfaces.messages import seconds, set_stamp
from myoexo_ros.interfaces.robot_warnings import NO_WATCHDOG
from myoexo_ros.interfaces.status import Status
from myoexo_ros.realtime.lockstep import RELEASED

pytestmark = pytest.mark.graph


class Robot:
    def __init__(self, graph):
        self.graph, self.client = graph, graph.client
        model = load_robot("exoskeleton")
        self._state = JointState(name=model.joints, position=model.configuration((0.3, 1.2)).tolist())
        self._joints = self.client.publisher(topics.JOINT_STATES)
        clock = replace(topics.SIM_CLOCK, name="clock")
        self._clocks = self.client.node.create_publisher(clock.type, clock.name, clock.offered)
        self._wrenches = self.client.publisher(topics.WRENCH)
        self._steps = itertools.count(1000)
        self.time = 0.0

    def advance(self):
        self.time = next(self._steps) * 0.01
        self.show(self.time)
        return self.time

    def show(self, time):
        clock = Clock()
        set_stamp(clock.clock, time)
        self._clocks.publish(clock)

    def report(self, stamp):
        self.report_joints(stamp)
        self.report_force(0.0, 0.0)

    def report_joints(self, stamp):
        set_stamp(self._state.header.stamp, stamp)
        self._joints.publish(self._state)

    def report_force(self, stamp, force):
        wrench = WrenchStamped()
        set_stamp(wrench.header.stamp, stamp)
        wrench.wrench.force.x = force
        self._wrenches.publish(wrench)

    def run(self, each_tick, until):
        self.client.wait_for(lambda: each_tick() or self.client.spin(0.01) or until())


@contextmanager
def robot_with_a_gate(**values):
    values = {"graph.simulated": False, **{f"graph.{name}": value for name, value in values.items()}}
    with running_graph(values, ["position_controller"], calibrated=False) as graph:
        yield Robot(graph)


def test_a_real_robot_gets_no_command_without_a_clock_or_beside_somebody_elses():
    with robot_with_a_gate() as robot:
        client, heard = robot.client, itertools.count()
        commands = client.collect(topics.EFFORT_COMMANDS)
        robot.run(lambda: robot.report(time.time()), lambda: client.state and next(heard) > 100)
        assert client.state == "starting" and "no simulated clock" in client.status.not_ready
        assert "without use_sim_time" in client.call("enable").message

        robot.run(lambda: robot.advance() and robot.report(time.time()), lambda: client.state == "fault")
        assert "does not stamp by the simulated clock" in client.status.cause
        assert not client.call("reset").success
        assert commands == []


def test_a_pause_or_a_reset_stops_the_arm_and_a_robot_that_runs_on_is_held_in_real_time():
    with robot_with_a_gate() as robot:
        client = robot.client
        commands = client.collect(topics.EFFORT_COMMANDS)

        def simulate():
            robot.report(robot.advance())

        def hold():
            robot.run(
                simulate, lambda: client.call("reset").success and client.state == "holding" and commands
            )

        hold()
        client.wait_for(lambda: "stands still" in client.status.not_ready, "the pause to show")
        assert client.state == "holding"
        assert "stands still" in client.call("begin_calibration").message

        def stop_the_clock_in_a_calibration():
            hold()
            robot.run(simulate, lambda: client.call("begin_calibration").success or client.state == "fault")
            client.wait_for_state("fault")
            return "stands still" in client.status.cause  # unless a stall of the host came first

        client.wait_for(stop_the_clock_in_a_calibration, "a pause to stop an arm that may move")

        hold()
        robot.run(lambda: robot.show(1.0), lambda: client.state == "fault")
        assert "set back" in client.status.cause

        hold()
        robot.run(lambda: robot.report(robot.time), lambda: client.state == "fault")
        assert "runs on while the simulated clock stands" in client.status.cause
        commands.clear()
        robot.run(lambda: robot.report(robot.time), lambda: len(commands) > 20)
        assert "without use_sim_time" in client.call("reset").message


def test_the_handles_torque_comes_only_of_sound_and_fresh_readings():
    with robot_with_a_gate() as robot:
        client, model = robot.client, load_robot("exoskeleton")
        torques, choices = client.collect(topics.HANDLE_TORQUE), client.publisher(topics.CHOSEN_INPUT)

        def push():
            robot.report_joints(now := robot.advance())
            robot.report_force(now, 10.0)

        def silences(each_tick):
            """Once what was good has gone stale, and has arrived."""
            start = robot.time
            robot.run(lambda: each_tick(robot.advance()), lambda: robot.time > start + 0.6)
            return all(seconds(each.header.stamp) < start + 0.45 for each in torques)

        assert silences(robot.report) and not torques, "with emg"
        choices.publish(String(data="force"))
        # The sensor's x is at right angles to the forearm, towards flexion.
        levers = model.handle_distance + model.upper_arm * math.cos(1.2), model.handle_distance
        flexing = pytest.approx([10 * lever for lever in levers], rel=0.01)
        robot.run(push, lambda: torques and list(torques[-1].effort) == flexing)
        assert list(torques[-1].position) == pytest.approx([0.3, 1.2])

        frozen = robot.time
        assert silences(lambda now: robot.report_joints(now) or robot.report_force(frozen, 0.0))
        assert silences(lambda now: robot.report_joints(now) or robot.report_force(now, math.nan))
        assert not silences(robot.report)
        assert silences(lambda now: robot.report_force(now, 0.0))


def test_a_gate_that_is_told_to_end_says_so_asks_for_the_brakes_and_frees_the_clock():
    with robot_with_a_gate() as robot:
        graph, client = robot.graph, robot.client
        grants = client.collect(topics.SIM_LOCKSTEP)
        counts = client.collect(topics.WATCHDOG)  # no clock runs, so no tick sends one

        def last_words_arrive():
            """A node waits only so long for its readers, and a host may stall them for longer."""
            client.wait_for(lambda: client.state == "starting", "the gate")
            gate = graph.runner.processes["position_controller"]
            grants.clear()
            counts.clear()
            gate.terminate()
            gate.wait()
            client.spin(0.3)
            is_released = RELEASED in [seconds(each.time_ref) for each in grants]
            if "shut down" in client.status.cause and is_released and [list(c.data) for c in counts] == [[0]]:
                return True
            client.status = Status(state="")
            graph.restart("position_controller")

        client.wait_for(last_words_arrive, "the gate's last words")


@pytest.fixture(scope="module")
def on_the_wall_clock():
    with robot_with_a_gate(use_sim_time=False, realtime=False) as robot:
        yield robot


def test_a_robot_whose_clock_is_an_hour_off_is_held_and_its_silence_hints_at_a_published_clock(
    on_the_wall_clock,
):
    robot, client = on_the_wall_clock, on_the_wall_clock.client
    commands = client.collect(topics.EFFORT_COMMANDS)

    def is_held_and_then_missed():
        commands.clear()
        robot.run(
            lambda: robot.report(time.time() - 3600),
            lambda: client.call("reset").success and client.state == "holding" and commands,
        )
        client.wait_for_state("fault")
        return "set use_sim_time" in client.status.advice  # once the gate has discovered the clock

    client.wait_for(is_held_and_then_missed, "the hint")
    assert "stale joint state" in client.status.cause and not client.status.use_sim_time


@contextmanager
def listener(client, name, *subscribed):
    """Another node of this process. It reads nothing."""
    node = rclpy.create_node(name, context=client.node.context, namespace=client.config.graph.namespace)
    for topic in subscribed:
        node.create_subscription(topic.type, topic.name, print, topic.requested)
    try:
        yield
    finally:
        node.destroy_node()


def test_only_a_robot_gets_a_live_count_and_only_its_watchdog_ends_the_warning(capsys):
    with robot_with_a_gate() as robot:
        client = robot.client
        doctor = ["doctor", "--skip-installation", f"--set=graph.namespace={client.config.graph.namespace}"]

        def run(until):
            robot.run(lambda: robot.report(robot.advance()), until)

        def is_held():
            return client.call("reset").success and client.state == "holding"

        with listener(client, "rosbag2_recorder", topics.EFFORT_COMMANDS, topics.WATCHDOG):
            assert main([*doctor, "--wait=1"]) == 0
            assert "warning Watchdog NO WATCHDOG" in " ".join(capsys.readouterr().out.split())
            client.wait_for(lambda: client.state, "the gate")
            assert client.status.warnings == (NO_WATCHDOG,)
            with listener(client, "watchdog_controller", topics.WATCHDOG):
                client.wait_for(lambda: not client.status.warnings, "the warning to end")
                assert finds_watchdog(client.config, HUNG)
            client.wait_for(lambda: client.status.warnings == (NO_WATCHDOG,), "the warning to return")

            counts = client.collect(topics.WATCHDOG)
            run(lambda: is_held() and len(counts) > 10)
            assert "no robot listens" in client.call("lower").message
            assert {tuple(count.data) for count in counts} == {(0,)}
            with listener(client, "effort_controller", topics.EFFORT_COMMANDS):
                run(lambda: is_held() and counts[-1].data[0] > counts[-2].data[0] > 0)
            run(lambda: is_held() and counts[-1].data[0] == 0)


def test_a_publisher_of_an_incompatible_quality_does_not_set_the_gate_spinning(on_the_wall_clock):
    """At real-time priority, a gate that its QoS event woke without end would starve the other nodes."""
    client = on_the_wall_clock.client
    gate = psutil.Process(on_the_wall_clock.graph.runner.processes["position_controller"].pid)
    client.node.create_publisher(KeyValue, topics.HEARTBEAT.name, qos_profile_sensor_data)
    client.spin(0.5)
    gate.cpu_percent()
    client.spin(1.0)
    assert gate.cpu_percent() < 70


@pytest.mark.parametrize("first", ["joint states", "commands"])
def test_a_simulation_falls_silent_for_good_when_a_robot_appears_beside_it(first):
    with running_graph({}, ["exo_sim", "position_controller"], calibrated=False) as graph:
        client, joints = graph.client, topics.JOINT_STATES
        client.wait_for_state("holding")
        if first == "commands":
            commands = client.collect(topics.EFFORT_COMMANDS)
            client.wait_for(lambda: commands, "commands for a mere listener")
        publisher = client.publisher(joints)
        if first == "joint states":
            graph.run_for(1.0)
            assert client.state == "holding", "a mere publisher is no robot"
            commands = client.collect(topics.EFFORT_COMMANDS)
        client.wait_for_state("fault")
        assert "a robot has appeared" in client.status.cause
        client.node.destroy_publisher(publisher)
        graph.run_for(0.5)
        if first == "joint states":
            assert len(commands) <= 1  # one can leave between the look and the sending
        commands.clear()
        counts = client.collect(topics.WATCHDOG)
        client.call("reset")
        graph.run_for(1.0)
        assert (client.state, commands, counts) == ("fault", [], [])


def test_a_simulations_gate_without_its_simulator_takes_no_other_robot():
    with running_graph({}, ["position_controller"], calibrated=False) as graph:
        robot = Robot(graph)
        commands = robot.client.collect(topics.EFFORT_COMMANDS)
        robot.run(
            lambda: robot.show(robot.advance()), lambda: "a robot has appeared" in robot.client.status.cause
        )
        ticks = itertools.count()
        robot.run(lambda: robot.report(robot.advance()), lambda: next(ticks) > 50)
        assert commands == []
