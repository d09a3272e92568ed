"""The steps of `myoexo demo`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.scores import Evaluation, evaluate
from myoexo.cli.common.terminal import progress_bar
from myoexo.errors import MyoexoError
from myoexo.reports.page import Report
from myoexo.reports.reaching import add_reaching, reaching_summary
from myoexo.robot.model import RobotModel
from myoexo.sim.reaching import LOG_PERIOD
from myoexo.sim.reaching_log import ReachingLog
from myoexo.sim.reaching_targets import SAGITTAL, TARGET_TIME
from myoexo.sim.recordings import simulated_calibration
from myoexo.sim.wearer import Wearer
from myoexo_ros import topics
from myoexo_ros.bringup.conflicts import find_conflict
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.process import BAD_SETTINGS
from myoexo_ros.bringup.registry import CONTROL_NODES
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.interfaces.messages import limb_values, seconds
from myoexo_ros.loaders import robot_of

START_TIMEOUT = 60.0  # s


def run_demo(folder: Path, targets: int, seed: int, gui: bool, method: str = "motion") -> int:
    config = Config().with_values(
        {
            "profile": str(folder / "profile.json"),
            "graph.simulated": True,
            # A busy laptop then slows the run, and no input goes stale.
            "graph.use_sim_time": True,
            "graph.clock_topic": "myoexo/sim/clock",
            "graph.nodes": CONTROL_NODES,
            "sim.wearer.seed": seed,
            "sim.gui": gui,
        }
    )
    print("1/4 Calibrating a simulated wearer", flush=True)
    with Client(config) as neighbourhood:
        evaluation = _calibrate(config, method)
        if find_conflict(neighbourhood):  # keep clear of a robot that is running
            config = config.with_values({"graph.namespace": f"demo_{os.getpid()}"})
    config = preflight(config)
    try:
        log = _reach(config, targets)
    except TimeoutError as error:
        raise MyoexoError(f"the ROS 2 graph did not run: {error}; try 'myoexo doctor'") from None

    print("4/4 Writing the report", flush=True)
    scores = ", ".join(f"{name.removeprefix('torque_')} {s.r2:.2f}" for name, s in evaluation.scores.items())
    lines = [
        f"Calibration, R² on held-out data: {scores}",
        f"ROS 2 graph: {len(CONTROL_NODES)} processes, {config.graph.rate:g} Hz on a simulated clock",
    ]
    report = Report("myoexo demo")
    report.paragraph(
        f"A simulated wearer (seed {seed}) was calibrated by the {method} method, then steered the "
        "simulated exoskeleton by EMG alone, over ROS 2, with the safety gate's default limits."
    )
    for line in lines:
        report.paragraph(line)
    add_reaching(report, log, robot_of(config))
    report.write(folder / "report.html")
    print("", *lines, *reaching_summary(log), f"Report: {folder / 'report.html'}", sep="\n")
    return 1 if log.fault else 0


def _calibrate(config: Config, method: str) -> Evaluation:
    wearer, is_moving = Wearer(config.sim.wearer), method == "motion"
    with progress_bar("moving through the range" if is_moving else "five poses, four directions") as progress:
        profile, validation = simulated_calibration(wearer, method, progress)
    profile.save(config.profile)
    return evaluate(profile, validation)


def _reach(config: Config, targets: int) -> ReachingLog:
    print("2/4 Starting the ROS 2 nodes", flush=True)
    with Runner(describe(config)) as runner, Client(config, START_TIMEOUT) as client:

        def nodes_are_up() -> bool:
            for name, status in runner.newly_ended().items():
                if name in CONTROL_NODES or status == BAD_SETTINGS:
                    raise MyoexoError(f"the {name} node ended before the demo did")
            return True

        collected = _ReachingTopics(client, robot_of(config))
        clock = client.collect(replace(topics.SIM_CLOCK, name=config.graph.clock_topic))
        client.wait_for(lambda: nodes_are_up() and clock and _is_ready(client), "the graph to be ready")
        client.enable()
        start, duration = seconds(clock[-1].clock), targets * TARGET_TIME
        print(f"3/4 Reaching for {targets} targets ({duration:.0f} s)", flush=True)
        with progress_bar("reaching") as progress:
            while (elapsed := seconds(clock[-1].clock) - start) < duration and client.state == "active":
                progress(elapsed / duration)
                nodes_are_up()
                client.spin(0.05)
        client.call("disable")
        return collected.log(start, start + min(max(elapsed, 2 * LOG_PERIOD), duration), client.status.cause)


def _is_ready(client: Client) -> bool:
    """Until the clock waits for every node, a stall can still be a fault."""
    simulator = client.diagnostics.get("myoexo/sim")
    if not (simulator and {"exo_sim", *simulator.values["lockstep"].split()} >= set(CONTROL_NODES)):
        return False
    if client.state == "fault":
        client.call("reset")
    return client.status.ready


class _ReachingTopics:
    """Collects, from now on, what a reaching log is made of."""

    def __init__(self, client: Client, robot: RobotModel) -> None:
        self._robot = robot
        self._excitations = client.collect(topics.EXCITATION)
        self._torques = client.collect(topics.TORQUE)
        self._joints = client.collect(topics.JOINT_STATES)
        self._wrenches = client.collect(topics.WRENCH)
        self._targets = client.collect(topics.SIM_TARGET)

    def log(self, start: float, end: float, fault: str = "") -> ReachingLog:
        robot, time = self._robot, np.arange(start, end, LOG_PERIOD)
        poses = _table(self._joints, time, lambda joints: robot.ordered(joints.name, joints.position))
        readings = _table(self._wrenches, time, lambda m: [getattr(m.wrench.force, axis) for axis in "xyz"])
        forces = np.array([robot.force_from_sensor(*each) for each in zip(poses, readings, strict=True)])
        return ReachingLog(
            time=time - start,
            channels=tuple(self._excitations[0].name),
            excitation=_table(self._excitations, time, lambda message: message.effort),
            angles=np.array([robot.limb_angles(q) for q in poses]),
            predicted=_table(self._torques, time, lambda message: limb_values(message, "effort")),
            measured=np.array([robot.limb_torque(*each) for each in zip(poses, forces, strict=True)]),
            hand=np.array([robot.handle_position(q)[SAGITTAL] for q in poses]),
            target=_table(self._targets, time, lambda message: (message.point.x, message.point.z)),
            force=forces[:, SAGITTAL],
            fault=fault,
        )


def _table(messages: list[Any], time: FloatArray, unpack: Any) -> FloatArray:
    """A row for each time, from the last message before it."""
    stamps = np.maximum.accumulate([seconds(message.header.stamp) for message in messages])
    newest = np.maximum(np.searchsorted(stamps, time, side="right") - 1, 0)
    return np.array([unpack(messages[index]) for index in newest], dtype=float)
