"""The steps of `myoexo demo`."""

import os
from pathlib import Path

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import Evaluation, evaluate
from myoexo.cli.common.terminal import progress_bar
from myoexo.errors import MyoexoError
from myoexo.reports.page import Report
from myoexo.reports.reaching import add_reaching, reaching_summary
from myoexo.sim.reaching_log import ReachingLog
from myoexo.sim.reaching_targets import TARGET_TIME
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer
from myoexo_ros.client import Client
from myoexo_ros.clock import now
from myoexo_ros.commands.reaching_watch import ReachingWatch
from myoexo_ros.config import Config
from myoexo_ros.graph import describe
from myoexo_ros.preparation import prepared
from myoexo_ros.process import BAD_SETTINGS
from myoexo_ros.registry import CONTROL_NODES
from myoexo_ros.rivals import rival
from myoexo_ros.robot import robot_of
from myoexo_ros.runner import Runner

# Nobody is in this robot, and a busy laptop can stall a process for longer than the usual 0.1 s.
PATIENCE = 0.5  # s
START_TIMEOUT = 60.0  # s
MOST_FAULTS = 3


def run_demo(folder: Path, targets: int, seed: int, gui: bool) -> int:
    config = Config().with_values(
        {
            "profile": str(folder / "profile.json"),
            "graph.simulated": True,
            "graph.rate": 100.0,  # at 200 Hz the nodes can fill two slow cores
            "graph.nodes": CONTROL_NODES,
            "sim.wearer.seed": seed,
            "sim.gui": gui,
            "sim.patience": 0.6 * PATIENCE,
            **dict.fromkeys(("controller.stale_after", "admittance.timeout", "emg.max_age"), PATIENCE),
        }
    )
    print("1/4 Calibrating a simulated wearer", flush=True)
    with Client(config) as neighbourhood:
        evaluation = _calibrate(config)
        if rival(neighbourhood):  # keep clear of a robot that is running
            config = config.with_values({"graph.namespace": f"demo_{os.getpid()}"})
    config = prepared(config)
    try:
        log, faults, rate = _reach(config, targets)
    except TimeoutError as error:
        raise MyoexoError(f"the ROS 2 graph did not run: {error}; try 'myoexo doctor'") from None

    print("4/4 Writing the report", flush=True)
    scores = ", ".join(f"{name.removeprefix('torque_')} {s.r2:.2f}" for name, s in evaluation.scores.items())
    lines = [
        f"Calibration, R² on held-out trials: {scores}",
        f"ROS 2 graph: {len(CONTROL_NODES)} processes, {rate:.0f} commands a second, {len(faults)} faults",
        *(f"Fault, then reset: {cause}" for cause in faults),
    ]
    report = Report("myoexo demo")
    report.paragraph(
        f"A simulated wearer (seed {seed}) was calibrated by the linear method, then steered the simulated "
        f"exoskeleton by EMG alone, over ROS 2 in real time. Inputs counted as stale after {PATIENCE:g} s."
    )
    for line in lines:
        report.paragraph(line)
    add_reaching(report, log, robot_of(config))
    report.write(folder / "report.html")
    print("", *lines, *reaching_summary(log), f"Report: {folder / 'report.html'}", sep="\n")
    return 1 if log.fault else 0


def _calibrate(config: Config) -> Evaluation:
    wearer = Wearer(config.sim.wearer)
    with progress_bar("five poses, four directions") as progress:
        recordings = simulated_recordings(wearer, progress=progress)
    options = CalibrationOptions(model="arm", method="linear", body=wearer.body)
    profile = calibrate(recordings.training, options, mvc=[recordings.mvc])
    profile.save(config.profile)
    return evaluate(profile, recordings.validation)


def _reach(config: Config, targets: int) -> tuple[ReachingLog, list[str], float]:
    """The log, the faults that were reset, and the gate's mean rate."""
    print("2/4 Starting the ROS 2 nodes", flush=True)
    with Runner(describe(config)) as runner, Client(config, START_TIMEOUT) as client:

        def nodes_are_up() -> bool:
            for name, status in runner.newly_ended().items():
                if name in CONTROL_NODES or status == BAD_SETTINGS:
                    raise MyoexoError(f"the {name} node ended before the demo did")
            return True

        client.wait_for(lambda: nodes_are_up() and client.state in ("holding", "fault"), "the robot to hold")
        watch = ReachingWatch(client, robot_of(config))
        _resume(client)
        print(f"3/4 Reaching for {targets} targets ({targets * TARGET_TIME:.0f} s)", flush=True)
        start, duration = now(), targets * TARGET_TIME
        faults: list[str] = []
        first_tick = int(client.diagnostics["myoexo/gate"].values["ticks"])
        with progress_bar("reaching") as progress:
            while (elapsed := now() - start) < duration and len(faults) <= MOST_FAULTS:
                progress(elapsed / duration)
                client.spin(min(0.2, duration - elapsed))
                if nodes_are_up() and client.state == "fault":
                    faults.append(client.status.cause)
                    _resume(client)
        end = now()
        client.call("disable")
        client.spin(0.1)
        rate = (int(client.diagnostics["myoexo/gate"].values["ticks"]) - first_tick) / (end - start)
    return watch.log(start, end, faults.pop() if len(faults) > MOST_FAULTS else ""), faults, rate


def _resume(client: Client) -> None:
    def is_enabled() -> bool:
        client.spin(0.1)
        return client.call("reset").success and client.call("enable").success

    client.wait_for(is_enabled, "the arm to be enabled")
    client.spin(0.05)
