"""What is read off a trial's cursor."""

import math
from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.exercises.centre_out.record import TrialRecord
from myoexo.exercises.centre_out.settings import TaskSettings

ONSET, ARRIVAL = 0.1, 0.9  # of the distance
UNCORRECTED = 0.15  # s after the onset; sight cannot have changed the cursor's course sooner
HOLD_WINDOW = (0.3, 1.0)  # s after the onset, as the paper's tuning curves take it


def direction_error(point: FloatArray | tuple[float, float], direction: float) -> float:
    """In radians, from −π to π; positive from the first output toward the second."""
    return math.remainder(math.atan2(point[1], point[0]) - direction, math.tau)


def is_in_target(cursor: tuple[float, float], direction: float, task: TaskSettings) -> bool:
    is_aimed = abs(direction_error(cursor, direction)) <= math.radians(task.angle_tolerance)
    return is_aimed and abs(math.hypot(*cursor) - 1) <= task.radial_tolerance


@dataclass(frozen=True)
class Measures:
    """Seconds and radians; None where the cursor never got so far.

    Attributes:
        reaction_time: Until the onset, at a tenth of the distance. It includes the envelope's lag.
        movement_time: From there to nine tenths.
        initial_error: The direction error UNCORRECTED seconds after that onset.
        hold_error, hold_excitation: Of the means over HOLD_WINDOW.
    """

    reaction_time: float | None
    movement_time: float | None
    initial_error: float | None
    hold_error: float | None
    hold_excitation: tuple[float, ...] | None


def measure(trial: TrialRecord) -> Measures:
    time, cursor = np.array(trial.time), np.array(trial.cursor)
    onset, arrival = (_first_at(time, cursor, radius) for radius in (ONSET, ARRIVAL))
    initial = hold = excitation = None
    if onset is not None and time[-1] >= onset + UNCORRECTED:
        x, y = (float(np.interp(onset + UNCORRECTED, time, axis)) for axis in cursor.T)
        initial = direction_error((x, y), trial.direction)
    if onset is not None and time[-1] >= onset + HOLD_WINDOW[1]:
        rows = (time >= onset + HOLD_WINDOW[0]) & (time <= onset + HOLD_WINDOW[1])
        if rows.any():
            hold = direction_error(cursor[rows].mean(axis=0), trial.direction)
            excitation = tuple(np.array(trial.excitation)[rows].mean(axis=0).tolist())
    movement = None if onset is None or arrival is None else arrival - onset
    return Measures(onset, movement, initial, hold, excitation)


def _first_at(time: FloatArray, cursor: FloatArray, radius: float) -> float | None:
    """Between samples. A cursor that began farther out has not got there in this trial."""
    radii = np.hypot(*cursor.T)
    row = int(np.argmax(radii >= radius))
    return float(np.interp(radius, radii[row - 1 : row + 1], time[row - 1 : row + 1])) if row else None
