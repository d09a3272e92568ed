"""Simulated wearers reach targets in the closed loop: what calibration and weight support are worth."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.control.admittance import AdmittanceSettings
from myoexo.reports.page import Report
from myoexo.reports.reaching import add_reaching
from myoexo.sim.loop import LoopSettings
from myoexo.sim.reaching import ReachingRun, run_reaching
from myoexo.sim.reaching_log import TOLERANCE, score_reaching
from myoexo.sim.recordings import robot_for, simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.studies.request import StudyRequest

WEAK, SUPPORT = 1 / 3, 0.6
# Commands are 10 ms late, and EMG 10 to 30 ms, as on a busy ROS graph.
LATE = LoopSettings(emg_latency=0.01, emg_jitter=0.02)
# With the defaults a supported arm hardly sinks, and a weak wearer spends the saving on pushing it down.
LIGHT = AdmittanceSettings(damping=3.5, inertia=0.1, dead_band=0.1)


class Condition(NamedTuple):
    label: str
    method: str = "linear"
    strength: float = 1.0
    admittance: AdmittanceSettings = AdmittanceSettings()


CALIBRATED = Condition("calibrated (linear)")
UNCALIBRATED = Condition("uncalibrated", method="uncalibrated")
UNSUPPORTED = Condition("weak, no support", strength=WEAK, admittance=LIGHT)
SUPPORTED = Condition(
    f"weak, {SUPPORT:.0%} support", strength=WEAK, admittance=LIGHT.changed(support=SUPPORT)
)
CONDITIONS = (CALIBRATED, UNCALIBRATED, UNSUPPORTED, SUPPORTED)


def run(request: StudyRequest) -> Report:
    wearers, targets = (1, 3) if request.quick else (7, 10)
    seeds = range(request.seed, request.seed + wearers)
    runs: dict[Condition, list[ReachingRun]] = defaultdict(list)
    for seed in seeds:
        for strength in (1.0, WEAK):
            person = WearerSettings.parse({"seed": seed, "strength": strength})
            recordings = simulated_recordings(Wearer(person))
            for condition in (each for each in CONDITIONS if each.strength == strength):
                wearer = Wearer(person)
                options = CalibrationOptions(model="arm", method=condition.method, body=wearer.body)
                profile = calibrate(recordings.training, options, mvc=[recordings.mvc])
                settings = LATE.changed(admittance=condition.admittance)
                runs[condition].append(run_reaching(wearer, profile, targets, settings))
                request.progress(sum(map(len, runs.values())) / (wearers * len(CONDITIONS)))

    report = Report("Reaching in the closed loop")
    report.paragraph(
        f"Everything here is simulated. Wearers: {wearers}, with {targets} targets each, the same in every "
        "condition. A weak wearer has a third of normal strength and, with or without support, a lighter "
        f"admittance than the default: damping {LIGHT.damping:g} N·m·s/rad, inertia {LIGHT.inertia:g} kg·m², "
        f"dead band {LIGHT.dead_band:g} N·m. EMG arrives 10 to 30 ms late, and commands 10 ms. "
        "Targets that a safety stop prevents count as missed."
    )
    _add_conditions(report, runs, targets)
    _add_wearers(report, runs, seeds, targets)
    model = robot_for(Wearer(WearerSettings(seed=seeds[0])))
    add_reaching(report, runs[CALIBRATED][0].log, model, f"Wearer {seeds[0]}, calibrated")
    return report


def _add_conditions(report: Report, runs: dict[Condition, list[ReachingRun]], targets: int) -> None:
    rows = []
    for condition, results in runs.items():
        scores = [score_reaching(result.log) for result in results]
        errors = 100 * np.concatenate([score.errors for score in scores])
        reached, asked = sum(score.reached for score in scores), targets * len(scores)
        rows.append(
            (
                condition.label,
                f"{reached}/{asked} ({reached / asked:.0%})",
                f"{np.median(errors):.1f} / {errors.max():.1f}",
                f"{np.mean([s.mean_force for s in scores]):.1f} / {max(s.peak_force for s in scores):.0f}",
                f"{100 * np.mean([result.activation for result in results]):.1f}",
                sum(bool(result.log.fault) for result in results),
            )
        )
    report.heading("By condition")
    header = ("condition", f"within {100 * TOLERANCE:g} cm", "error, median / worst (cm)")
    report.table((*header, "handle force, mean / peak (N)", "activation (%)", "safety stops"), rows)


def _add_wearers(
    report: Report, runs: dict[Condition, list[ReachingRun]], seeds: range, targets: int
) -> None:
    rows = []
    for index, seed in enumerate(seeds):
        own = {condition: results[index] for condition, results in runs.items()}
        reached = [
            f"{score_reaching(result.log).reached}/{targets}{' (stopped)' if result.log.fault else ''}"
            for result in own.values()
        ]
        helped, alone = own[SUPPORTED], own[UNSUPPORTED]
        shares = (
            helped.activation / alone.activation,
            helped.log.excitation.mean() / alone.log.excitation.mean(),
        )
        rows.append((seed, *reached, *(f"{1 - share:.0%}" for share in shares)))
    report.heading("Targets reached, by wearer")
    report.table(("seed", *(condition.label for condition in runs), "activation saved", "EMG saved"), rows)
