import json

import pytest
from support.files.tables import assert_holds, warned

from myoexo.errors import MyoexoError

TIME = [0, 0.001, 0.002]


def device(sensors, **changes):
    labels = [f"A{number}" for number in range(1, len(sensors) + 1)]
    return {"sensor": sensors, "label": labels, "column": ["nSeq", *labels], "sampling rate": 1000} | changes


def text(devices, rows):
    described = json.dumps(dict(enumerate(devices)))
    samples = "".join("\t".join(map(str, row)) + "\t\n" for row in rows)
    return f"# OpenSignals Text File Format. Version 1\n# {described}\n# EndOfHeader\n{samples}"


def test_two_devices_stand_in_the_order_of_their_positions(read):
    devices = [device(["EMG"], position=1), device(["XYZ", "ECG"], position=0)]
    recording = read(text(devices, [[0, 1, 2, 7, 510], [1, 1, 2, 8, 490], [2, 1, 2, 9, 505]]))
    assert_holds(recording, {"time": TIME, "emg_a1": [510, 490, 505]})


def test_a_renamed_channel_keeps_its_sensor(read):
    recording = read(
        text([device(["ECG", "EMG"], label=["heart", "arm"])], [[0, 1, 5], [1, 2, 6], [2, 3, 7]])
    )
    assert_holds(recording, {"time": TIME, "emg_a2": [5, 6, 7]})


def test_converted_emg_is_in_millivolts(read):
    recording = read(text([device(["EMGBITREV"], convertedValues=1)], [[0, 0.1], [1, -0.2], [2, 0.3]]))
    assert_holds(recording, {"time": TIME, "emg_a1": [1e-4, -2e-4, 3e-4]})
    assert warned(recording, "assumed to be in mV")


def test_a_header_that_does_not_fit_the_rows_stops(read):
    with pytest.raises(MyoexoError, match="names 4 columns"):
        read(text([device(["EMG"] * 3)], [[0, 5], [1, 6]]))
    with pytest.raises(MyoexoError, match="different rates"):
        read(text([device(["EMG"]), device(["EMG"], **{"sampling rate": 100})], [[0, 5, 0, 5]] * 2))
