"""Held-out R² of calibration methods, beside that of two predictions that read no EMG."""

import numpy as np

from myoexo.calibration.baseline import angles_only_scores
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import evaluate, score

ANGLES, REPLAY = "angles only", "replay"


def replay_r2(training, held_out, outputs):
    """Each held-out recording is predicted by the training recording that is most like it, from its start.

    The choice is made with hindsight, which favours the baseline. Past a replay's end its mean stands in.
    """

    def replayed(source, recording, output):
        torque = source.table([output])[:, 0]
        elapsed = recording.time - recording.time[0]
        return np.interp(elapsed, source.time - source.time[0], torque, right=torque.mean())

    def closest(recording, output):
        measured = recording.table([output])[:, 0]
        replays = (replayed(source, recording, output) for source in training)
        return measured, min(replays, key=lambda replay: score(measured, replay).rmse)

    return [score(*np.hstack([closest(each, output) for each in held_out])).r2 for output in outputs]


def held_out_r2(training, held_out_sets, methods, mvc=(), **options):
    """For each set of held-out recordings, each output's R² by method and by baseline."""
    profiles = {
        method: calibrate(training, CalibrationOptions(method=method, **options), mvc=mvc)
        for method in methods
    }

    def r2(scores):
        return [each.r2 for each in scores.values()]

    return [
        {method: r2(evaluate(profile, held_out).scores) for method, profile in profiles.items()}
        | {
            ANGLES: np.max([r2(angles_only_scores(each, held_out)) for each in profiles.values()], axis=0),
            REPLAY: replay_r2(training, held_out, profiles[methods[0]].outputs),
        }
        for held_out in held_out_sets
    ]


def medians(label, cases):
    """Over the results of `held_out_r2`. They are printed with the worst and the best case."""
    print(f"\n{label}, {len(cases)} held out")
    for name in cases[0]:
        least, middle, most = np.percentile([case[name] for case in cases], [0, 50, 100], axis=0).round(3)
        print(f"  {name}: {middle}" + (f", from {least} to {most}" if len(cases) > 1 else ""))
    return {name: np.median([case[name] for case in cases], axis=0) for name in cases[0]}
