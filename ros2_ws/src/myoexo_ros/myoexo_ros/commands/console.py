"""The terminal of a running graph: it tells what happens, takes one-letter commands, and ends the nodes."""

import os
import select
import shlex
import sys

from rclpy.utilities import get_rmw_implementation_identifier

from myoexo.cli.common.terminal import progress_bar
from myoexo_ros.bringup.conflicts import known_conflict, listening_client, listening_left, refuse_conflicts
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.news import news_of
from myoexo_ros.bringup.permit import Permit
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.process import BAD_SETTINGS, Signals
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config, does_without_emg, has_robot
from myoexo_ros.realtime.transport import node_environment

KEYS = {"e": "enable", "d": "disable", "l": "lower", "r": "reset"}
HELP = (
    "Type e to enable, d to disable, l to lower the arm or r to reset, then Enter. "
    "Enter alone stops the arm. Ctrl-C ends."
)
WITHOUT_ROBOT = "There is no robot and no gate: this graph commands nothing. Ctrl-C ends."


def supervise(config: Config, *, enable: bool = False) -> int:
    """Check and run the graph until a signal comes or no node is left. Returns the exit status."""
    # Enter's Stop is then resent as promptly as a node's.
    os.environ.update(node_environment(config, get_rmw_implementation_identifier()))
    with listening_client(config, timeout=1.0) as client:
        # The client listens for a rival graph while the settings are checked and the nodes load.
        config = client.config = _checked(config)
        signals, permit = Signals(), Permit()
        with Runner(describe(config, permit)) as runner:
            while listening_left(client) and not (signals.received or known_conflict(client)):
                client.spin(0.05)
            if signals.received:
                return 0
            refuse_conflicts(client)
            permit.grant()
            print(f"Starting {', '.join(runner.processes)}.", flush=True)
            if does_without_emg(config):
                print("No EMG source is named, so only the input force can move the arm.", flush=True)
            if not has_robot(config):
                print(WITHOUT_ROBOT, flush=True)
            elif _has_keyboard():
                print(HELP, flush=True)
            status = _attend(runner, client, signals, enable)
    if "recorder" in runner.processes and status != BAD_SETTINGS:
        print(f"To plot the run: myoexo report {shlex.quote(config.recorder.directory)}")
    return status


def _checked(config: Config) -> Config:
    if config.profile or not config.graph.simulated:
        return preflight(config)
    with progress_bar("calibrating the simulated wearer") as progress:
        return preflight(config, progress)


def _attend(runner: Runner, client: Client, signals: Signals, enable: bool) -> int:
    news, takes_keys = news_of(client), has_robot(client.config)
    while not signals.received and runner.alive:
        client.spin(0.05)
        gate = client.status
        for line in news():
            print(line, flush=True)
        if enable and gate.ready:
            enable = not _ask(client, "enable")
        enable &= gate.state in ("", "starting", "holding")
        is_typed = takes_keys and _has_keyboard() and select.select([sys.stdin], [], [], 0)[0]
        if is_typed and (line := sys.stdin.readline()):
            _ask(client, KEYS.get(line.strip().lower(), "stop"))
        for name, code in ({} if signals.received else runner.newly_ended()).items():
            if code == BAD_SETTINGS:  # it has said why
                return code
            how = f"died of signal {-code}" if code < 0 else f"ended with status {code}"
            print(f"myoexo: {name} {how}; any other nodes stay up until Ctrl-C", file=sys.stderr, flush=True)
    if signals.received:
        return 0
    return BAD_SETTINGS if BAD_SETTINGS in runner.newly_ended().values() else 1


def _has_keyboard() -> bool:
    """A job in the background is suspended if it reads the terminal, and the arm's control with it."""
    try:
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    except (OSError, ValueError, AttributeError):
        return False


def _ask(client: Client, service: str) -> bool:
    try:
        success, message = client.call(service)
    except TimeoutError as error:
        success, message = False, str(error)
    if not success:
        print(f"{service} failed: {message}", file=sys.stderr, flush=True)
    return success
