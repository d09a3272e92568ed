"""An exercise's effort, as the tablet measures it, against the simulated muscles' own torque."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.cli.common.terminal import print_table
from myoexo.control.admittance import AdmittanceSettings
from myoexo.exercises.effort import EffortGauge
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.wearer import Wearer
from myoexo.sim.wearer_settings import WearerSettings

SEEDS, SUPPORTS = range(400, 407), (0.0, 0.4, 0.8)
PERIOD, SAMPLES = 0.05, 400  # s, as on the tablet


def mean_efforts(seed: int, support: float) -> FloatArray:
    """By joint: the muscles' own, the gauge's, and that of the arm's weight alone."""
    wearer, admittance = Wearer(WearerSettings(seed=seed)), AdmittanceSettings(input="force", support=support)
    wearer.practise(admittance)
    with ClosedLoop(wearer, None, LoopSettings(admittance=admittance)) as loop:
        gauge, rows = EffortGauge(loop.model, wearer.body), []
        loop.start()
        for _ in range(SAMPLES):
            loop.run(PERIOD)
            q = np.array(loop.plant.positions)
            reading = np.linalg.solve(loop.model.sensor_axes(q), loop.handle_force).tolist()
            if torque := gauge.muscle_torque(q, reading, 0.0):
                weight = gauge.muscle_torque(q, (0.0, 0.0, 0.0), 0.0)
                rows.append((wearer.torque, list(torque.values()), list(weight.values())))
    return np.abs(rows).mean(axis=0)


def main() -> None:
    rows = []
    for support in SUPPORTS:
        true, gauged, weight = np.transpose([mean_efforts(seed, support) for seed in SEEDS], (1, 0, 2))
        columns = (true.mean(axis=0), *(np.abs(each - true).mean(axis=0) for each in (gauged, weight)))
        rows.append([f"{support:g}", *(f"{shoulder:.2f} / {elbow:.2f}" for shoulder, elbow in columns)])
    print("N·m, shoulder / elbow")
    print_table(["Support", "True effort", "Mean error", "Mean error of the arm's weight alone"], rows)


if __name__ == "__main__":
    main()
