"""Every fault, injected at random moments of movement; then ordinary use and steady holding without any."""

import math
from collections.abc import Callable

import numpy as np

from myoexo.estimators.profile import Profile
from myoexo.reports.page import COLOURS, Report, new_figure
from myoexo.sim.cues import Limp
from myoexo.sim.faults.catalogue import INJECTIONS
from myoexo.sim.faults.trial import Outcome, run_to_random_movement, try_fault
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer
from myoexo.sim.wearer_settings import WearerSettings
from myoexo.studies.request import StudyRequest

MAX_TRAVEL = 10.0  # degrees
MAX_DRIFT = 2.0  # degrees
RANGE_OF_MOTION = {"shoulder": (-0.15, 1.25), "elbow": (0.5, 2.1)}  # rad; little more than the targets need
LATE_EMG = LoopSettings(emg_latency=0.005, emg_jitter=0.03)


def run(request: StudyRequest) -> Report:
    wearers, repeats, ordinary_seconds, holding_seconds = (1, 1, 10, 5) if request.quick else (4, 10, 600, 60)
    outcomes: dict[str, list[Outcome]] = {injection.name: [] for injection in INJECTIONS}
    drifts = []
    for number in range(wearers):
        person = WearerSettings(seed=request.seed + number)
        profile = simulated_profile(Wearer(person)).changed(range_of_motion=RANGE_OF_MOTION)
        rng = np.random.default_rng([request.seed, number])
        with ClosedLoop(Wearer(person), profile) as loop:
            loop.start()
            for repeat in range(repeats):
                for injection in INJECTIONS:
                    run_to_random_movement(loop, rng)
                    outcomes[injection.name].append(try_fault(loop, injection, rng))
                request.progress(0.7 * (number + repeat / repeats) / wearers)
        drifts.append(resting_drift(Wearer(person), profile, holding_seconds))
    false_trips = ordinary_use(
        Wearer(person), profile, ordinary_seconds, lambda fraction: request.progress(0.7 + 0.3 * fraction)
    )

    report = Report("Fault injection")
    report.paragraph(
        f"Simulated robot and wearers ({wearers}), with commands 10 ms late. The wearer goes on reaching "
        "through each fault. Times and travel count from the injection; travel is the larger of the two "
        "joints'. The limits are the wearer's range of motion and each joint's rated speed and torque."
    )
    _add_faults(report, outcomes)
    report.heading("Without a fault")
    report.paragraph(
        f"{ordinary_seconds} s of reaching, with EMG 5 to 35 ms late: {len(false_trips)} false trips. "
        f"{holding_seconds} s enabled, with a limp arm and full weight support: "
        f"at most {math.degrees(max(drifts)):.2f}° of drift."
    )
    for cause in false_trips:
        report.warning(f"False trip: {cause}")
    if math.degrees(max(drifts)) >= MAX_DRIFT:
        report.warning(f"A resting arm drifted by {MAX_DRIFT:g}° or more.")
    return report


def ordinary_use(
    wearer: Wearer, profile: Profile, seconds: int, progress: Callable[[float], None]
) -> list[str]:
    """The cause of each trip while the wearer reaches. After one, the arm is enabled again."""
    causes = []
    with ClosedLoop(wearer, profile, LATE_EMG) as loop:
        loop.start()
        for second in range(seconds):
            loop.run(1.0)
            if fault := loop.controller.fault:
                causes.append(fault.cause)
                loop.controller.reset(loop.time)
                loop.start()
            progress(second / seconds)
    return causes


def resting_drift(wearer: Wearer, profile: Profile, seconds: int) -> float:
    """How far (rad) an enabled arm moves on resting noise alone. Infinite if a fault held it."""
    settings = LoopSettings()
    supported = settings.changed(admittance=settings.admittance.changed(support=1.0))
    with ClosedLoop(wearer, profile, supported) as loop:
        loop.directs_wearer, wearer.cue = False, Limp()
        loop.start()
        start, drift = loop.angles, 0.0
        for _ in range(10 * seconds):
            loop.run(0.1)
            drift = max(drift, float(np.abs(loop.angles - start).max()))
        return math.inf if loop.controller.fault else drift


def _row(name: str, runs: list[Outcome]) -> list[object]:
    detection = [1000 * outcome.detection for outcome in runs]
    travel = [math.degrees(outcome.travel) for outcome in runs]
    return [
        name,
        f"{sum(outcome.as_expected for outcome in runs)} of {len(runs)}",
        f"{np.median(detection):.0f} / {max(detection):.0f}",
        f"{np.median(travel):.1f} / {max(travel):.1f}",
        f"{max(outcome.peak_force for outcome in runs):.0f}",
        sum(outcome.limit_passed for outcome in runs),
    ]


def _add_faults(report: Report, outcomes: dict[str, list[Outcome]]) -> None:
    header = ["Fault", "Caught and named", "Detection, median / max (ms)", "Travel, median / max (°)"]
    everything = [outcome for runs in outcomes.values() for outcome in runs]
    rows = [_row(name, runs) for name, runs in {**outcomes, "all": everything}.items()]
    report.table([*header, "Peak force (N)", "Limits passed"], rows)
    for name, runs in outcomes.items():
        if any(not o.as_expected or o.limit_passed or math.degrees(o.travel) >= MAX_TRAVEL for o in runs):
            report.warning(f"{name}: a run was missed, misnamed, passed a limit or travelled too far.")

    figure, ((travel_axis, speed_axis),) = new_figure(1, 2, height=7.0, sharey=True)
    for row, runs in enumerate(outcomes.values()):
        rows_at = row + np.linspace(-0.25, 0.25, len(runs))
        travel_axis.plot(np.degrees([o.travel for o in runs]), rows_at, ".", color=COLOURS[0], alpha=0.6)
        speed_axis.plot(np.degrees([o.speed_before for o in runs]), rows_at, ".", color=COLOURS[0], alpha=0.6)
        speed_axis.plot(np.degrees([o.speed_after for o in runs]), rows_at, "x", color=COLOURS[1], ms=3)
    travel_axis.axvline(MAX_TRAVEL, color=COLOURS[1], linestyle="--")
    travel_axis.set(xlabel="Travel after the fault (°)", yticks=range(len(outcomes)), yticklabels=outcomes)
    travel_axis.invert_yaxis()
    speed_axis.set(xlabel="Speed (°/s): • at the fault, × 0.4 s after detection")
    report.figure(figure, "Each mark is one run. The dashed line is the most travel allowed.")
