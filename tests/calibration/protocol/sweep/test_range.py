import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st
from support.protocol import RANGES, robot

from myoexo import MyoexoError
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.sweep.path import USUAL_RANGE
from myoexo.calibration.protocol.sweep.range import Rig, sweep_range
from myoexo.muscles.body import Body
from myoexo.robot.model import RobotModel

SPANS = st.tuples(st.floats(-0.5, 2.3), st.floats(-0.5, 2.3)).map(sorted).map(tuple)
ANY_RANGES = st.fixed_dictionaries({"shoulder": SPANS, "elbow": SPANS})


def test_the_usual_range_has_room_around_the_reaching_task():
    shoulder, elbow = np.degrees(
        [*sweep_range(Rig(robot()), Body(), RANGES | {"shoulder": (-0.5, 2.2)}, USUAL_RANGE).values()]
    )
    assert shoulder[0] < 1 and shoulder[1] > 109 and elbow[0] < 30 and elbow[1] > 119


@settings(max_examples=60, suppress_health_check=[HealthCheck.filter_too_much, HealthCheck.too_slow])
@given(allowed=ANY_RANGES, wanted=ANY_RANGES)
def test_it_keeps_a_margin_to_the_wearers_range_and_stays_in_the_therapists(allowed, wanted):
    try:
        ranges = sweep_range(Rig(robot()), Body(), allowed, wanted)
    except MyoexoError:
        reject()  # most of these ranges are refused, and those must not count as examples
    for joint in ("shoulder", "elbow"):
        low, high = ranges[joint]
        assert max(allowed[joint][0] + 0.12, wanted[joint][0]) <= low < high
        assert high <= min(allowed[joint][1] - 0.12, wanted[joint][1])
    assert ranges["elbow"][0] >= 0.5


def test_a_heavy_arm_stays_more_bent():
    assert sweep_range(Rig(robot()), Body(mass=130), RANGES, USUAL_RANGE)["elbow"][0] > math.radians(40)


def test_what_cannot_be_swept_is_refused_with_its_cause():
    blind = RobotModel(robot().description.changed(sensor_frame=""), robot().urdf)
    for rig, allowed, cause in (
        (Rig(blind), RANGES, "no force sensor"),
        (Rig(robot(), max_handle_force=20.0), RANGES, "force limit of 20 N"),
        (Rig(robot(), max_handle_force=55.0), RANGES | {"elbow": (0.0, 0.7)}, "ends at 33°.* only beyond"),
        (Rig(robot()), RANGES | {"shoulder": (-0.5, 0.1)}, "sweep_shoulder leaves nothing"),
    ):
        with pytest.raises(MyoexoError, match=cause):
            sweep_range(rig, Body(), allowed, USUAL_RANGE)
    for mistake in ((100, 10), (10, 100), (1.0, 0.5)):
        with pytest.raises(MyoexoError, match="sweep_elbow needs the lower angle first"):
            ProtocolSettings.parse({"sweep_elbow": mistake})
