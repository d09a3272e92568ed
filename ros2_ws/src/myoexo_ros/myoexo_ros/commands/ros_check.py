"""The parts of `myoexo doctor` that need ROS 2. Run as a module, it sends itself a message."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from rclpy.utilities import get_rmw_implementation_identifier
from std_msgs.msg import String

from myoexo.devices.drivers.topic import TopicDevice
from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.interfaces.listeners import robot_reads_count
from myoexo_ros.interfaces.messages import push_driver_message
from myoexo_ros.realtime.transport import loopback_profile


@contextmanager
def driver_feed(config: Config, device: TopicDevice) -> Iterator[Callable[[float], None]]:
    """Yields a function that passes the driver's messages to `device` for so many seconds."""
    with Client(config) as client:
        client.subscribe(topics.DRIVER_EMG, partial(push_driver_message, device))
        yield client.spin


def finds_watchdog(config: Config, patience: float) -> bool:
    """Whether a robot is seen to listen to the watchdog's count within so many seconds."""
    with Client(config) as client, suppress(TimeoutError):
        return client.wait_for(lambda: robot_reads_count(client.node), timeout=patience)
    return False


def main() -> None:
    echo = topics.latched(f"myoexo/doctor_{os.getpid()}", String)
    with Client(timeout=30) as client:
        received = client.collect(echo)
        client.publisher(echo).publish(String())
        client.wait_for(lambda: received, "its own message")
    domain = os.environ.get("ROS_DOMAIN_ID") or 0
    rmw = get_rmw_implementation_identifier()
    print(f"a message went through {rmw}, domain {domain}; the loopback profile is {loopback_profile()}")


if __name__ == "__main__":
    main()
