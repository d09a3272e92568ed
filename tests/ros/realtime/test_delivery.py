"""A script's last message, such as an emergency stop, and the response to a new caller must arrive."""

import subprocess
import sys
import warnings

import pytest

pytest.importorskip("rclpy")
from std_msgs.msg import String
from std_srvs.srv import Trigger
from support.graph import HUNG, new_namespace

from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.realtime.delivery import Responses

pytestmark = pytest.mark.graph

DROPPED = "failed to send response (timeout): client will not receive response"  # as rclpy 7 words it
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


def test_a_dropped_response_is_resent_and_its_request_is_carried_out_once(client):
    requests = []

    def stop(request, response):
        requests.append(request)
        return Trigger.Response(success=True, message="stopped")

    service = client.node.create_service(Trigger, "myoexo/stop", stop)

    def drop_once(*_):
        del service.send_response
        warnings.warn(DROPPED, RuntimeWarning, stacklevel=1)

    service.send_response = drop_once
    assert client.call("stop") == (True, "stopped")
    assert len(requests) == 1


@pytest.mark.parametrize(("discovered", "expected"), [(0, [0]), (2.5, [0, 1, 3]), (99, [0, 1, 3, 7, 15])])
def test_resending_ends_when_the_caller_is_discovered_or_else_with_one_warning(discovered, expected, recwarn):
    responses, tries, now = Responses(), [], 0

    def respond():
        tries.append(now)
        if now < discovered:
            warnings.warn(DROPPED, RuntimeWarning, stacklevel=1)

    responses.send(now, respond)
    for now in range(60):
        responses.resend_due(now)
    assert (tries, len(recwarn)) == (expected, int(discovered == 99))
