"""The life of a node's process: `python -m myoexo_ros NAME [--config FILE] [--ros-args ...]`."""

import argparse
import contextlib
import gc
import importlib
import os
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from myoexo.errors import MyoexoError, import_optional
from myoexo_ros.bringup.permit import wait_for_permit
from myoexo_ros.bringup.registry import NODES, PARENT_VARIABLE, SUPERVISORS, WITHOUT_ROBOT
from myoexo_ros.realtime.clock import pause
from myoexo_ros.realtime.priority import raise_priority

BAD_SETTINGS = 2  # exit status
GRACE = 3.0  # s that a node may take to end


class Signals:
    """Notes SIGINT, SIGTERM and SIGHUP for a loop to act on, so that none cuts a tick in half."""

    def __init__(self) -> None:
        self.received = False
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                signal.signal(number, self._note)

    def _note(self, *_: object) -> None:
        self.received = True


class Lifetime:
    """Is over on a signal or the runner's death, and ends the process by force if that takes too long."""

    def __init__(self) -> None:
        self.joined = self.running = False  # the graph; the loop
        self._signals = Signals()
        self._parent = int(os.environ.pop(PARENT_VARIABLE, 0))
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def over(self) -> bool:
        return self._signals.received

    def _watch(self) -> None:
        while not self.over and self._parent in (0, os.getppid()):
            pause(0.2)
        self._signals.received = True
        if not self.joined:
            os._exit(0)
        pause(GRACE)
        os._exit(1)


def main(words: Sequence[str]) -> int:
    lifetime = Lifetime()
    # Before NumPy loads: for matrices this small, BLAS threads only take cores from the control loop.
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = os.environ["MKL_NUM_THREADS"] = "1"
    own = words.index("--ros-args") if "--ros-args" in words else len(words)
    parser = argparse.ArgumentParser(prog="python -m myoexo_ros", description="Run one node of the graph.")
    parser.add_argument("name", choices=NODES)
    parser.add_argument("--config", metavar="FILE.yaml")
    arguments = parser.parse_args(words[:own])
    try:
        _run(arguments.name, arguments.config, list(words[own:]), lifetime)
    except MyoexoError as error:
        print(f"myoexo: {arguments.name}: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1 if lifetime.running else BAD_SETTINGS
    return 0


def main_of_script() -> int:
    """For `ros2 run`, whose executables are named after their nodes."""
    return main([Path(sys.argv[0]).name, *sys.argv[1:]])


def _run(name: str, config_path: str | None, ros_arguments: list[str], lifetime: Lifetime) -> None:
    rclpy = import_optional("rclpy", "ros", "a ROS 2 node")
    from myoexo_ros.config import Config, has_robot
    from myoexo_ros.nodes.common.heartbeat import Heartbeat
    from myoexo_ros.realtime.delivery import deliver_last_messages
    from myoexo_ros.realtime.transport import node_environment

    # A file never turns the simulated clock on: it could be forgotten beside a real robot.
    config = (
        Config.load(config_path).with_values({"graph.use_sim_time": False})
        if config_path
        else Config.inherited()
    )
    os.environ.update(node_environment(config, rclpy.get_rmw_implementation_identifier()))
    classes = NODES if has_robot(config) else NODES | WITHOUT_ROBOT
    module, _, class_name = classes[name].partition(":")
    node_class = getattr(importlib.import_module(module), class_name)
    wait_for_permit()
    lifetime.joined = True
    rclpy.init(args=[name, *ros_arguments], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(rclpy.shutdown)
        node = node_class(name, config)
        cleanup.callback(node.destroy_node)
        cleanup.callback(deliver_last_messages, node)
        cleanup.callback(node.leave_lockstep)
        cleanup.callback(node.close)
        if name in SUPERVISORS and has_robot(config):
            heartbeat = Heartbeat(node, f"the {name} node")
            heartbeat.start()
            cleanup.callback(heartbeat.stop)
        # A full collection would walk every imported module, for tens of milliseconds.
        gc.collect()
        gc.freeze()
        if node.priority and node.config.graph.realtime and not node.uses_sim_time:
            raise_priority(node.priority)
        lifetime.running = True
        while not lifetime.over:
            node.spin_once()
