"""What a script publishes just before it exits, such as an emergency stop, must arrive."""

import subprocess
import sys

import pytest

pytest.importorskip("rclpy")
from std_msgs.msg import String
from support.graph import HUNG, new_namespace

from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.config import Config

pytestmark = pytest.mark.graph

# A short message is lost only now and then. This one overflows the transport's buffers, so parts are resent.
LENGTH = 3_000_000
SCRIPT = f"""
import sys
from std_msgs.msg import String
from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.realtime import delivery

delivery.LONGEST_WAIT = {HUNG}
with Client(Config().with_values({{"graph.namespace": sys.argv[1]}}), {HUNG}) as client:
    client.publisher(topics.events("last_word", String)).publish(String(data="x" * {LENGTH}))
"""


@pytest.fixture
def client():
    with Client(Config().with_values({"graph.namespace": new_namespace()}), HUNG) as client:
        yield client


def test_a_script_that_exits_at_once_is_heard(client):
    heard = client.collect(topics.events("last_word", String))
    subprocess.run([sys.executable, "-c", SCRIPT, client.config.graph.namespace], check=True, timeout=HUNG)
    (message,) = client.wait_for(lambda: heard, "the last word")
    assert len(message.data) == LENGTH


def test_a_client_closes_after_ros_was_shut_down_under_it(client):
    client.node.context.shutdown()
    client.close()
    assert not list(client.node.publishers)
