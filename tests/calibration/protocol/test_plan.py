from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.protocol import RANGES

from myoexo import MyoexoError
from myoexo.calibration.protocol.plan import common_ranges, target_plan
from myoexo.calibration.protocol.settings import ProtocolSettings


def test_the_default_plan_is_the_papers():
    trials = target_plan(ProtocolSettings(), RANGES)
    assert len({trial.name for trial in trials}) == len(trials) == 5 * 4 * 2
    assert [trial.pose_number for trial in trials] == sorted(trial.pose_number for trial in trials)
    cells = Counter((trial.pose, trial.direction, trial.role) for trial in trials)
    assert len(cells) == 40 and {role for *_, role in cells} == {"training", "validation"}


def test_the_order_is_random_and_follows_the_seed():
    orders = [[t.name for t in target_plan(ProtocolSettings(seed=seed), RANGES)] for seed in (0, 0, 1)]
    assert orders[0] == orders[1] != orders[2]
    assert sorted(orders[0]) == sorted(orders[2])


@given(st.floats(-0.3, 1.7), st.floats(0.3, 2.0))
def test_every_pose_keeps_clear_of_the_wearers_limits(low, width):
    ranges = common_ranges(RANGES, {"shoulder": (low, low + width)})
    trials = target_plan(ProtocolSettings(), ranges)
    assert len(trials) == 40
    for trial in trials:
        assert low + 0.1 < trial.pose[0] < min(low + width, 2.0) - 0.1


def test_a_range_that_the_robot_cannot_reach_is_refused():
    with pytest.raises(MyoexoError, match="elbow range lies outside"):
        common_ranges(RANGES, {"elbow": (2.3, 2.9)})


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"force": 3}, "twice the tolerance"),
        ({"elbow_poses": [1.0]}, "one angle each"),
        ({"repetitions": 1}, "2"),
    ],
)
def test_unworkable_settings_are_refused(values, cause):
    with pytest.raises(MyoexoError, match=cause):
        ProtocolSettings.parse(values)
