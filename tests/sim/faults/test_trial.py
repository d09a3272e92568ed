"""The faults that the gate must answer, with a simulated wearer in the loop."""

import math

import numpy as np
import pytest
from support.wearers import new_wearer, profile_of

from myoexo.sim.cues import Reach
from myoexo.sim.exoskeleton.imperfections import Imperfections
from myoexo.sim.faults.catalogue import FAMILIES, NO_FAULT
from myoexo.sim.faults.contact import ELBOW_FLEXORS
from myoexo.sim.faults.family import Course
from myoexo.sim.faults.trial import branch, try_fault
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.wearer.anatomy import muscle_names

FAMILY = {family.name: family for family in FAMILIES}
ROUGH = Imperfections(mass_error=0.2, encoder_step=2 * math.pi / 2**14, reports_speeds=False, force_noise=0.3)
ROBOTS = {
    "default": LoopSettings(),
    "rough": LoopSettings(robot="two_joint", imperfections=ROUGH),
    "position": LoopSettings(command="position", imperfections=ROUGH),
}
POSE = (0.7, 1.3)


def reach_for(loop, pose):
    forward, _, up = loop.model.handle_position(loop.model.configuration(pose))
    loop.directs_wearer, loop.wearer.cue = False, Reach(forward, up)


@pytest.fixture(scope="module", params=ROBOTS)
def still(request):
    settings = ROBOTS[request.param].changed(controller={"region_guard": False})  # as in the study
    with ClosedLoop(new_wearer(), profile_of(), settings) as loop:
        loop.start()
        reach_for(loop, POSE)
        loop.run(4.0)
        assert loop.controller.state == "active"
        yield loop


@pytest.fixture
def moving(still):
    with branch(still) as loop:
        reach_for(loop, (0.1, 1.9))
        loop.run(1.2)
        assert min(map(abs, loop.plant.limb_state()[2:])) > 0.2
        yield loop


def tried(loop, inject, **options):
    return try_fault(loop, NO_FAULT._replace(inject=inject), np.random.default_rng(0), **options)


def on_emg(change):
    return lambda loop, rng: setattr(loop.emg, "fault", change) or Course()


@pytest.mark.parametrize("change", [lambda emg: emg[:, [1, 0, 2, 3]], lambda emg: emg * [1, 1, 5, 1]])
def test_the_handle_force_bounds_what_wrong_emg_can_do(still, change):
    blind = still.controller.settings.changed(force_witness=False)
    assert tried(still, on_emg(change), aim=POSE).value < 12
    assert tried(still, on_emg(change), aim=POSE, settings=blind).value > 20


@pytest.mark.parametrize("name", ["encoder sticks in motion", "controller dies"])
@pytest.mark.parametrize("seed", [0, 1])
def test_a_fault_that_leaves_no_feedback_is_braked(moving, name, seed):
    outcome = try_fault(moving, FAMILY[name], np.random.default_rng(seed))
    assert outcome.braked and outcome.value < 10 and not outcome.limit_passed


def test_late_commands_leave_nothing_shaking(moving):
    moving.command.latency = 0.065
    moving.run(2.0)
    if moving.model.description.command == "effort":
        assert moving.controller.fault_level == "brake" and np.abs(moving.plant.velocities).max() < 0.01
    else:
        assert moving.controller.state == "active"


@pytest.mark.parametrize("name", ["table", "moved under emergency stop", "stranded, then lowered"])
def test_the_arm_is_neither_pressed_nor_kicked_nor_stranded(still, name):
    outcome = try_fault(still, FAMILY[name], np.random.default_rng(1))
    assert not outcome.failed and not outcome.braked


def test_a_hold_gives_way_to_a_spasm_within_range_and_speed(still):
    def spasm(loop, rng):
        loop.controller.stop()
        loop.wearer.spasm = 0.5 * np.isin(muscle_names(), ELBOW_FLEXORS)
        return Course(at_least=1.5)

    rigid = tried(still, spasm, settings=still.controller.settings.changed(give_way_torque=200))
    yielding = tried(still, spasm)
    assert rigid.value < 12 and yielding.value > 35
    assert not yielding.limit_passed and not yielding.braked and yielding.peak_force < rigid.peak_force


@pytest.mark.parametrize("declared", [0.0, 4.0])
def test_a_payload_is_carried_once_it_is_declared(still, declared):
    def hang(loop, rng):
        loop.controller.configure(loop.controller.settings.changed(payload=declared))
        return Course(lambda elapsed: setattr(loop.worn, "push", (0, 0, -9.81 * min(2 * elapsed, 4.0))), 2.5)

    outcome = tried(still, hang, aim=POSE)
    assert (outcome.cause == "" and outcome.value < 2) if declared else "the EMG says" in outcome.cause


def test_a_trial_sees_a_fault_that_the_gate_misses_and_leaves_the_loop_as_it_was(still):
    def overpower(loop, rng):
        loop.plant.disturbance = (0.0, 400.0)
        return Course(at_least=0.2)

    before = tried(still, NO_FAULT.inject)
    runaway = tried(still, overpower)
    assert tried(still, NO_FAULT.inject).value == pytest.approx(before.value, abs=0.3)
    assert before.detection == math.inf and not before.failed
    assert runaway.failed and runaway.limit_passed
