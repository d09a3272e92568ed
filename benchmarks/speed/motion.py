"""The cost of the motion method beside the refined one, on the same recordings."""

from collections.abc import Iterator
from functools import partial

from pairs import Row, side_by_side
from steps import stepper

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.sim.recordings import SimulatedRecordings, simulated_sweep
from myoexo.sim.wearer import Wearer


def motion_rows(wearer: Wearer, poses: SimulatedRecordings) -> Iterator[Row]:
    options = [CalibrationOptions(method=method, body=wearer.body) for method in ("motion", "refined")]
    for name, training in (("poses", poses.training), ("sweep", simulated_sweep(wearer).training)):
        fits = [partial(calibrate, training, each) for each in options]
        motion, refined = side_by_side(*fits, repeats=1)
        yield Row(f"motion calibration, {name}", motion, "refined", refined, 3.0)
    motion, refined = side_by_side(*(stepper(fit(), training[-1]) for fit in fits), repeats=400)
    yield Row("motion step", motion, "refined", refined, 2.0)
