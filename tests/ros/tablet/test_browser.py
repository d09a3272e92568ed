"""A therapist's whole path in headless Chromium, against the real graph and the simulated wearer."""

import json
import math
import re
import time
from pathlib import Path

import pytest
from support.graph import CONTROL_NODES, running_graph, wearer_profile
from support.protocol import Rehearsal
from support.tablet import (
    SHORT_PROTOCOL,
    WITH_A_BROWSER,
    browser_path,
    check_screen,
    downloaded,
    pairing_address,
    tablet_page,
    tap,
)

import myoexo

pytestmark = pytest.mark.graph

NAME = "<b>P7</b> ../ü"
FURTHER_ELECTRODES = (
    *("brachialis", "brachioradialis", "triceps_lateral"),
    *("deltoid_middle", "pectoralis_clavicular", "latissimus"),
)


def create_wearer(page, expect):
    expect(page.get_by_text("Welcome")).to_be_visible()
    check_screen(page, "1-welcome")
    tap(page, "+ New wearer")
    entries = {"Code name": NAME, "Body mass": "72", "Shoulder to elbow": "31", "Elbow to fingertip": "44"}
    for label, value in (entries | {"Highest elbow angle": "120"}).items():
        page.get_by_label(label).fill(value)
    check_screen(page, "1-form")
    tap(page, "Save")
    expect(page.locator("#wearer")).to_have_text(NAME)
    assert page.locator("#wearer b, main b").count() == 0


def check_electrodes(page, expect):
    tap(page, "Next: electrodes")
    expect(page.locator(".verdict.good")).to_have_count(4)
    page.reload()
    expect(page.locator(".verdict.good")).to_have_count(4)
    check_screen(page, "2-electrodes")
    tap(page, "Next: calibrate")


def narrow_start_and_pause_a_sweep(page, expect):
    """The form's 90° and 120°, less the protocol's margin of 7°, end the range."""
    angles = page.locator(".joint-range strong")
    expect(angles).to_have_text(["0°", "83°", "29°", "113°"])
    expect(page.get_by_label("Raise the highest shoulder angle")).to_be_disabled()
    tap(page, "Lower the highest shoulder angle")
    expect(angles).to_have_text(["0°", "80°", "29°", "113°"])
    check_screen(page, "3-range")
    tap(page, "Confirm the range and start")
    expect(page.get_by_text("Go limp")).to_be_visible()
    check_screen(page, "3-limp")
    tap(page, "❚❚ Pause")
    expect(page.get_by_text("Paused")).to_be_visible()
    check_screen(page, "3-paused")


def record_fixed_poses(page, expect):
    tap(page, "Fixed poses instead")
    tap(page, "Start")
    expect(page.locator("[data-phase=contract]")).to_be_visible()
    check_screen(page, "3-contractions")
    tap(page, "Next: targets")
    expect(page.get_by_text("Force targets")).to_be_visible()
    check_screen(page, "3-settings")
    tap(page, "Start")
    expect(page.get_by_text("Ready to move?")).to_be_visible()
    check_screen(page, "3-confirm")
    tap(page, "Move the robot")
    expect(page.locator(".mark.done").nth(2)).to_be_visible()
    page.wait_for_function("() => document.querySelector('.cue').textContent.includes('Push')", polling=50)
    check_screen(page, "3-targets")


def accept_the_fit(page, expect):
    expect(page.get_by_text("✓ Ready to use")).to_be_visible()
    check_screen(page, "4-fit")
    tap(page, "Use this calibration")


def switch_adaptation_on(page, expect):
    page.locator("#setup").tap()
    state = page.locator(".adaptation [role=status]")
    expect(state).to_have_text("Off.")
    page.get_by_role("switch").tap()
    expect(state).to_contain_text("Not learning: ")
    check_screen(page, "5-set-up")
    page.locator("#setup").tap()


def see_ten_electrodes_and_follow_the_cue(page, expect):
    page.locator("nav button").nth(1).tap()
    expect(page.locator(".channel h2")).to_have_count(10)
    expect(page.locator(".channel").nth(6)).to_contain_text(re.compile("Outer triceps.*outer side"))
    expect(page.locator("text.number")).to_have_count(10)
    check_screen(page, "2-ten-electrodes")
    tap(page, "Next: calibrate")
    tap(page, "Confirm the range and resume")
    expect(page.get_by_text("Follow the ring")).to_be_visible()
    expect(page.locator("#sweep-screen .cursor")).to_be_visible()
    check_screen(page, "3-follow")
    tap(page, "❚❚ Pause")
    page.locator("nav button").last.tap()


def fail_a_fit_and_try_again(graph, page, expect, trial):
    from myoexo_ros import topics

    hidden = trial.rename(trial.with_suffix(".hidden"))
    page.locator("nav button").nth(3).tap()
    expect(page.get_by_text("✕ The fit failed")).to_be_visible()
    statuses = graph.client.collect(topics.CALIBRATION_STATUS)
    page.reload()
    expect(page.locator(".outcome")).to_contain_text(trial.name)
    check_screen(page, "4-failed")
    graph.run_for(0.5)
    assert not any(json.loads(status.data)["fitting"] for status in statuses)
    hidden.rename(trial)
    tap(page, "Fit again")
    # A new worker must load first, so this screen stays long enough to be seen.
    expect(page.get_by_text("Fitting…")).to_be_visible()
    check_screen(page, "4-fitting")


def without_force_sensor(folder):
    shipped = Path(__file__).parents[3] / "config/robots/exoskeleton.yaml"
    text = shipped.read_text().replace("sensor_frame: handle\n", "")
    (folder / "robot.yaml").write_text(text.replace("../..", str(shipped.parents[2])))
    return str(folder / "robot.yaml")


def brake_by_an_encoder_glitch(graph):
    from myoexo_ros import topics
    from myoexo_ros.interfaces.messages import set_stamp

    client = graph.client
    rogue, glitch = client.publisher(topics.JOINT_STATES), client.newest(topics.JOINT_STATES)
    glitch.position[glitch.name.index("elbow_flexion")] -= 0.5
    with graph.in_lockstep(lambda: set_stamp(glitch.header.stamp, graph.time) or rogue.publish(glitch)):
        client.wait_for(lambda: client.status.fault_level == "brake", "the brakes")
    client.node.destroy_publisher(rogue)
    graph.run_for(0.1)


def test_from_pairing_to_assisted_movement_and_stop():
    browser_path()
    from playwright.sync_api import expect

    values = SHORT_PROTOCOL | WITH_A_BROWSER
    nodes = [*CONTROL_NODES, "calibration", "tablet"]
    with running_graph(values, nodes, calibrated=False) as graph, tablet_page() as page:
        address, client = pairing_address(graph), graph.client
        assert page.goto(address.partition("?")[0]).status == 401
        page.goto(address)
        create_wearer(page, expect)
        assert "token" not in page.url
        check_electrodes(page, expect)
        narrow_start_and_pause_a_sweep(page, expect)
        record_fixed_poses(page, expect)
        accept_the_fit(page, expect)

        client.wait_for(lambda: client.status.profile, "the accepted profile")
        assert myoexo.load_profile(client.status.profile).range_of_motion["elbow"][1] == pytest.approx(
            2.0944, abs=1e-4
        )
        expect(page.get_by_text("Ready. Assistance fades in")).to_be_visible()
        assisted = [
            f"{math.degrees(low):.0f}° to {math.degrees(high):.0f}°" for low, high in client.status.limb_range
        ]
        expect(page.locator("#region tr").last.locator("td")).to_have_text(
            [each.replace("-", "−") for each in assisted]
        )
        expect(page.locator("#region .warning")).to_have_count(0)
        expect(page.locator("#offer")).to_contain_text(re.compile("Dead band.*wavers by"))
        check_screen(page, "5-proposed")
        tap(page, "Not now")
        switch_adaptation_on(page, expect)
        tap(page, "More weight support")
        expect(page.locator(".slider strong").nth(1)).to_have_text("5%")
        check_screen(page, "5-untested")
        tap(page, "Push test")
        expect(page.locator(".pushing .cue")).to_contain_text("Push")
        check_screen(page, "5-push-test")
        expect(page.locator("#push-test")).to_contain_text("Passed")
        tap(page, "Enable")
        expect(page.locator("#state")).to_contain_text("Assisting")
        elbow = page.locator(".tile strong").nth(1)
        first = int(elbow.inner_text().removesuffix("°"))
        expect(elbow).not_to_have_text(re.compile(f"^({'|'.join(map(str, range(first - 4, first + 5)))})°$"))
        expect(page.locator(".tile strong").nth(2)).to_have_text(re.compile("^[1-9]"))
        check_screen(page, "5-assist")
        page.locator("#setup").tap()
        expect(page.locator(".adaptation [role=status]")).to_contain_text(
            re.compile("Learning|first watches")
        )
        expect(page.get_by_role("button", name="Reset the gains")).to_be_disabled()
        check_screen(page, "5-adapting")

        tap(page, "STOP")
        client.wait_for_state("fault")
        expect(page.locator("#banner")).to_contain_text(client.status.cause, ignore_case=True)
        expect(page.locator("#banner")).to_contain_text("The motors hold the arm")
        check_screen(page, "5-stopped")
        tap(page, "Reset the gains")
        expect(page.locator(".adaptation dd")).to_have_text(["× 1.00"] * 4)
        tap(page, "Progress")
        expect(page.locator(".point.elbow")).to_have_count(1)
        summary = downloaded(page, "Last summary")
        assert "&lt;b&gt;P7" in summary and "<b>P7" not in summary and "not measured" not in summary
        tap(page, "Reset")
        client.wait_for_state("holding")
        page.locator("nav button").first.tap()
        expect(page.get_by_text("Motion (in use)")).to_be_visible()
        check_screen(page, "1-returning")
        assert "R²" in downloaded(page, "Report")

        graph.kill("tablet")
        expect(page.locator("#banner")).to_contain_text("No contact")
        check_screen(page, "6-lost")


def test_swapped_leads_a_resumed_sweep_a_payload_lowering_and_the_brakes(tmp_path):
    browser_path()
    from playwright.sync_api import expect

    sound, swapped = myoexo.load_profile(wearer_profile()), {"profile": str(tmp_path / "swapped.json")}
    electrodes = sound.wiring.electrodes | {"biceps": ("triceps",), "triceps": ("biceps",)}
    sound.changed(wiring=sound.wiring.changed(electrodes=electrodes)).save(swapped["profile"])
    values = WITH_A_BROWSER | swapped | {"graph.fused": True, "controller.lower_speed": 0.05}
    values |= {"controller.region_guard": False, "sim.wearer.further_electrodes": FURTHER_ELECTRODES}
    values["protocol.store"] = str(tmp_path)
    rehearsal = Rehearsal(tmp_path, now=time.time()).command("record_sweep")
    rehearsal.run(until=lambda: rehearsal.session.next_trial.part == "effort1")
    with running_graph(values, [*CONTROL_NODES, "calibration", "tablet"]) as graph, tablet_page() as page:
        client, lower = graph.client, page.locator("#lower")
        page.goto(pairing_address(graph))
        page.locator("nav button").last.tap()
        tap(page, "Push test")
        expect(page.locator("#push-test")).to_contain_text(re.compile("Passed|Unclear|Failed"))
        assert "The triceps and biceps leads look swapped" in page.inner_text("#push-test")
        expect(page.get_by_role("button", name="Enable")).to_be_enabled()
        expect(page.locator("#region")).to_contain_text("The guard is lifted")
        check_screen(page, "5-failed")
        place = lower.bounding_box()
        see_ten_electrodes_and_follow_the_cue(page, expect)

        tap(page, "More payload")
        expect(page.locator(".gains .stepper strong")).to_have_text("0.25 kg")
        page.reload()
        expect(page.locator(".gains .stepper strong")).to_have_text("0.25 kg")
        assert client.set({"profile": ""}).success
        expect(page.locator("#push-test")).to_contain_text("no profile")

        tap(page, "STOP")
        expect(page.locator("#banner")).to_contain_text("it can be lowered")
        assert lower.bounding_box() == place
        tap(page, "Lower the arm")
        expect(page.locator("#state")).to_contain_text("Lowering")
        expect(page.locator("nav button").first).to_be_disabled()
        check_screen(page, "5-lowering")
        tap(page, "STOP")
        client.wait_for_state("fault")

        brake_by_an_encoder_glitch(graph)
        expect(page.locator("#state")).to_contain_text("Braked")
        expect(page.locator("#banner")).to_contain_text("elbow_flexion")
        expect(lower).to_be_disabled()
        check_screen(page, "5-braked")


def test_a_poor_fit_needs_an_override_control_is_handed_over_and_stop_needs_no_socket(tmp_path):
    browser_path()
    from playwright.sync_api import expect

    # The rehearsal's EMG is noise, so no fit to it can be good.
    rehearsal = Rehearsal(tmp_path, now=time.time(), pose_count=2).command("record_protocol").run()
    values = WITH_A_BROWSER | {"protocol.store": str(tmp_path), "graph.fused": True}
    values["robot.description"] = without_force_sensor(tmp_path)
    nodes = [*CONTROL_NODES, "calibration", "tablet"]
    with running_graph(values, nodes, calibrated=False) as graph, tablet_page() as page:
        client = graph.client
        page.goto(pairing_address(graph))
        page.locator("nav button").nth(2).tap()
        expect(page.locator("#sweep-screen")).to_contain_text("This robot has no force sensor")
        expect(page.get_by_role("button", name="Confirm the range")).to_be_disabled()
        fail_a_fit_and_try_again(graph, page, expect, rehearsal.session.paths("training")[0])
        expect(page.get_by_text("✕ Not good enough")).to_be_visible()
        expect(page.locator(".outcome")).to_contain_text("misreads the wearer's effort at the")
        expect(page.get_by_role("button", name="Use this")).to_have_count(0)
        tap(page, "Expert view")
        check_screen(page, "4-expert")
        page.get_by_role("button", name="warning").tap()
        check_screen(page, "4-warnings")
        tap(page, "Simple view")
        tap(page, "Override…")
        check_screen(page, "4-poor")
        assert not client.status.profile
        tap(page, "Use this poor fit")
        client.wait_for(lambda: client.status.profile, "the overridden profile")

        expect(page.locator("#warnings")).to_contain_text("No force sensor")
        expect(page.locator("#push-test")).to_contain_text("no force sensor")
        check_screen(page, "5-warned")

        second = page.context.new_page()
        second.goto(pairing_address(graph))
        expect(second.locator("#banner")).to_contain_text("Another tablet is in control")
        check_screen(second, "7-watching")
        expect(second.locator("#lower")).to_be_disabled()
        check_screen(page, "7-handing-over")
        tap(page, "Hand over")
        tap(second, "Take control")
        expect(page.locator("#banner")).to_contain_text("Another tablet is in control")

        second.evaluate("() => { WebSocket.prototype.send = () => {}; }")
        assert client.state == "holding"
        tap(second, "STOP")
        client.wait_for_state("fault")
        assert "stop" in client.status.cause
