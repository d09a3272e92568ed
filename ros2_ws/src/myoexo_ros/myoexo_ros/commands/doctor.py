"""`myoexo doctor`: check the installation, a configuration and an EMG source. It moves nothing."""

import argparse
import contextlib
import gc
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from myoexo.cli.common.installation_checks import installation_findings, try_python
from myoexo.devices.channel_selection import unlabelled_inputs
from myoexo.devices.diagnostics import Finding, judge_source, list_sensors, listen
from myoexo.devices.drivers.replay import ReplayDevice
from myoexo.devices.drivers.topic import TopicDevice
from myoexo.devices.drivers.trigno import TrignoDevice
from myoexo.errors import MyoexoError

if TYPE_CHECKING:
    from myoexo.robot.description import RobotDescription
    from myoexo_ros.config import Config

ROS_MEND = "pip install 'myoexo[ros]', or source ROS 2 Jazzy; only sim, run and demo need it"
WATCHDOG = "Watchdog"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--source", metavar="KIND", help="listen to this EMG source: lsl, brainflow, trigno or topic")
    add("--replay", metavar="FILE", help="listen to a recording instead")
    add("--config", metavar="FILE.yaml", help="check these settings, and the source that they name")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="one setting: emg.unit=uV")
    add("--profile", metavar="PROFILE.json", help="check it, and listen to its channels")
    add("--seconds", type=float, default=3.0, help="how long to listen (default: 3)")
    add("--wait", type=float, default=10.0, metavar="SECONDS", help="for the first samples (default: 10)")
    add("--skip-installation", action="store_true", help="check only the settings and the source")


def run(arguments: argparse.Namespace) -> int:
    """Exit status 1 if a check fails."""
    if not (0.5 <= arguments.seconds <= 600 and 0.5 <= arguments.wait <= 600):
        raise MyoexoError("--seconds and --wait must be between 0.5 and 600")
    failures, lacks_watchdog = 0, False
    for level, subject, text, mend in _findings(arguments):
        failures += level == "FAILED"
        lacks_watchdog |= (level, subject) == ("warning", WATCHDOG)
        lines = [f"{level:8}{subject:19} {text}", *([f"{'':28}to mend: {mend}"] if mend else [])]
        for line in lines:  # names from a stream must not steer the terminal
            print("".join(letter if letter.isprintable() else "?" for letter in line), flush=True)
    print(f"\n{failures} check{'s' * (failures > 1)} failed." if failures else "\nNo check failed.")
    if lacks_watchdog:
        print("WARNING: no watchdog was found. Put nobody in the robot until one is.")
    return int(failures > 0)


def _findings(arguments: argparse.Namespace) -> Iterator[Finding]:
    if not arguments.skip_installation:
        broken = False
        for finding in installation_findings():
            broken |= finding.level == "FAILED"
            yield finding
        yield try_python("ROS 2", ["-m", "myoexo_ros.commands.ros_check"], ROS_MEND)
        if broken:
            return
    from myoexo_ros.bringup.options import config_from_options
    from myoexo_ros.config import has_robot

    config = config_from_options(vars(arguments), arguments.set, simulated=False)
    yield from _robot_findings(config, arguments.wait) if has_robot(config) else _estimate_findings(config)
    if arguments.source or config.emg != type(config.emg)():
        # Who names a source on the command line asks about it.
        is_optional = has_robot(config) and config.admittance.input == "force" and not arguments.source
        for finding in _source_findings(config, arguments.seconds, arguments.wait):
            yield finding._replace(level="warning") if is_optional and finding.level == "FAILED" else finding
    else:
        yield Finding("ok", "EMG source", "none was named; give --source to check one")


def _robot_findings(config: "Config", patience: float) -> Iterator[Finding]:
    from myoexo_ros.interfaces.robot_warnings import NO_FORCE_SENSOR, UNCHECKED
    from myoexo_ros.loaders import refuse_unusable_input, robot_of, usable_profile

    robot = robot_of(config)
    yield Finding("ok", "Robot", f"{config.robot.description}: {', '.join(robot.driven)}")
    if guesses := robot.description.unchecked:
        yield Finding("warning", "Mapping", UNCHECKED, f"check these: {' '.join(guesses)}")
    yield _watchdog_finding(config, robot.description, patience)
    if not robot.description.has_sensor:
        mend = "name its link as sensor_frame in the mapping, or the joints' torque_sensors"
        yield Finding("warning", "Force sensor", NO_FORCE_SENSOR, mend)
    source = config.admittance.input
    try:
        refuse_unusable_input(config, robot)
    except MyoexoError as error:
        yield Finding("FAILED", "Input", *str(error).rsplit("; ", 1))
    else:
        yield Finding("ok", "Input", "force: it needs no profile and no EMG" if source == "force" else source)
    if config.profile:
        usable_profile(config, robot)
        yield Finding("ok", "Profile", config.profile)


def _estimate_findings(config: "Config") -> Iterator[Finding]:
    from myoexo_ros.loaders import output_estimation

    yield Finding("ok", "Robot", "none: the graph only estimates")
    if config.profile:
        output_estimation(config)
        yield Finding("ok", "Profile", config.profile)
    else:
        yield Finding("warning", "Profile", "none, and without a robot a run needs one", "give --profile")


def _watchdog_finding(config: "Config", robot: "RobotDescription", patience: float) -> Finding:
    from myoexo_ros.commands.options import require_ros
    from myoexo_ros.interfaces.robot_warnings import NO_WATCHDOG, WATCHDOG_MEND, needs_watchdog_count

    if config.robot.own_watchdog:
        return Finding("ok", WATCHDOG, "robot.own_watchdog says that the robot has one; that is not checked")
    if not needs_watchdog_count(config, robot):
        return Finding("ok", WATCHDOG, "not checked: the last position command holds the arm")
    try:
        require_ros("doctor")
    except MyoexoError:
        return Finding("warning", WATCHDOG, "UNKNOWN: without ROS 2 the robot cannot be asked", ROS_MEND)
    from myoexo_ros.bringup.conflicts import DISCOVERY_TIME
    from myoexo_ros.commands.ros_check import finds_watchdog

    if finds_watchdog(config, min(patience, DISCOVERY_TIME)):
        return Finding(
            "ok", WATCHDOG, "the robot listens to the count; prove that it brakes (docs/reference/robot.md)"
        )
    return Finding("warning", WATCHDOG, NO_WATCHDOG, f"start the robot first; {WATCHDOG_MEND}")


def _source_findings(config: "Config", seconds: float, patience: float) -> Iterator[Finding]:
    from myoexo_ros.loaders import open_emg

    with contextlib.ExitStack() as cleanup:
        source = cleanup.enter_context(contextlib.closing(open_emg(config)))
        source.longest_gap = config.controller.longest_gap
        device, is_envelope = source.device, False
        wait: Callable[[float], None] = time.sleep
        if isinstance(device, TopicDevice):
            from myoexo_ros.commands.options import require_ros

            require_ros("doctor --source topic")
            from myoexo_ros.commands.ros_check import driver_feed

            wait = cleanup.enter_context(driver_feed(config, device))
        elif isinstance(device, ReplayDevice):
            is_envelope = device.recording.is_envelope
            seconds = min(seconds, len(device.recording) / device.recording.rate)
        gc.freeze()  # a full collection would look like a stall of the device
        cleanup.callback(gc.unfreeze)
        heard = listen(source, seconds, patience, wait)
    yield from judge_source(
        source.channels, heard, config.controller.stale_after, is_envelope, source.longest_gap
    )
    if isinstance(device, TrignoDevice):
        inputs = unlabelled_inputs(config.emg.changed(channels=source.channels))
        yield from _sensor_findings(device, dict(zip(source.channels, inputs, strict=True)))


def _sensor_findings(device: TrignoDevice, inputs: dict[str, str]) -> Iterator[Finding]:
    try:
        yield from list_sensors(device.sensors(), inputs)
    except (OSError, MyoexoError) as error:
        yield Finding("warning", "Trigno sensors", f"unknown: {str(error).partition('; ')[0]}")
