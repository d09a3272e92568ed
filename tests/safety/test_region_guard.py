import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.errors import MyoexoError
from myoexo.safety.limits import ControllerSettings
from myoexo.safety.region_guard import REGION_MARGIN, RegionGuard

MOTION = ((-0.5, 2.0), (0.0, 2.25))
SETTINGS = ControllerSettings(range_margin=math.radians(5))
ANGLES = st.floats(-1, 3)
RANGES = st.tuples(ANGLES, ANGLES).map(lambda ends: tuple(sorted(ends)))


@pytest.mark.parametrize(
    ("region", "expected"),
    [
        ({"shoulder": (0, 45), "elbow": (50, 100)}, [-13, 58, 37, 113]),
        ({"elbow": (90, 90), "wrist": (0, 5)}, [-28.65, 114.59, 77, 103]),
        ({"shoulder": (-20, 110), "elbow": (-12, -12)}, [-28.65, 114.59, 0, 1]),
    ],
)
def test_the_arm_is_assisted_in_the_region_plus_18_degrees_less_the_range_margin(region, expected):
    guard = RegionGuard({joint: tuple(np.radians(ends)) for joint, ends in region.items()})
    assert np.degrees(guard.narrow(MOTION, SETTINGS)).ravel() == pytest.approx(expected, abs=0.01)
    assert guard.state(SETTINGS) == "on"


@pytest.mark.parametrize(
    ("region", "is_exempt", "is_set", "state"),
    [
        ({"elbow": (9, 9)}, False, False, "lifted"),
        ({"elbow": (9, 9)}, True, True, "exempt"),
        ({"ankle": (0, 1)}, False, True, "unknown"),
        ({}, True, True, "exempt"),
        ({}, True, False, "lifted"),
    ],
)
def test_a_guard_that_is_not_on_says_why_and_narrows_nothing(region, is_exempt, is_set, state):
    guard, settings = RegionGuard(region), SETTINGS.changed(region_guard=is_set)
    assert guard.is_exempt is False
    guard.is_exempt = is_exempt
    assert (guard.state(settings), guard.narrow(MOTION, settings)) == (state, MOTION)


def test_a_region_that_does_not_meet_the_range_of_motion_is_named():
    with pytest.raises(MyoexoError) as refusal:
        RegionGuard({"elbow": (1.5, 1.75)}).narrow(((0, 1), (0.2, 1.2)), SETTINGS)
    assert str(refusal.value) == (
        "the elbow was calibrated at 86° to 100°, too far from its range of motion, 11° to 69°; "
        "calibrate within that range"
    )


@pytest.mark.parametrize("side", [-1, 1])
def test_ranges_that_only_touch_do_not_meet(side):
    elbow = tuple(sorted((side * (REGION_MARGIN - SETTINGS.range_margin), side)))
    with pytest.raises(MyoexoError, match="too far"):
        RegionGuard({"elbow": (0.0, 0.0)}).narrow(((0, 1), elbow), SETTINGS)


def test_a_motion_range_needs_both_joints():
    with pytest.raises(ValueError, match="shorter"):
        RegionGuard({}).narrow(MOTION[:1], SETTINGS)


@given(region=RANGES, motion=RANGES, margin=st.floats(0.02, 0.3))
def test_the_guard_never_widens_a_range_or_leaves_the_18_degrees(region, motion, margin):
    try:
        _, (low, high) = RegionGuard({"elbow": region}).narrow(
            (motion, motion), ControllerSettings(range_margin=margin)
        )
    except MyoexoError:
        assert region[1] < motion[0] or region[0] > motion[1]
    else:
        assert motion[0] <= low <= high <= motion[1]
        assert math.degrees(max(region[0] - low, high - region[1])) < 18


def test_only_the_handle_alone_is_exempt_from_the_region():
    guard = RegionGuard({"shoulder": (0.5, 0.6)})
    assert (guard.state(SETTINGS, "force"), guard.narrow(MOTION, SETTINGS, "force")) == ("exempt", MOTION)
    assert guard.narrow(MOTION, SETTINGS, "both") == guard.narrow(MOTION, SETTINGS) != MOTION


@pytest.mark.parametrize(("end", "way"), [(0.5, -1), (1.0, 1)])
def test_an_undriven_joint_may_be_18_degrees_beyond_its_region(end, way):
    guard, edge = RegionGuard({"shoulder": (0.5, 1.0)}), end + way * REGION_MARGIN
    beyond = edge + way * 1e-6
    assert guard.undriven_problem("shoulder", edge, SETTINGS, "emg") == ""
    assert guard.undriven_problem("shoulder", beyond, SETTINGS, "both") == (
        "the shoulder is too far from where the profile was calibrated, 29° to 57°; "
        "bring it back, or calibrate where it is"
    )
    assert guard.undriven_problem("elbow", beyond, SETTINGS, "emg") == ""
    assert guard.undriven_problem("shoulder", beyond, SETTINGS, "force") == ""
    assert guard.undriven_problem("shoulder", beyond, SETTINGS.changed(region_guard=False), "emg") == ""
