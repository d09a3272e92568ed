import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from myoexo.recordings.timing.send_clock import SendClock

SENT = np.arange(400) * 5_000_000
OFFSETS = st.integers(-(10**14), 10**14)


@given(OFFSETS, OFFSETS, st.integers(0, 700_000_000))
def test_send_times_survive_a_frozen_recorder_and_a_clock_that_is_set(before, after, frozen):
    stamps = SENT + np.where(SENT < 1.5e9, before, after + 10**15 * np.sign(after))
    arrivals = np.where(SENT < 0.5e9, SENT, np.maximum(SENT, 500_000_000 + frozen)) + 200_000
    clock = SendClock()
    times = [clock.sent(stamp, arrival) for stamp, arrival in zip(stamps, arrivals, strict=True)]
    # A clock set back by less than the time between two messages cannot be noticed.
    np.testing.assert_allclose(times, SENT, atol=6e6)
