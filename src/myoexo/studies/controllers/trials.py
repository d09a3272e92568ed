"""One wearer in one row of the study, a task or an impairment, with each input."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, get_args

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.proposal import propose_assistance
from myoexo.control.admittance import AdmittanceSettings
from myoexo.estimators.profile import Profile
from myoexo.recordings.recording import Recording
from myoexo.safety.limits import AssistInput
from myoexo.sim.recordings import simulated_sweep
from myoexo.sim.tasks import REALISTIC, TASKS, Setup, TaskScore
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.sim.wearer_settings import IMPAIRED

INPUTS: tuple[AssistInput, ...] = get_args(AssistInput)
BASELINE = "emg, defaults"
# benchmarks/closed_loop/tune_inputs.py chooses the same for all three.
TUNED = {name: AdmittanceSettings(input=name, damping=6.0, inertia=0.2, dead_band=0.1) for name in INPUTS}


class Size(NamedTuple):
    """`rows` name tasks and impairments. The counts are for each wearer, row and input."""

    wearers: int
    targets: int
    presses: int
    holds: int
    rows: tuple[str, ...]


class Outcome(NamedTuple):
    """In an impairment's row, `score` is of free reaching and `still` of keeping still."""

    admittance: AdmittanceSettings
    score: TaskScore
    still: TaskScore | None = None


Results = dict[str, dict[str, list[Outcome]]]  # by row, then by input or BASELINE, then by wearer


def try_inputs(size: Size, seed: int, row: str) -> dict[str, Outcome]:
    if row in IMPAIRED:
        return _with_impairment(size, WearerSettings.parse({"seed": seed, **IMPAIRED[row]}))
    count = {"pressing": size.presses, "keeping still": size.holds}.get(row, size.targets)
    person = WearerSettings(seed=seed)
    return {name: Outcome(TUNED[name], TASKS[row](setup_for(person, TUNED[name]), count)) for name in INPUTS}


def setup_for(person: WearerSettings, admittance: AdmittanceSettings) -> Setup:
    """`force` does without a profile, unless it needs the arm's weight for support."""
    needs_profile = admittance.input != "force" or admittance.support > 0.0
    profile = calibration_of(person)[0] if needs_profile else None
    return Setup(person, profile, REALISTIC.changed(admittance=admittance))


def calibration_of(person: WearerSettings) -> tuple[Profile, list[Recording]]:
    return _calibration(person.changed(impairments=person.impairments.at_calibration))


@lru_cache(maxsize=8)
def _calibration(person: WearerSettings) -> tuple[Profile, list[Recording]]:
    """A `motion` profile, and the whole sweep that it came from."""
    wearer = Wearer(person)
    sweep, options = (
        simulated_sweep(wearer),
        CalibrationOptions(model="arm", method="motion", body=wearer.body),
    )
    return calibrate(sweep.training, options), sweep.training + sweep.validation


def _with_impairment(size: Size, person: WearerSettings) -> dict[str, Outcome]:
    conditions = {BASELINE: AdmittanceSettings()}
    for name in INPUTS:
        proposal = propose_assistance(*calibration_of(person), name)
        conditions[name] = AdmittanceSettings(input=name).changed(**proposal.settings)
    outcomes = {}
    for condition, admittance in conditions.items():
        setup = setup_for(person, admittance)
        still = TASKS["keeping still"](replace(setup, times_delay=False), 1)
        outcomes[condition] = Outcome(admittance, TASKS["reaching"](setup, size.targets), still)
    return outcomes
