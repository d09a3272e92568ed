import contextlib

import numpy as np
import pytest
from support.devices.sources import numbered, read_until
from support.devices.trigno import TrignoServer, sensor_replies

from myoexo.devices.drivers.trigno_sensors import ask_sensors, input_labels, input_of
from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings
from myoexo.errors import MyoexoError

# Sensor 2 has four electrodes, so sensor 3 comes in input 6. Sensor 7 is off, and 8 sends only motion.
LAB = sensor_replies({1: (1, 1), 2: (2, 4), 3: (6, 1), 7: None, 8: (0, 0), 16: (16, 1)})


@pytest.mark.parametrize(
    ("inputs", "columns"),
    [(["sensor 3", "Sensor2/4", "3"], [5, 4, 2]), ([3, 2, 16], [2, 1, 15]), ([], [0, 1, 2])],
)
def test_a_sensor_is_found_in_its_input_and_a_number_stays_an_input(inputs, columns):
    with contextlib.closing(TrignoServer()) as server:
        server.replies |= LAB
        source = open_source(SourceSettings(**server.settings, inputs=inputs), "abc")
        read_until(source, 0.0, lambda status: status.problem != "connecting")
        server.send(numbered(0, 1, 16).astype("<f4").tobytes())
        [block] = read_until(source, 0.0, lambda status: status.delivered)
        source.close()
    np.testing.assert_array_equal(block.samples, [np.array(columns) / 32])
    assert any(command.startswith("SENSOR") for command in server.commands) == ("sensor 3" in inputs)


def test_a_server_that_counts_from_zero():
    sensors = ask_sensors(sensor_replies({1: (0, 1), 5: (4, 2)}).get)
    assert [input_of(name, sensors) for name in ("sensor 1", "sensor_5/1", "sensor 5 / 2")] == [1, 5, 6]


@pytest.mark.parametrize(
    ("names", "replies", "message"),
    [
        (["sensor 4"], {}, r"not paired \(paired: 1, 2, 3, 7, 8, 16\)"),
        (["sensor 7"], {}, "is off"),
        (["sensor 8"], {}, "sends no EMG"),
        (["sensor 2"], {}, "write sensor 2/1 or sensor 2/2"),
        (["sensor 2/5"], {}, "not one electrode"),
        (["sensor 2/0"], {}, "not one electrode"),
        (["sensor three"], {}, "is no Trigno sensor"),
        (["sensor 3", "sensor 3/1"], {}, "are one electrode"),
        (["sensor 1"], {"SENSOR 3 STARTINDEX?": "5"}, "overlap"),
        (["sensor 1"], {"SENSOR 16 EMGCHANNELCOUNT?": "2"}, "beyond input 16"),
        (["sensor 1"], {"SENSOR 1 STARTINDEX?": "-1"}, "STARTINDEX. with '-1'"),
        (["sensor 1"], {"SENSOR 1 PAIRED?": "INVALID COMMAND"}, "give the inputs' numbers"),
    ],
)
def test_a_doubt_is_an_error(names, replies, message):
    with pytest.raises(MyoexoError, match=message):
        input_labels(ask_sensors((LAB | replies).get), names)
