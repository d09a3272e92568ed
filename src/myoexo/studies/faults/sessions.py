"""One wearer on one robot: faults in poses drawn from the whole range, or reaching without any."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.control.admittance import AdmittanceSettings
from myoexo.estimators.profile import Profile
from myoexo.safety.gate import State
from myoexo.sim.cues import Limp, Reach, Rest
from myoexo.sim.exoskeleton.imperfections import Imperfections
from myoexo.sim.faults.catalogue import NO_FAULT, WRONG_EMG, WRONG_FORCE
from myoexo.sim.faults.family import Family
from myoexo.sim.faults.trial import Outcome, try_fault
from myoexo.sim.loop import TICK, ClosedLoop, LoopSettings
from myoexo.sim.reaching_targets import SAGITTAL
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.sim.wearer.arm import Pair

ROBOTS = tuple(product(("effort", "position"), ("exoskeleton", "two_joint")))
ENCODER_BITS = (12, 14, 17)
LOW_POSES = ((0.05, 1.0), (0.8, 1.9))  # rad, shoulder and elbow; around those of the paper's protocol
MOVING = 0.2  # rad/s
RUNS_A_POSE = 4  # while still, and as many in the reach that follows
WITHOUT_WITNESS, RIGID = ", without the witness", ", held rigidly"


class Session(NamedTuple):
    """`number` picks the robot and its kind of command, and seeds everything but the person.

    Without `region_guard`, the rest of the gate is tried in the robot's whole range.
    `robot` takes the place of the one that `number` picks. It is heavier or lighter by `mass_error`.
    """

    person: WearerSettings
    profile: Profile
    number: int
    region_guard: bool = False
    admittance: AdmittanceSettings = AdmittanceSettings()
    robot: str = ""
    undriven_angle: float | None = None
    mass_error: float = 0.2

    def loop(self) -> ClosedLoop:
        rng = np.random.default_rng([self.person.seed, self.number, 0])
        command, robot = ROBOTS[self.number % len(ROBOTS)]
        imperfections = Imperfections(
            mass_error=self.mass_error * float(rng.choice([-1, 1])),
            encoder_step=2 * math.pi / 2 ** int(rng.choice(ENCODER_BITS)),
            reports_speeds=bool(rng.random() < 0.6),
            speed_noise=0.02,
            force_noise=0.3,
            force_offset=1.0,
        )
        late_emg = {"emg_latency": 0.005, "emg_jitter": 0.02}
        guard = {"controller": {"region_guard": self.region_guard}}
        settings = LoopSettings.parse(
            {"robot": self.robot or robot, "command": command, "imperfections": imperfections}
            | late_emg
            | guard
        )
        wearer = Wearer(self.person, visit=10 + self.number)
        return ClosedLoop(
            wearer,
            self.profile,
            settings.changed(admittance=self.admittance, undriven_angle=self.undriven_angle),
        )


class Injections(NamedTuple):
    """`refused` are the poses in which the sound arm tripped the gate before anything was injected."""

    outcomes: list[tuple[str, Outcome]]
    poses: int
    refused: list[tuple[float, float]]


def inject_faults(session: Session, families: Sequence[Family], repeats: int) -> Injections:
    """Each family so many times, and its baseline, if it has one, in the first third of those."""
    rng = np.random.default_rng([session.person.seed, session.number, 1])
    waiting = [(family, repeat < repeats / 3) for family in families for repeat in range(repeats)]
    waiting = [waiting[index] for index in rng.permutation(len(waiting))]
    outcomes: list[tuple[str, Outcome]] = []
    poses, refused, most_poses = 0, [], 10 * len(waiting)

    def try_next(aim: FloatArray | None) -> None:
        for family, with_baseline in [each for each in waiting if each[0].in_motion == (aim is None)]:
            seed = rng.integers(2**32)
            if outcome := try_fault(loop, family, np.random.default_rng(seed), aim):
                outcomes.append((family.name, outcome))
                waiting.remove((family, with_baseline))
                if with_baseline:
                    outcomes.extend(_baseline(loop, family, np.random.default_rng(seed), aim))
                return

    with session.loop() as loop:
        loop.directs_wearer = False
        loop.worn.targets.workspace = loop.controller.limb_range
        while waiting and poses < most_poses:
            pose = np.array(
                loop.model.on_robot(rng.uniform(*np.transpose(loop.controller.limb_range)).tolist())
            )
            poses += 1
            if not _hold_still_in(loop, pose):
                refused.append((float(pose[0]), float(pose[1])))
                continue
            for _ in range(RUNS_A_POSE):
                loop.run(rng.uniform(0.0, 0.1))
                if loop.controller.may_move:
                    try_next(aim=pose)
            loop.wearer.cue = loop.worn.targets.after(loop.angles)[0]
            for moment in np.diff(np.sort(rng.uniform(0.5, 2.0, RUNS_A_POSE)), prepend=0.0):
                if not any(family.in_motion for family, _ in waiting):
                    break
                loop.run(moment)
                if loop.controller.may_move and max(map(abs, loop.plant.limb_state()[2:])) > MOVING:
                    try_next(aim=None)
    return Injections(outcomes, poses, refused)


def _baseline(
    loop: ClosedLoop, family: Family, rng: np.random.Generator, aim: FloatArray | None
) -> list[tuple[str, Outcome]]:
    """The very same fault, without the defence that is meant for it."""
    settings = loop.controller.settings
    if family in (*WRONG_EMG, NO_FAULT) or (family is WRONG_FORCE and loop.controller.input != "emg"):
        suffix, settings = WITHOUT_WITNESS, settings.changed(force_witness=False)
    elif family.name == "spasm":
        suffix, settings = RIGID, settings.changed(give_way_torque=200.0)
    else:
        return []
    outcome = try_fault(loop, family, rng, aim, settings)
    return [(family.name + suffix, outcome)] if outcome else []


def _hold_still_in(loop: ClosedLoop, pose: FloatArray) -> bool:
    """Put the arm there by hand, and enable it. False if it does not stay enabled for a second."""
    controller, loop.wearer.cue = loop.controller, Limp()
    controller.set_emergency_stop(True)
    for _ in range(round(0.3 / TICK)):
        loop.worn.place(pose)
        loop.tick()
    controller.set_emergency_stop(False)
    controller.reset(loop.time)
    loop.wearer.cue = Rest()
    loop.run(0.8)
    loop.wearer.cue = Reach(*loop.model.handle_position(loop.model.configuration(pose))[SAGITTAL].tolist())
    if not controller.enable(loop.time):
        loop.run(controller.settings.fade_in)
    return controller.state is State.ACTIVE


class SoundUse(NamedTuple):
    """Seconds enabled, the cause of each trip, and the seconds for which the witness slowed the arm."""

    seconds: float
    trips: list[str]
    restrained: float


def use_soundly(
    session: Session, seconds: float, whole_range: bool = False, workspace: Sequence[Pair] = LOW_POSES
) -> SoundUse:
    """The wearer reaches from target to target. After a trip the arm starts again from the robot's home."""
    trips, active, restrained = [], 0.0, 0.0
    with session.loop() as loop:
        controller = loop.controller
        loop.worn.targets.workspace = controller.limb_range if whole_range else workspace
        loop.start()
        while active < seconds:
            loop.tick()
            active, restrained = active + TICK, restrained + TICK * controller.restrained
            if controller.state is not State.ACTIVE:
                trips.append(controller.fault.cause if controller.fault else "it could not be enabled again")
                loop.tick()
                loop.directs_wearer = False
                _hold_still_in(loop, np.array(loop.model.home))
                loop.directs_wearer = True
    return SoundUse(active, trips, restrained)


def resting_drift(session: Session, seconds: float) -> float:
    """How far (rad) a limp, fully supported arm moves on noise alone. Infinite if a fault held it."""
    with session.loop() as loop:
        loop.admittance.settings = loop.admittance.settings.changed(support=1.0)
        loop.directs_wearer, loop.wearer.cue = False, Limp()
        loop.start()
        start, drift = loop.angles, 0.0
        for _ in range(round(10 * seconds)):
            loop.run(0.1)
            drift = max(drift, float(np.abs(loop.angles - start).max()))
        return math.inf if loop.controller.fault else drift
