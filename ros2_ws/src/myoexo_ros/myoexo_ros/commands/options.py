"""The options that `myoexo sim`, `run` and `demo` share."""

import argparse

from myoexo.errors import import_optional

_ROS_MODULES = ("rclpy", "std_msgs", "std_srvs", "sensor_msgs", "geometry_msgs", "diagnostic_msgs")


def add_graph_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--profile", metavar="PROFILE.json", help="from 'myoexo calibrate' or the tablet")
    add("--config", metavar="FILE.yaml", help="any settings of docs/reference/settings.md")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="one setting: admittance.gain=1.2")
    add("--source", metavar="KIND", help="of the EMG: lsl, brainflow, trigno or topic")
    add("--robot", metavar="NAME|FILE.yaml", help="default: exoskeleton; none gives the estimates alone")
    add("--record", metavar="DIR", help="write the run as a rosbag2")
    add("--ui-port", metavar="N", help="the tablet's port; default: a free one")
    add("--rate", metavar="HZ", help="of the control loop; default: 200")
    add("--fused", action="store_true", default=None, help="estimator, admittance and gate in one node")
    add("--use-sim-time", action="store_true", default=None, help="follow /clock; never with a real robot")
    add("--nodes", metavar="NAME,...", help="start only these, as on one of two machines")
    add("--namespace", metavar="NAME", help="for every node, topic and service")
    add("--discovery", metavar="RANGE", help="localhost (default), or subnet to let other machines in")


def add_method_argument(parser: argparse.ArgumentParser, default: str | None) -> None:
    about = "to calibrate the simulated wearer by; default: motion. The others use the paper's fixed poses"
    parser.add_argument(
        "--method", choices=("motion", "linear", "genetic", "refined"), default=default, help=about
    )


def require_ros(command: str) -> None:
    for module in _ROS_MODULES:
        import_optional(module, "ros", f"'myoexo {command}' runs on ROS 2 and")
