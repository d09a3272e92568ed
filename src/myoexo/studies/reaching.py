"""Simulated wearers reach targets in the closed loop: what calibration and weight support are worth."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from myoexo.control.admittance import AdmittanceSettings
from myoexo.estimators.profile import Profile
from myoexo.reports.page import Report
from myoexo.reports.reaching import add_reaching
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.reaching import ReachingRun, log_reaching
from myoexo.sim.reaching_log import TOLERANCE, score_reaching
from myoexo.sim.reaching_targets import WORKSPACE
from myoexo.sim.recordings import robot_for, simulated_profile
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.studies.request import StudyRequest

WEAK, SUPPORT = 1 / 3, 0.6
# Commands are 10 ms late, and EMG 10 to 30 ms, as on a busy ROS graph.
LATE = LoopSettings(emg_latency=0.01, emg_jitter=0.02)
# With the defaults a supported arm hardly sinks, and a weak wearer spends the saving on pushing it down.
LIGHT = AdmittanceSettings(damping=3.5, inertia=0.1, dead_band=0.1)


class Condition(NamedTuple):
    label: str
    method: str = "motion"
    strength: float = 1.0
    admittance: AdmittanceSettings = AdmittanceSettings()
    further_electrodes: tuple[str, ...] = ()


CALIBRATED = Condition("calibrated (motion)")
UNCALIBRATED = Condition("uncalibrated", method="uncalibrated")
UNSUPPORTED = Condition("weak, no support", strength=WEAK, admittance=LIGHT)
SUPPORTED = Condition(
    f"weak, {SUPPORT:.0%} support", strength=WEAK, admittance=LIGHT.changed(support=SUPPORT)
)
QUICK_CONDITIONS = (CALIBRATED, UNCALIBRATED, UNSUPPORTED, SUPPORTED)
CONDITIONS = (
    *QUICK_CONDITIONS,
    Condition("motion, six electrodes", further_electrodes=("brachialis", "triceps_lateral")),
    Condition("linear, the paper's protocol", method="linear"),
    Condition("refined, the paper's protocol", method="refined"),
)


def run(request: StudyRequest) -> Report:
    wearers, targets, conditions = (1, 3, QUICK_CONDITIONS) if request.quick else (7, 10, CONDITIONS)
    seeds = range(request.seed, request.seed + wearers)
    runs: dict[Condition, list[ReachingRun]] = defaultdict(list)
    for seed in seeds:
        for condition in conditions:
            runs[condition].append(_reach(seed, condition, targets))
            request.progress(sum(map(len, runs.values())) / (wearers * len(conditions)))

    report = Report("Reaching in the closed loop")
    shoulder, elbow = (f"{low:.0f} to {high:.0f}°" for low, high in np.degrees(WORKSPACE))
    report.paragraph(
        f"Everything here is simulated. Wearers: {wearers}, with {targets} targets each, the same in every "
        f"condition, at {shoulder} of shoulder and {elbow} of elbow flexion. "
        "A weak wearer has a third of normal strength and, with or without support, a lighter "
        f"admittance than the default: damping {LIGHT.damping:g} N·m·s/rad, inertia {LIGHT.inertia:g} kg·m², "
        f"dead band {LIGHT.dead_band:g} N·m. EMG arrives 10 to 30 ms late, and commands 10 ms. "
        "Targets that a safety stop prevents, or that lie beyond a profile's region, count as missed."
    )
    _add_conditions(report, runs, targets)
    _add_wearers(report, runs, seeds, targets)
    model = robot_for(Wearer(WearerSettings(seed=seeds[0])))
    add_reaching(report, runs[CALIBRATED][0].log, model, f"Wearer {seeds[0]}, calibrated")
    return report


def _reach(seed: int, condition: Condition, targets: int) -> ReachingRun:
    person = WearerSettings.parse(
        {"seed": seed, "strength": condition.strength, "further_electrodes": condition.further_electrodes}
    )
    settings = LATE.changed(admittance=condition.admittance)
    with ClosedLoop(Wearer(person), _profile(person, condition.method), settings) as loop:
        # A profile with a narrow region gets no easier targets.
        loop.worn.targets.limb_range = loop.controller.motion_range
        loop.start()
        return log_reaching(loop, targets)


@lru_cache(maxsize=1)
def _profile(person: WearerSettings, method: str) -> Profile:
    return simulated_profile(Wearer(person), method)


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
