"""The feedback task in headless Chromium, against the real graph and the simulated wrist."""

import csv
import http.client
import io
from urllib.parse import urlsplit

import pytest
from support.graph import HUNG, running_graph
from support.tablet import Tablet, browser_path, check_screen, downloaded, pairing_address, tablet_page, tap

from myoexo.exercises.centre_out.status import FeedbackStatus

pytestmark = pytest.mark.graph

NAME = "<b>P7</b> ../ü"
TASK = {"participant": NAME, "targets": 1, "repetitions": 1, "wait": 0.1, "rest": 0.3, "flip_x": True}
# The target stays for as long as the test needs it.
LASTING = {"hold": 10, "time_limit": 30, "radial_tolerance": 0.01}


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    values = {"robot.description": "none", "graph.use_sim_time": False, "graph.realtime": False}
    values |= {"controller.heartbeat_timeout": 2.0, "emg.max_age": 1.0}
    values["feedback"] = TASK | LASTING | {"directory": str(tmp_path_factory.mktemp("trials"))}
    with running_graph(
        values, ["wrist_sim", "emg_input", "torque_estimator", "tablet"], calibrated=False
    ) as graph:
        yield graph


def status_of(graph):
    from myoexo_ros import topics

    return FeedbackStatus.model_validate_json(graph.client.newest(topics.FEEDBACK_STATUS).data)


def keep_running(page, until):
    """On the wall clock: start or resume as often as a stalled host makes it necessary."""
    page.wait_for_function(
        f"""() => {{
            if ({until}) return true;
            document.querySelector("#start:not([hidden])")?.click();
        }}""",
        polling=300,
    )


def test_an_experimenter_turns_a_vector_runs_a_block_and_takes_the_trials(graph):
    browser_path()
    from playwright.sync_api import expect

    with tablet_page() as page:
        page.goto(pairing_address(graph))
        expect(page.locator("#outputs")).to_contain_text("N·m")
        expect(page.locator("#wearer")).to_have_text(NAME)
        assert page.locator("#wearer b, #stop").count() == 0
        tap(page, "fcr")
        while not status_of(graph).settings.blocks:  # a request that a stall made late is refused
            tap(page, "More turn")
            page.wait_for_timeout(300)
        check_screen(page, "feedback-vectors")

        # The only target is flexion, which flip_x puts on the left.
        keep_running(
            page, "document.querySelector('.target:not([hidden]) + .cursor')?.cx.baseVal.value < -70"
        )
        assert abs(float(page.locator(".target").get_attribute("transform")[7:-1])) == pytest.approx(180)
        expect(page.locator("#panel")).to_be_hidden()
        page.evaluate("document.getElementById('pause').click()")
        expect(page.locator("#instruction")).to_have_text("Paused")
        check_screen(page, "feedback-paused")
        while status_of(graph).state == "paused":
            page.evaluate("document.getElementById('end').click()")
            page.wait_for_timeout(300)

        assert graph.client.set({"feedback.hold": 0.1, "feedback.time_limit": 0.7}).success
        keep_running(page, "!document.getElementById('trials').hidden")
        turn = status_of(graph).settings.blocks[0].rotate["fcr"]
        assert turn > 0 and turn % 15 == 0
        expect(page.locator("#results")).to_contain_text(f"fcr turned by {turn:g}°")
        check_screen(page, "feedback-results")
        rows = []
        while not rows or rows[-1]["outcome"] == "interrupted":  # the disk may be a moment behind
            rows = list(csv.DictReader(io.StringIO(downloaded(page, "CSV"))))
        assert (rows[0]["participant"], rows[0]["outcome"]) == (f"'{NAME}", "interrupted")
        assert [rows[-1][key] for key in ("block", "source", "alteration")] == ["2", "simulated", "unaltered"]


def test_the_rules_of_access_and_control_hold_and_an_unwatched_block_pauses(graph):
    url = urlsplit(address := pairing_address(graph))
    for path, status in (("/", 401), ("/api/trials", 401), (f"/api/stop?{url.query}", 404)):
        connection = http.client.HTTPConnection(url.netloc, timeout=HUNG)
        connection.request("GET", path)
        assert connection.getresponse().status == status
        connection.close()
    assert graph.client.set({"feedback.time_limit": 30, "feedback.hold": 10}).success
    with Tablet(address) as tablet:
        tablet.wait_for(lambda frame: frame["control"] != "taken" and frame["task"]["settings"]["hold"] == 10)
        assert tablet.ask("take")[0]
        assert "unknown service" in tablet.call("enable")[1]
        assert "unknown muscle" in tablet.ask("alter", alteration={"scale": {"biceps": 2}})[1]
        with Tablet(address) as watcher:
            assert "only watching" in watcher.call("feedback/start")[1]
            assert watcher.call("feedback/pause")[0]
        graph.client.wait_for(lambda: graph.client.spin(0.1) or tablet.call("feedback/start")[0], "a start")
        assert "during a block" in tablet.ask("alter", alteration={"remove": ["fcr"]})[1]
    graph.client.wait_for(lambda: status_of(graph).state == "paused", "the pause")
