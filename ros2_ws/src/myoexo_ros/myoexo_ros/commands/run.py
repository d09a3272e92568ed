"""`myoexo run`: the graph against a robot that ros2_control drives, or without any."""

import argparse

from myoexo_ros.commands.options import add_graph_arguments, require_ros


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    require_ros("run")
    from myoexo_ros.bringup.options import config_from_options
    from myoexo_ros.commands.console import supervise

    return supervise(config_from_options(vars(arguments), arguments.set, simulated=False))
