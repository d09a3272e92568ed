"""The tablet's logic that needs no ROS, on a simulated clock."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo import MyoexoError, calibration
from myoexo.calibration.protocol.plan import Trial
from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.calibration.protocol.store import FitResult, JointScore
from myoexo.emg.quality import Verdict
from myoexo.recordings.emg_table import EmgLayout
from myoexo.robot.model import load_robot
from myoexo_ros import tablet
from myoexo_ros.tablet.control_lock import ControlLock
from myoexo_ros.tablet.emg_traces import EmgTraces
from myoexo_ros.tablet.fit_review import NEEDS_SUPPORT, SILENT_MUSCLES, SWAPPED, review
from myoexo_ros.tablet.reach_targets import ReachTargets
from myoexo_ros.tablet.recording_watch import RecordingWatch
from myoexo_ros.tablet.requests import SERVICES, SETTINGS, RateLimit, parse_request

RANGES = {"shoulder": (0.0, 1.0), "elbow": (0.2, 2.0)}


def test_control_passes_only_from_a_silent_tablet_and_a_standing_arm():
    lock = ControlLock()
    lock.take("first", 0.0)
    assert not lock.hear("second", 2.0)
    assert [lock.seen_by("second", time) for time in (2.9, 3.1)] == ["taken", "free"]
    lock.begin_supervising(4.0)
    assert not lock.follow("holding", 4.5), "the robot may not have started yet"
    assert not any(lock.follow(state, 60.0) for state in ("active", "calibrating", "lowering"))
    for attempt in (lambda: lock.take("second", 60.0), lock.release):
        with pytest.raises(MyoexoError):
            attempt()
    assert lock.follow("fault", 61.0)
    lock.take("second", 61.0)
    assert lock.seen_by("first", 61.0) == "taken"


def test_a_rate_limit_allows_its_burst_and_then_its_rate():
    limit = RateLimit(rate=10, burst=20)
    assert sum(limit.allows(100 + tick / 1000) for tick in range(2050)) == 20 + 20


VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.sampled_from(["enable", "fit", "admittance.gain", "../", ""]),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["name", "mass", "version"]), inner)
    ),
    max_leaves=4,
)


@given(
    st.sampled_from(["call", "set", "go", "create"]),
    st.dictionaries(st.sampled_from(["name", "value", "step", "wearer", "id", "seen"]), VALUES, max_size=2),
)
def test_any_request_is_on_the_list_or_refused_in_one_line(do, fields):
    try:
        request = parse_request(json.dumps({"do": do, **fields}))
    except MyoexoError as error:
        assert "\n" not in str(error)
    else:
        assert {
            "call": request.name in SERVICES,
            "set": request.name in SETTINGS and request.value is not None,
            "go": request.step is not None,
            "create": request.wearer is not None,
        }[do]


@pytest.mark.parametrize("text", ["", "[]", "{", "[" * 2000, "null"])
def test_what_is_no_json_object_is_refused(text):
    with pytest.raises(MyoexoError, match="JSON object"):
        parse_request(text)


def test_the_drawn_hand_is_where_pinocchio_puts_the_handle():
    robot = load_robot("exoskeleton")
    targets = ReachTargets((robot.upper_arm, robot.handle_distance), RANGES, own_targets=True)
    handle = robot.handle_position(robot.configuration((0.4, 1.1)))
    assert targets.hand((0.4, 1.1)) == pytest.approx(handle[[0, 2]])


def test_a_target_counts_once_after_its_dwell_and_then_gives_way():
    targets = ReachTargets((0.3, 0.35), RANGES, own_targets=True)
    assert targets.update(0.0, (0.0, 0.2), None) == (True, False)
    on_first_target = (0.3, 0.2 + 0.7 * 1.8)
    events = [targets.update(0.125, on_first_target, None) for _ in range(4)]
    assert events == [(False, False), (False, True), (True, False), (False, False)]


SPANS = st.tuples(st.floats(0.1, 1.2), st.floats(0.0, 1.2)).map(lambda pair: (pair[0], sum(pair)))


@given(
    st.fixed_dictionaries({"shoulder": SPANS, "elbow": SPANS}),
    st.fixed_dictionaries({}, optional={"shoulder": SPANS, "elbow": SPANS}),
)
def test_every_target_lies_where_the_robot_assists(assisted, calibrated):
    targets = ReachTargets((0.3, 0.35), RANGES, own_targets=True)
    targets.keep_to(assisted, calibrated)
    for pose in poses_of_targets(targets):
        for angle, (low, high) in zip(pose, (assisted["shoulder"], assisted["elbow"]), strict=True):
            assert low - 1e-6 <= angle <= high + 1e-6


def test_targets_span_the_calibrated_region_and_keep_to_it_when_the_guard_is_lifted():
    targets = ReachTargets((0.3, 0.35), RANGES, own_targets=True)
    targets.keep_to(
        {"shoulder": (-0.5, 2.3), "elbow": (0.0, 2.4)}, {"shoulder": (0.0, 1.0), "elbow": (1.0, 1.6)}
    )
    shoulders, elbows = np.transpose(poses_of_targets(targets))
    assert 0 < shoulders.min() < 0.3 and 0.8 < shoulders.max() < 1
    assert 1 < elbows.min() < elbows.max() < 1.6


def poses_of_targets(targets):
    """Lets every target time out, and finds their poses by inverse kinematics."""
    (upper, lower), seen = targets.lengths, set()
    for _ in range(250):
        targets.update(0.4, (-1.0, 0.0), None)
        seen.add(targets.target)
    forward, up = np.transpose(list(seen))
    elbow = np.arccos((forward**2 + up**2 - upper**2 - lower**2) / (2 * upper * lower))
    shoulder = np.arctan2(forward, -up) - np.arctan2(lower * np.sin(elbow), upper + lower * np.cos(elbow))
    return np.transpose([(shoulder + np.pi) % (2 * np.pi) - np.pi, elbow])


STATUSES = {
    "recording": CalibrationStatus(activity="recording", trial=Trial(role="training")),
    "pushing": CalibrationStatus(activity="recording", progress=1.0),
    "paused": CalibrationStatus(activity="paused", progress=1.0),
    "cancelled": CalibrationStatus(progress=0.5),
    "fitting": CalibrationStatus(activity="fitting", progress=1.0),
    "done": CalibrationStatus(progress=1.0),
}


@pytest.mark.parametrize(
    ("events", "fits"),
    [
        ("tap recording done done fitting done done", 1),
        ("tap done paused recording done", 1),
        ("tap recording paused tap paused recording done", 1),
        ("tap recording done tap recording done", 2),
        ("recording done", 0),
        ("tap done", 0),
        ("tap pushing done", 0),
        ("tap recording cancelled done", 0),
        ("tap recording paused recording done", 0),
    ],
)
def test_a_fit_starts_once_for_each_recording_that_a_tablet_saw_through(events, fits):
    watch = RecordingWatch()
    ends = [
        watch.expect() if event == "tap" else watch.has_ended(STATUSES[event]) for event in events.split()
    ]
    assert ends.count(True) == fits


def fit_with(scores, baseline=(), warnings=(), is_poor=False):
    scores, baseline = (
        {joint: JointScore(r2=r2, rmse=1.0) for joint, r2 in zip(RANGES, each, strict=False)}
        for each in (scores, baseline)
    )
    return review(
        FitResult(
            method="motion", made=0.0, scores=scores, baseline=baseline, is_poor=is_poor, warnings=warnings
        )
    )


def test_a_review_names_the_joint_and_the_reason_of_a_poor_fit():
    found = fit_with((0.5, 0.8), (0.1, 0.81), is_poor=True)
    assert (found["poor_joints"], found["unaided_joints"], found["needs_override"]) == (
        ["shoulder"],
        ["elbow"],
        True,
    )
    assert not any(fit_with((0.9, 0.8), (0.1, 0.2), ("3 brief spikes in the EMG were left out",)).values())


def test_swapped_leads_need_the_override_whatever_the_score():
    found = fit_with(
        (0.9, 0.8), warnings=("biceps and triceps look swapped: exchanging them fits far better",)
    )
    assert (found["swapped"], found["needs_override"]) == ("biceps and triceps", True)


@pytest.mark.parametrize("phrase", [SWAPPED, NEEDS_SUPPORT, *SILENT_MUSCLES])
def test_a_fit_still_warns_in_the_words_that_the_review_looks_for(phrase):
    folder = Path(calibration.__file__).parent
    assert any(phrase in (folder / name).read_text() for name in ("assessment.py", "protocol/fit_session.py"))


def test_the_envelope_of_a_sine_is_two_over_pi_of_its_amplitude():
    traces, time = EmgTraces(EmgLayout(("biceps",), 1200.0)), np.arange(4800) / 1200
    for block in np.array_split(0.5 + 1e-3 * np.sin(2 * np.pi * 173 * time)[:, None], 37):
        traces.add(block)
    picture = traces.picture()
    assert picture["scale"] == pytest.approx(1e-3, rel=0.02)
    assert picture["channels"][0]["level"] == pytest.approx(2e-3 / math.pi, rel=0.02)


def test_the_electrodes_screen_has_advice_for_every_verdict_that_an_electrode_can_cause():
    screen = (Path(tablet.__file__).parent / "static/screens/electrodes.js").read_text()
    known = re.findall(r'^  "?([a-z ]+)"?: \[', screen, re.MULTILINE)
    assert set(known) == set(Verdict) - {Verdict.INVALID}
