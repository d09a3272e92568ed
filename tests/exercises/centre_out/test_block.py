"""The trial's rules, with a scripted cursor whose path is known in closed form."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from myoexo.exercises.centre_out.block import Block
from myoexo.exercises.centre_out.measures import measure
from myoexo.exercises.centre_out.settings import TaskSettings

STEP, REST = 0.01, 3 - 7j  # s; the outputs of the relaxed limb
TASK = TaskSettings(distance=2.0, targets=3, repetitions=2)


class Player:
    """`path` gives the cursor from the seconds since the target appeared, as a multiple of the target."""

    def __init__(self, task=TASK):
        self.block, self.time, self.shown = Block(task, 1), 100.0, None

    def play(self, path=lambda time: 0, until=None, seconds=120.0, effort=0):
        block = self.block
        for _ in range(round(seconds / STEP)):
            if block.is_complete or (until and until(block)):
                break
            self.shown = None if block.target is None else self.shown or self.time
            self.time += STEP
            cursor = path(self.time - self.shown) * cmath.exp(1j * block.target) if self.shown else effort
            outputs = REST + TASK.distance * cursor
            block.step(self.time, np.array([outputs.real, outputs.imag]), np.array([abs(cursor)]))
        return block


def ramp(end, start=0.3, length=0.25):
    return lambda time: end * min(max((time - start) / length, 0), 1)


@settings(max_examples=15)
@given(degrees=st.floats(-179, 179), reach=st.floats(0.92, 1.3))
def test_the_zone_and_the_measures_of_a_straight_reach(degrees, reach):
    end = cmath.rect(reach, math.radians(degrees))
    (trial,) = Player().play(ramp(end), until=lambda block: block.trials).trials
    assert trial.outcome == ("acquired" if abs(degrees) <= 8 and reach <= 1.1 else "timed_out")
    assert trial.origin == pytest.approx((3, -7))
    measures = measure(trial)
    assert measures.reaction_time == pytest.approx(0.3 + 0.25 * 0.1 / reach, abs=1e-4)
    assert measures.movement_time == pytest.approx(0.25 * 0.8 / reach, abs=2e-3)
    assert (measures.initial_error, measures.hold_error) == pytest.approx(
        [math.radians(degrees)] * 2, abs=1e-4
    )
    assert measures.hold_excitation == pytest.approx([reach], abs=1e-4)


@pytest.mark.parametrize(
    ("path", "outcome", "duration"),
    [
        (ramp(1), "acquired", 0.53 + 1),
        (ramp(cmath.rect(1.09, math.radians(-7.9)), length=1e-9), "acquired", 1.31),
        (ramp(cmath.rect(1, math.radians(8.1))), "timed_out", 2),
        (ramp(0.89), "timed_out", 2),
        (ramp(1, start=1.7), "acquired", 2.93),  # a hold that has begun may end after the limit
        (ramp(1, start=1.8), "timed_out", 2),
        (lambda time: 0 if 1 < time < 1.105 else ramp(1)(time), "acquired", 2.11),  # the hold starts anew
        (lambda time: ramp(1, start=1.5)(time) * (time < 2.395), "timed_out", 2.4),
    ],
)
def test_the_hold_and_the_time_limit(path, outcome, duration):
    (trial,) = Player().play(path, until=lambda block: block.trials).trials
    assert (trial.outcome, trial.time[-1]) == (outcome, pytest.approx(duration, abs=0.011))


def test_a_cursor_that_stays_at_home_has_no_measures():
    (trial,) = Player().play(until=lambda block: block.trials).trials
    assert set(vars(measure(trial)).values()) == {None}


def test_each_target_comes_so_often_in_a_row_after_a_random_wait():
    trials = Player().play(ramp(1)).trials
    directions = [round(math.degrees(trial.direction)) for trial in trials]
    assert directions[::2] == directions[1::2] and sorted(directions[::2]) == [0, 120, 240]
    waits = np.diff([trial.shown for trial in trials]) - 1.53 - TASK.rest - 0.2
    assert 0.99 < waits.min() < waits.max() - 0.1 < 1.95
    orders = [Block(TASK.changed(targets=16), number).directions for number in (1, 1, 2)]
    assert orders[0] == orders[1] != orders[2]


@pytest.mark.parametrize("jump", [None, 0.3, -5.0])
def test_a_trial_with_lost_estimates_is_kept_as_interrupted_and_run_again(jump):
    player = Player()
    block = player.play(ramp(1), until=lambda block: block.held > 0.9)
    if jump:
        player.time += jump
        player.play(ramp(1), seconds=STEP)
    else:
        block.interrupt("fcr is flat")
    assert (block.cursor, block.target, block.done) == (None, None, 0)
    first, *others = player.play(ramp(1)).trials
    assert (first.outcome, first.cause) == (
        "interrupted",
        "the estimates had a gap" if jump else "fcr is flat",
    )
    assert [trial.outcome for trial in others] == ["acquired"] * 6 and others[0].direction == first.direction


def test_no_target_comes_while_the_cursor_is_away_from_the_centre():
    player = Player()
    player.play(until=lambda block: block.phase == "waiting")
    assert player.play(seconds=4, effort=0.06).phase == "centring" and not player.block.trials


@pytest.mark.parametrize("seconds", [0.5, 1.1, 1.5], ids=["while zeroing", "centring", "waiting"])
def test_an_effort_at_the_start_does_not_become_the_zero(seconds):
    player = Player()
    player.play(seconds=seconds, effort=0.8)
    (trial,) = player.play(ramp(1), until=lambda block: block.trials).trials
    assert trial.origin == pytest.approx((3, -7)) and trial.outcome == "acquired"
