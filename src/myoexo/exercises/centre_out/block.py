"""One block of trials, driven by the estimates alone. It reads no clock."""

import math
from typing import Literal

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.exercises.centre_out.measures import is_in_target
from myoexo.exercises.centre_out.record import Outcome, Point, TrialRecord
from myoexo.exercises.centre_out.settings import TaskSettings

Phase = Literal["zeroing", "centring", "waiting", "reaching", "resting"]
STILL = 0.2  # s in the centre before a trial begins
LONGEST_CENTRING = 5.0  # s; then the zero is taken to be wrong, as after zeroing in a steady effort
LONGEST_GAP = 0.25  # s between estimates; across a longer one nobody knows where the cursor was
_DECIMALS = 5


class Block:
    """zeroing → centring → waiting → reaching → resting → centring → …

    Attributes:
        directions: Of each trial to come and gone, in radians.
        done: How many of them have been acquired or have timed out.
        cursor: In shares of the distance; None while it is not shown.
        held: The share of the hold that is over.
    """

    def __init__(self, task: TaskSettings, number: int) -> None:
        """`task.distance` must be filled in."""
        self._task = task
        self._rng = np.random.default_rng([task.seed, number])
        order = self._rng.permutation(task.targets) * math.tau / task.targets
        self.directions: list[float] = np.repeat(order, task.repetitions).tolist()
        self.trials: list[TrialRecord] = []
        self.done = 0
        self.phase: Phase = "zeroing"
        self.cursor: Point | None = None
        self.held = 0.0
        self._origin = np.zeros(2)
        self._samples: list[tuple[float, Point, list[float]]] = []
        self._resting: list[FloatArray] = []
        self._time: float | None = None  # of the last estimate, unless something came in between
        self._since = self._centring_since = self._wait = 0.0
        self._entered: float | None = None

    @property
    def is_complete(self) -> bool:
        return self.done == len(self.directions)

    @property
    def target(self) -> float | None:
        return self.directions[self.done] if self.phase == "reaching" else None

    def step(self, time: float, outputs: FloatArray, excitation: FloatArray) -> None:
        """Take an estimate of the two outputs."""
        if self._time is not None and not 0 <= time - self._time <= LONGEST_GAP:
            self.interrupt("the estimates had a gap")
        if self._time is None:
            self._since = time
        self._time, task = time, self._task
        if self.is_complete:
            return
        x, y = ((outputs - self._origin) / task.distance).tolist()
        is_centred, elapsed = math.hypot(x, y) < task.centre_radius, time - self._since
        if self.phase == "zeroing":
            self._zero(time, outputs)
            return
        if self.phase == "resting":
            if elapsed >= task.rest:
                self._enter("centring", time)
                self._centring_since = time
        elif self.phase != "reaching" and not is_centred:
            if self.phase == "waiting":
                self._centring_since = time
            self._enter("centring" if time - self._centring_since < LONGEST_CENTRING else "zeroing", time)
        elif self.phase == "centring" and elapsed >= STILL:
            self._wait = task.wait * self._rng.uniform(1, 2)
            self._enter("waiting", time)
        elif self.phase == "waiting" and elapsed >= self._wait:
            self._enter("reaching", time)
        if self.phase == "reaching":
            self._reach(time, (x, y), excitation)
        self.cursor = None if self.phase in ("resting", "zeroing") else (x, y)

    def interrupt(self, cause: str) -> None:
        """There is no estimate, or a pause. A trial under way is kept as interrupted, and run again."""
        if self.phase == "reaching":
            self._finish("interrupted", cause)
        self._enter("zeroing" if self.phase == "zeroing" else "resting", 0.0)
        self._time = self.cursor = None

    def zero_again(self) -> None:
        self.interrupt("the cursor was zeroed")
        self._enter("zeroing", 0.0)

    def _enter(self, phase: Phase, time: float) -> None:
        self.phase, self._since, self._entered, self.held = phase, time, None, 0.0
        self._samples, self._resting = [], []

    def _zero(self, time: float, outputs: FloatArray) -> None:
        """The mean of a spell in which the cursor stands still."""
        task = self._task
        if self._resting and math.dist(outputs, self._resting[0]) >= task.centre_radius * task.distance:
            self._enter("zeroing", time)
        self._resting.append(outputs)
        if time - self._since >= task.rest:
            self._origin, self._centring_since = np.mean(self._resting, axis=0), time
            self._enter("centring", time)

    def _reach(self, time: float, cursor: Point, excitation: FloatArray) -> None:
        task, elapsed = self._task, time - self._since
        self._samples.append((elapsed, cursor, excitation.tolist()))
        if not is_in_target(cursor, self.directions[self.done], task):
            self._entered = None
        elif self._entered is None and elapsed <= task.time_limit:
            self._entered = time
        self.held = 0.0 if self._entered is None else (time - self._entered) / task.hold
        if self.held >= 1 or (self._entered is None and elapsed >= task.time_limit):
            self._finish("acquired" if self.held >= 1 else "timed_out")
            self.done += 1
            self._enter("resting", time)

    def _finish(self, outcome: Outcome, cause: str = "") -> None:
        time, cursor, excitation = (
            np.round(column, _DECIMALS).tolist() for column in zip(*self._samples, strict=True)
        )
        self.trials.append(
            TrialRecord(
                number=len(self.trials) + 1,
                direction=self.directions[self.done],
                shown=self._since,
                outcome=outcome,
                cause=cause,
                origin=self._origin.tolist(),
                time=time,
                cursor=cursor,
                excitation=excitation,
            )
        )
