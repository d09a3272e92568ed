"""`myoexo sim`: the graph against the PyBullet exoskeleton and its simulated wearer, or a simulated wrist."""

import argparse

from myoexo.errors import MyoexoError
from myoexo_ros.commands.options import add_graph_arguments, add_method_argument, require_ros


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_arguments(parser)
    add_method_argument(parser, default=None)  # so that it overrides no --config
    parser.add_argument("--replay", metavar="FILE", help="a recording's EMG, in place of the wearer's")
    parser.add_argument("--gui", action="store_true", default=None, help="show PyBullet's window")
    parser.add_argument("--enable", action="store_true", help="enable the arm once, as soon as it is ready")


def run(arguments: argparse.Namespace) -> int:
    require_ros("sim")
    from myoexo_ros.bringup.options import config_from_options
    from myoexo_ros.commands.console import supervise
    from myoexo_ros.config import has_robot

    config = config_from_options(vars(arguments), arguments.set, simulated=True)
    if arguments.enable and not has_robot(config):
        raise MyoexoError("--enable needs a robot; leave it out with --robot none")
    return supervise(config, enable=arguments.enable)
