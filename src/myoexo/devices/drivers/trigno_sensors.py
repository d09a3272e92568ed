"""Which inputs of Trigno's EMG port each sensor fills. A sensor with several electrodes displaces others."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from myoexo.errors import MyoexoError

INPUTS = 16
SLOTS = 16
_NAME = re.compile(r"\s*sensor[\s_]*(\d{1,4})(?:\s*/\s*(\d{1,4}))?\s*", re.IGNORECASE | re.ASCII)
_BY_NUMBER = "give the inputs' numbers in `inputs`"


class Sensor(NamedTuple):
    """A paired sensor. `inputs` count from 1, and are empty if it is switched off or sends no EMG."""

    number: int
    is_on: bool
    inputs: range

    @property
    def names(self) -> list[str]:
        """One for each of `inputs`."""
        if len(self.inputs) == 1:
            return [f"sensor {self.number}"]
        return [f"sensor {self.number}/{index + 1}" for index in range(len(self.inputs))]


def names_a_sensor(name: str) -> bool:
    return name.strip().lower().startswith("sensor")


def ask_sensors(ask: Callable[[str], str]) -> list[Sensor]:
    """An answer in doubt is an error: a wrong input would drive the arm by another muscle."""
    sensors = []
    for number in range(1, SLOTS + 1):
        if not _is_yes(ask, f"SENSOR {number} PAIRED?"):
            continue
        is_on = _is_yes(ask, f"SENSOR {number} ACTIVE?")
        count = _whole_number(ask, f"SENSOR {number} EMGCHANNELCOUNT?") if is_on else 0
        start = _whole_number(ask, f"SENSOR {number} STARTINDEX?") if count else 0
        sensors.append(Sensor(number, is_on, range(start, start + count)))
    # Control Utility 3.6 is reported to count from 1, and one example of its manual from 0.
    if any(0 in sensor.inputs for sensor in sensors):
        sensors = [
            each._replace(inputs=range(each.inputs.start + 1, each.inputs.stop + 1)) for each in sensors
        ]
    filled = [number for sensor in sensors for number in sensor.inputs]
    if len(set(filled)) < len(filled) or max(filled, default=0) > INPUTS:
        raise MyoexoError(f"Trigno's sensors overlap, or lie beyond input {INPUTS}; {_BY_NUMBER}")
    return sensors


def input_of(name: str, sensors: Sequence[Sensor]) -> int:
    """The input, from 1, that `sensor 3` fills, or the second electrode of `sensor 5/2`."""
    if not (match := _NAME.fullmatch(name)):
        raise MyoexoError(f"{name!r:.40} is no Trigno sensor; write `sensor 3`, or `sensor 5/2`, in `inputs`")
    number, electrode = int(match[1]), int(match[2] or 1)
    sensor = next((each for each in sensors if each.number == number), None)
    if sensor is None:
        paired = ", ".join(str(each.number) for each in sensors) or "none"
        raise MyoexoError(f"Trigno's sensor {number} is not paired (paired: {paired}); check `inputs`")
    if not sensor.is_on:
        raise MyoexoError(f"Trigno's sensor {number} is off; switch it on")
    if not sensor.inputs:
        raise MyoexoError(f"Trigno's sensor {number} sends no EMG; change its mode in Trigno Control Utility")
    if not 1 <= electrode <= len(sensor.inputs) or (len(sensor.inputs) > 1 and not match[2]):
        raise MyoexoError(
            f"{name!r} is not one electrode of its sensor; write {' or '.join(sensor.names)} in `inputs`"
        )
    return sensor.inputs[electrode - 1]


def input_labels(sensors: Sequence[Sensor], names: Sequence[str]) -> tuple[str, ...]:
    """A label for each input: the one of `names` that means it, or none."""
    labels = [""] * INPUTS
    for name in names:
        index = input_of(name, sensors) - 1
        if labels[index]:
            raise MyoexoError(f"{labels[index]!r} and {name!r} are one electrode; check `inputs`")
        labels[index] = name
    return tuple(labels)


def _is_yes(ask: Callable[[str], str], question: str) -> bool:
    if (answer := ask(question)) not in ("YES", "NO"):
        raise _unusable(question, answer)
    return answer == "YES"


def _whole_number(ask: Callable[[str], str], question: str) -> int:
    if not re.fullmatch(r"[0-9]{1,3}", answer := ask(question)):
        raise _unusable(question, answer)
    return int(answer)


def _unusable(question: str, answer: str) -> MyoexoError:
    return MyoexoError(f"Trigno answered {question} with {answer!r:.60}; {_BY_NUMBER}")
