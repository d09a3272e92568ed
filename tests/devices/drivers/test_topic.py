import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.devices.sources import topic_source


@pytest.mark.parametrize(
    "message",
    [
        ([1, 2, 3, 4, 5, 6],),
        ([1, 2, 3, 4, 5, 6], [("samples", 3), ("channels", 2)]),
        ([1, 3, 5, 2, 4, 6], [("Channel", 2), ("time", 3)]),
        ([9, 1, 2, 3, 4, 5, 6], [("", 6)], 1),
    ],
)
def test_every_layout_gives_the_same_table(message):
    source = topic_source(unit="mV")
    source.device.push(*message)
    np.testing.assert_allclose(source.read(0.003).samples, [[1e-3, 2e-3], [3e-3, 4e-3], [5e-3, 6e-3]])


@pytest.mark.parametrize(
    ("message", "problem"),
    [
        (([1, 2, 3],), "no whole rows of 2"),
        (([1, 2], [("", 3), ("", 2)]), "no table of its 2 values"),
        (([1, 2, 3], [("", 1), ("", 3)]), "changed from 2 to 3"),
    ],
)
def test_a_malformed_message_is_named_and_followed_by_silence(message, problem):
    source = topic_source()
    source.device.push(*message)
    delivered_at = []
    for tick in range(400):
        if source.read(tick * 0.005):
            delivered_at.append(tick * 0.005)
        if tick == 100:
            assert problem in source.status.problem
        source.device.push(np.ones(10))
    assert delivered_at[0] == pytest.approx(1.505)


@given(
    st.lists(st.floats(width=32), max_size=8),
    st.lists(
        st.tuples(st.sampled_from(["", "channels"]), st.integers(0, 4) | st.just(2**32 - 1)), max_size=3
    ),
    st.integers(0, 9),
)
def test_no_message_raises(data, dimensions, offset):
    source = topic_source()
    source.device.push(data, dimensions, offset)
    block = source.read(0.005)
    assert block is None or block.samples.shape == ((len(data) - offset) / 2, 2)
