"""What happened in a recorded run, in order."""

import json
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from myoexo.recordings.bags.reader import Bag

EMG_TOPIC = "myoexo/emg/raw"
LEAST_GAP = 0.02  # s
# The field of rcl_interfaces/ParameterValue for each type code that settings use.
_PARAMETER_FIELDS = {1: "bool", 2: "integer", 3: "double", 4: "string", 8: "double_array", 9: "string_array"}


class Event(NamedTuple):
    time: float
    kind: str
    text: str


class Span(NamedTuple):
    start: float
    end: float
    state: str


def state_spans(bag: Bag) -> list[Span]:
    changes = [(time, message.data) for time, message in bag.events_of("myoexo/state")]
    ends = [*(time for time, _ in changes[1:]), bag.duration]
    return [Span(start, end, state) for (start, state), end in zip(changes, ends, strict=False)]


def assisted_time(bag: Bag) -> dict[str, float]:
    """The seconds that the arm was active, for each input."""
    statuses = [(time, json_object(message.data)) for time, message in bag.events_of("myoexo/status")]
    ends = [*(time for time, _ in statuses[1:]), bag.duration]
    spent: dict[str, float] = defaultdict(float)
    for (start, status), end in zip(statuses, ends, strict=False):
        if status.get("state") == "active":
            spent[_input_of(status)] += end - start
    return spent


def last_status(bag: Bag) -> dict[str, Any]:
    statuses = bag.events_of("myoexo/status")
    return json_object(statuses[-1][1].data) if statuses else {}


def emg_gaps(bag: Bag) -> list[tuple[float, float]]:
    """Start and length of each stretch without EMG, once it has begun."""
    tables = [table for table in bag.tables_of(EMG_TOPIC) if table.key.layout]
    if not tables:
        return []
    period = max(1 / table.key.layout.rate for table in tables if table.key.layout)
    times = np.sort(np.concatenate([table.times for table in tables]))
    steps = np.diff(times) - period
    gaps = [(times[row] + period, steps[row]) for row in np.flatnonzero(steps > LEAST_GAP)]
    # The nodes end one after another, so a short silence at the very end means nothing.
    return gaps + ([(times[-1], bag.duration - times[-1])] if bag.duration - times[-1] > 1 else [])


def run_events(bag: Bag) -> list[Event]:
    gaps = [Event(start, "EMG gap", f"no samples for {length:.2f} s") for start, length in emg_gaps(bag)]
    events = [*_states(bag), *_inputs(bag), *_warnings(bag), *_profiles(bag), *_changed_settings(bag), *gaps]
    return sorted(events, key=lambda event: event.time)


def json_object(text: str) -> dict[str, Any]:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def _states(bag: Bag) -> list[Event]:
    events: list[Event] = []
    for time, message in bag.events_of("myoexo/status"):
        status = json_object(message.data)
        state = str(status.get("state"))
        event = Event(time, "fault", _fault_text(status)) if state == "fault" else Event(time, "state", state)
        if not events or events[-1][1:] != event[1:]:
            events.append(event)
    return events


def _input_of(status: dict[str, Any]) -> str:
    """Runs of release 0.1.0 name none."""
    return str(status.get("input", "emg"))


def _inputs(bag: Bag) -> list[Event]:
    events, before = [], "emg"
    for time, message in bag.events_of("myoexo/status"):
        if (source := _input_of(json_object(message.data))) != before:
            events.append(Event(time, "input", source))
        before = source
    return events


def _fault_text(status: dict[str, Any]) -> str:
    """Runs of release 0.1.0 have no level."""
    cause, level, brake_cause = str(status.get("cause")), status.get("fault_level"), status.get("brake_cause")
    if brake_cause and brake_cause != cause:
        return f"{cause} ({level}: {brake_cause})"
    return f"{cause} ({level})" if level else cause


def _warnings(bag: Bag) -> list[Event]:
    """Only those that stood while the arm was free to move: a robot may be discovered late."""
    first: dict[str, float] = {}
    for time, message in bag.events_of("myoexo/status"):
        status = json_object(message.data)
        warnings = status.get("warnings")
        if isinstance(warnings, list) and status.get("state") in ("active", "calibrating", "lowering"):
            for warning in warnings:
                first.setdefault(str(warning), time)
    return [Event(time, "warning", warning) for warning, time in first.items()]


def _profiles(bag: Bag) -> list[Event]:
    numbers: dict[str, int] = {}
    events = []
    for time, message in bag.events_of("myoexo/profile"):
        name = (
            f"profile-{numbers.setdefault(message.data, len(numbers) + 1)}.json" if message.data else "none"
        )
        events.append(Event(time, "profile", name))
    return events


def _changed_settings(bag: Bag) -> list[Event]:
    """Every namespace shares /parameter_events, so only the nodes of the gate's own count."""
    gates = [topic for topic in bag.counts if topic.endswith("/myoexo/state")]
    namespaces = {topic.removesuffix("/myoexo/state") for topic in gates}
    events = []
    for time, message in bag.events_of("parameter_events"):
        for parameter in message.changed_parameters:
            field = _PARAMETER_FIELDS.get(parameter.value.type)
            if field and message.node.rpartition("/")[0] in namespaces:
                value = getattr(parameter.value, f"{field}_value")
                events.append(Event(time, "setting", f"{parameter.name} = {value}"))
    return events
