"""The parts of `myoexo doctor` that need ROS 2. Run as a module, it sends itself a message."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rclpy.utilities import get_rmw_implementation_identifier
from std_msgs.msg import String

from myoexo.devices.drivers.topic import TopicDevice
from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.config import Config


@contextmanager
def driver_feed(config: Config, device: TopicDevice) -> Iterator[Callable[[float], None]]:
    """Yields a function that passes the driver's messages to `device` for so many seconds."""

    def push(message: Any) -> None:
        layout = message.layout
        device.push(message.data, [(dim.label, dim.size) for dim in layout.dim], layout.data_offset)

    with Client(config) as client:
        client.subscribe(topics.DRIVER_EMG, push)
        yield client.spin


def main() -> None:
    echo = topics.latched(f"myoexo/doctor_{os.getpid()}", String)
    with Client(timeout=10) as client:
        received = client.collect(echo)
        client.publisher(echo).publish(String())
        client.wait_for(lambda: received, "its own message")
    domain = os.environ.get("ROS_DOMAIN_ID") or 0
    print(f"a message went through {get_rmw_implementation_identifier()}, domain {domain}")


if __name__ == "__main__":
    main()
