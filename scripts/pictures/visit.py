"""One simulated visit, as the first guide describes it: `myoexo sim`, with the tablet's page in Chromium."""

import io
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from myoexo.robot.model import RobotModel
from myoexo.sim.recordings import robot_for
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.interfaces.messages import seconds, set_stamp
from myoexo_ros.realtime.lockstep import RELEASED

RUN = "first-run"
FRAME_PERIOD, FILM_DURATION = 0.1, 20.0  # simulated s
PATIENCE = 600  # real s; a busy host slows the simulation
_SETTINGS = {
    "sim.lockstep_timeout": PATIENCE,
    "controller.heartbeat_timeout": 3.0,  # a screenshot can stall the page
}
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_SET_VISIBILITY = "value => Object.defineProperty(document, 'visibilityState', {value, configurable: true})"


@dataclass
class Frame:
    """The tablet's screen, and the robot's shoulder and elbow (rad) at the same simulated moment."""

    screen: Image.Image
    limb_angles: tuple[float, float]


@dataclass
class Visit:
    screens: dict[str, Image.Image] = field(default_factory=dict)
    film: list[Frame] = field(default_factory=list)


def simulated_robot() -> RobotModel:
    return robot_for(Wearer(WearerSettings()))


def play_visit(folder: Path) -> Visit:
    """The run is recorded in `folder / RUN`."""
    visit = Visit()
    with Client(timeout=PATIENCE) as client, _simulation(folder) as address, _tablet() as page:
        page.goto(address)
        client.wait_for(lambda: client.status.ready, "the graph")
        _add_wearer(page)
        _calibrate(page, visit)
        _tap(page, "Push test")
        expect(page.locator("#push-test")).to_contain_text("Passed")
        _tap(page, "Enable")
        expect(page.locator("#state")).to_contain_text("Assisting")
        visit.film = _film(page, client)
        _stop_and_lose_contact(page, visit)
    return visit


@contextmanager
def _simulation(folder: Path) -> Iterator[str]:
    """Yields the tablet's address."""
    log, settings = folder / "sim.txt", _SETTINGS | {"protocol.store": folder / "store"}
    words = [sys.executable, "-m", "myoexo", "sim", "--use-sim-time", "--fused", "--record", RUN]
    words += [f"--set={name}={value}" for name, value in settings.items()]
    with (
        log.open("w") as output,
        subprocess.Popen(words, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output) as sim,
    ):
        try:
            while not (found := re.search(r"Tablet: (\S+)\n", log.read_text())):
                if sim.poll() is not None:
                    raise SystemExit("myoexo sim ended before it served the tablet")
                time.sleep(0.5)
            yield found[1]
        finally:
            sim.terminate()
            print(log.read_text())


@contextmanager
def _tablet() -> Iterator[Page]:
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        page = browser.new_page(viewport={"width": 1280, "height": 800}, has_touch=True)
        page.set_default_timeout(1000 * PATIENCE)
        yield page


def _tap(page: Page, label: str) -> None:
    print(f"tapping {label}", flush=True)
    page.get_by_role("button", name=label, exact=True).tap()


def _screenshot(page: Page) -> Image.Image:
    expect(page.locator("body.lost")).to_have_count(0)
    return Image.open(io.BytesIO(page.screenshot()))


def _add_wearer(page: Page) -> None:
    _tap(page, "+ New wearer")
    entries = {"Code name": "P01", "Body mass": "72", "Shoulder to elbow": "31", "Elbow to fingertip": "45"}
    for label, value in entries.items():
        page.get_by_label(label).fill(value)
    _tap(page, "Save")
    expect(page.locator("#wearer")).to_have_text("P01")


def _calibrate(page: Page, visit: Visit) -> None:
    _tap(page, "Next: electrodes")
    expect(page.locator(".verdict.good")).to_have_count(4)
    page.wait_for_timeout(10_000)  # for the traces to fill
    visit.screens["electrodes"] = _screenshot(page)
    _tap(page, "Next: calibrate")
    expect(page.get_by_text("Check the range")).to_be_visible()
    visit.screens["range"] = _screenshot(page)
    _tap(page, "Confirm the range and start")
    expect(page.get_by_text("Follow the ring")).to_be_visible()
    expect(page.locator(".time-left strong")).to_have_text(re.compile("^0:[0-4]"))
    visit.screens["ring"] = _screenshot(page)
    expect(page.get_by_text("✓ Ready to use")).to_be_visible()
    visit.screens["fit"] = _screenshot(page)
    _tap(page, "Use this calibration")
    _tap(page, "Use these")


def _film(page: Page, client: Client) -> list[Frame]:
    """The simulated clock waits for each screenshot, as it does for a node."""
    robot, frames = simulated_robot(), []
    grants = client.node.create_publisher(topics.SIM_LOCKSTEP.type, topics.SIM_LOCKSTEP.name, 10)
    clock_topic = replace(topics.SIM_CLOCK, name=client.config.graph.clock_topic)
    clock, joints = client.collect(clock_topic), client.collect(topics.JOINT_STATES)

    def run_until(moment: float) -> None:
        grant: Any = grants.msg_type(source="camera")
        set_stamp(grant.time_ref, moment)
        grants.publish(grant)

    client.wait_for(lambda: clock and joints and grants.get_subscription_count(), "the simulator")
    start = seconds(clock[-1].clock) + 1.0
    for number in range(round(FILM_DURATION / FRAME_PERIOD)):
        moment = start + number * FRAME_PERIOD
        while seconds(clock[-1].clock) < moment:
            run_until(moment)
            client.spin(0.05)
        client.spin(0.2)  # for the page to draw that moment
        if client.state != "active":
            raise SystemExit(f"the arm stopped during the film: {client.status.cause}")
        shoulder, elbow = robot.limb_angles(robot.ordered(joints[-1].name, joints[-1].position))
        frames.append(Frame(_screenshot(page), (shoulder, elbow)))
    while seconds(clock[-1].clock) < moment + FRAME_PERIOD:
        run_until(RELEASED)
        client.spin(0.05)
    return frames


def _stop_and_lose_contact(page: Page, visit: Visit) -> None:
    state = page.locator("#state")
    _tap(page, "STOP")
    expect(state).to_contain_text("Stopped")
    _tap(page, "Reset")
    expect(state).to_contain_text("Holding")
    _tap(page, "Enable")
    expect(state).to_contain_text("Assisting")
    page.evaluate(_SET_VISIBILITY, "hidden")  # a headless browser has no tab to switch to
    expect(state).to_contain_text("Stopped")
    page.evaluate(_SET_VISIBILITY, "visible")
    expect(page.locator("#reset")).to_be_visible()
    visit.screens["fault"] = _screenshot(page)
    _tap(page, "Reset")
    expect(state).to_contain_text("Holding")
    _tap(page, "Lower the arm")
    expect(state).to_contain_text("Lowering")
    expect(state).to_contain_text("Holding")
