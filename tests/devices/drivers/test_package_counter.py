import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from myoexo.devices.drivers.package_counter import NUMBERINGS, PackageCounter

# The number that BrainFlow gives each sample, a packet at a time.
PACKETS = {
    "Cyton": (0, [[n % 256] for n in range(600)]),
    "Daisy": (2, [[2 * n % 256] for n in range(600)]),
    "Daisy on WiFi": (6, [[n % 256] for n in range(600)]),
    "Ganglion 3": (46, [[100 + n % 100] * 2 for n in range(600)]),
    "Ganglion 3 with its accelerometer": (1, [[n % 100] * 2 for n in range(600)]),
}


@pytest.mark.parametrize("board", PACKETS)
@settings(max_examples=15)
@given(start=st.integers(1, 400), length=st.integers(0, 60), pulls=st.integers(1, 50))
def test_the_lost_samples_are_counted_however_the_rest_is_split(board, start, length, pulls):
    board_id, packets = PACKETS[board]
    received = np.concatenate(packets[:start] + packets[start + length :])
    counter = PackageCounter(NUMBERINGS[board_id])
    lost = sum(counter.lost(part) for part in np.array_split(received, pulls))
    assert lost == len(np.concatenate(packets)) - len(received)


def test_an_older_ganglions_uncompressed_packet_is_no_loss():
    cycle = [0, *np.repeat(range(101, 201), 2)]
    assert PackageCounter(NUMBERINGS[1]).lost(cycle * 3) == 0


def test_a_daisy_sample_that_lacks_its_numbered_half_has_still_come():
    assert PackageCounter(NUMBERINGS[2]).lost([0, 2, 2, 6, 8]) == 0
