import pytest

from myoexo.robot.model import load_robot
from myoexo_ros.config import Config
from myoexo_ros.interfaces.robot_warnings import NO_FORCE_SENSOR, NO_WATCHDOG, UNCHECKED, robot_warnings


@pytest.mark.parametrize(
    ("values", "mapping", "reads_count", "expected"),
    [
        ({}, {}, False, (NO_WATCHDOG,)),
        ({}, {}, True, ()),
        ({"robot.own_watchdog": True}, {}, False, ()),
        ({"graph.simulated": True}, {}, False, ()),
        ({}, {"command": "position"}, False, ()),
        ({}, {"sensor_frame": ""}, False, (NO_WATCHDOG, NO_FORCE_SENSOR)),
        ({}, {"sensor_frame": "", "torque_sensors": "drive"}, True, ()),
        ({}, {"unchecked": ("the signs",)}, True, (UNCHECKED,)),
        ({"graph.simulated": True}, {"unchecked": ("the signs",)}, True, ()),
    ],
)
def test_what_a_robot_lacks(values, mapping, reads_count, expected):
    robot = load_robot("exoskeleton").description.changed(**mapping)
    assert robot_warnings(Config().with_values(values), robot, reads_count=reads_count) == expected
