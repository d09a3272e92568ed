from hypothesis import given
from hypothesis import strategies as st

from myoexo.control.setpoint import Setpoint
from myoexo.safety.limits import ControllerSettings


@given(st.lists(st.tuples(st.none() | st.floats(-9, 9), st.floats(-9, 9), st.floats(0, 0.05)), max_size=20))
def test_the_setpoint_keeps_to_speed_acceleration_and_range(requests):
    limits, setpoint = ControllerSettings(), Setpoint(1)
    setpoint.ranges = [(-0.2, 0.2)]
    for goal, goal_speed, elapsed in requests:
        for _ in range(8):
            angle, speed = setpoint.angles[0], setpoint.speeds[0]
            setpoint.advance([goal], [goal_speed], limits.max_speed, elapsed, limits)
            assert abs(setpoint.angles[0] - angle) <= limits.max_speed * elapsed + 1e-12
            assert abs(setpoint.speeds[0] - speed) <= limits.max_acceleration * elapsed + 1e-12
            assert abs(setpoint.angles[0]) <= 0.2 + limits.range_margin / 2
