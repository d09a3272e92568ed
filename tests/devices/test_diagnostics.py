import numpy as np
import pytest
from support.devices.sources import topic_source

from myoexo.devices.diagnostics import Reception, judge_source

TIME = np.arange(3000) / 1000
MUSCLE = np.random.default_rng(0).normal(0, 50e-6, (3000, 2))


def findings(signal, block=10, true_rate=1000, rows=None, own_pause=0.0, longest_gap=0.0):
    source, arrivals = topic_source(), []
    source.longest_gap = longest_gap
    for start in rows or range(0, len(signal), block):
        source.device.push(signal[start : start + block])
        now = (start + block) / true_rate
        if emg := source.read(now):
            arrivals.append((now, emg))
    reception = Reception(arrivals, source.status, own_pause)
    return {
        found.subject: found for found in judge_source(source.channels, reception, 0.1, False, longest_gap)
    }


def troubles(found):
    return {subject: finding.level for subject, finding in found.items() if finding.level != "ok"}


def test_a_sound_source_passes_with_its_level():
    found = findings(MUSCLE)
    assert not troubles(found)
    assert float(found["a"].text.split()[1]) == pytest.approx(50, rel=0.03)


@pytest.mark.parametrize(
    ("signal", "level", "text", "mend"),
    [
        (0 * TIME, "FAILED", "flat", "trigno_data_port"),
        (np.clip(MUSCLE[:, 0] * 1e3, -0.011, 0.011), "FAILED", "saturated", "gain"),
        (MUSCLE[:, 0] + 1e-4 * np.sin(100 * np.pi * TIME), "warning", "mains hum", "reference electrode"),
        (MUSCLE[:, 0] * 1e6, "FAILED", "is no EMG", "`unit`"),
        (MUSCLE[:, 0] * 1e-6, "FAILED", "is no EMG", "`unit`"),
        (np.nan * TIME, "FAILED", "not finite", "NaN"),
    ],
)
def test_a_bad_channel_is_named_with_its_mend(signal, level, text, mend):
    found = findings(np.column_stack([MUSCLE[:, 1], signal]))
    assert troubles(found) == {"b": level}
    assert text in found["b"].text
    assert mend in found["b"].mend


def test_bad_timing_is_told_before_the_gate_would_trip():
    assert troubles(findings(MUSCLE, block=75)) == {"EMG timing": "warning"}
    assert troubles(findings(MUSCLE, block=150)) == {"EMG timing": "FAILED", "EMG loss": "warning"}
    assert troubles(findings(MUSCLE, true_rate=963)) == {"EMG rate": "FAILED"}
    gap = findings(MUSCLE, rows=[*range(0, 1000, 10), *range(1300, 3000, 10)])
    assert troubles(gap) == {"EMG timing": "FAILED", "EMG loss": "warning"}


def test_a_gap_that_the_gate_rides_out_is_a_warning_unless_it_is_the_rule():
    gap = findings(MUSCLE, rows=[*range(0, 1000, 10), *range(1120, 3000, 10)], longest_gap=0.25)
    assert troubles(gap) == {"EMG timing": "warning", "EMG loss": "warning"}
    assert "pauses the arm up to 250" in gap["EMG timing"].text
    assert troubles(findings(MUSCLE, block=150, longest_gap=0.25))["EMG timing"] == "FAILED"


def test_a_busy_computer_is_not_blamed_on_the_device():
    timing = findings(MUSCLE, block=150, own_pause=0.15)["EMG timing"]
    assert (timing.level, timing.mend) == ("warning", "close busy programs, and check again")
