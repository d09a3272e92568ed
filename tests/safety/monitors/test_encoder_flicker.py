import math
from itertools import accumulate

import pytest
from support.robots import in_both_directions

from myoexo.safety.monitors.encoder_flicker import EncoderFlicker


def after(*steps):
    """From an angle of 1 rad. Gives the flicker and the last angle."""
    flicker, angles = EncoderFlicker(), list(accumulate(steps, initial=1.0))
    flicker.start_at(1.0)
    for angle in angles:
        flicker.advance(angle, 0.001)
    return flicker, angles[-1]


@in_both_directions
def test_a_reading_is_new_by_as_much_as_it_passes_the_recent_ones(sign):
    flicker = EncoderFlicker()
    assert flicker.has_grown is False
    news = [
        flicker.advance(sign * angle, 0.001) for angle in (0.0, 0.0025, 0.0025, 0.0002, 0.005, 0.005, 0.001)
    ]
    assert news == pytest.approx([0.0, 0.0025, 0.0, 0.0, 0.0025, 0.0, 0.001])


@in_both_directions
@pytest.mark.parametrize(("step", "count"), [(0.0, 0.002), (0.01, 0.002), (0.001, 0.001), (1e-5, 0.0004)])
def test_the_count_is_the_finest_step_seen_within_bounds(step, count, sign):
    assert after(sign * step, sign * 0.0015 * (0 < step < 0.0015), sign * 0.1)[0].count == pytest.approx(
        count
    )


@in_both_directions
@pytest.mark.parametrize(
    ("steps", "seconds", "noise"),
    [
        ((0.006, -0.004, 0.004), 0, 0.006),
        ((0.004, -0.006, 0.004), 0, 0.006),
        ((0.004, -0.004, 0.006), 0, 0.006),
        ((0.008, -0.008, 0.008, 0.0, 0.004, -0.004, 0.004), 0, 0.008),
        ((0.05, -0.05, 0.05), 0, 0.01),
        ((0.008, -0.008, 0.008), 5, 0.008 / math.sqrt(math.e)),
        ((-0.006, 0.006), 0, 0.002),
        ((-0.006, -0.006, 0.006), 0, 0.002),
        ((-0.006, 0.006, 0.006), 0, 0.002),
        ((0.006, -0.006, 0.0), 0, 0.002),
    ],
)
def test_a_reading_that_turns_back_twice_is_noisy_and_must_go_further_to_be_new(steps, seconds, noise, sign):
    flicker, angle = after(*(sign * step for step in steps))
    for _ in range(100):
        flicker.advance(angle, seconds / 100)
    flicker.advance(angle + sign * 0.1, 0.001)
    assert 0.1 - flicker.advance(angle, 0.001) == pytest.approx(1.5 * noise, rel=0.005)


@pytest.mark.parametrize(
    ("known", "size", "has_grown"),
    [(0, 0.0029, False), (0, 0.0031, True), (0.006, 0.0089, False), (0.006, 0.0091, True)],
)
def test_noise_that_grows_by_half_is_told_once(known, size, has_grown):
    flicker, angle = after(known, -known, known, 0.0, size, -size, size)
    assert flicker.has_grown is has_grown
    flicker.advance(angle, 0.001)
    assert flicker.has_grown is False


def test_one_turn_at_the_start_is_no_noise():
    flicker = EncoderFlicker()
    for angle in (-0.008, 0.0):
        flicker.advance(angle, 0.001)
        assert not flicker.has_grown
