import math

import numpy as np
import pytest

from myoexo.sim.faults.catalogue import INJECTIONS, Injection
from myoexo.sim.faults.trial import run_to_random_movement, try_fault
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer
from myoexo.studies import faults
from myoexo.studies.request import StudyRequest


@pytest.fixture(scope="module")
def profile():
    return simulated_profile(Wearer())


def test_every_fault_is_caught_in_time_and_nothing_else_is(profile, monkeypatch):
    monkeypatch.setattr(faults, "simulated_profile", lambda wearer: profile)
    report = faults.run(StudyRequest(quick=True))
    assert [block.text for block in report.blocks if block.kind == "warning"] == []
    name, caught, _, travel, _, limits_passed = next(b for b in report.blocks if b.kind == "table").rows[-1]
    assert (name, caught, limits_passed) == ("all", f"{len(INJECTIONS)} of {len(INJECTIONS)}", "0")
    assert 1 < float(travel.split("/")[1]) < 10


def test_a_trial_sees_a_fault_that_the_gate_misses_and_leaves_the_loop_as_it_was(profile):
    def overpower(loop, rng):
        loop.command.fault = lambda command: [*command[:3], 90.0]

    rng = np.random.default_rng(0)
    with ClosedLoop(Wearer(), profile) as loop:
        loop.start()
        run_to_random_movement(loop, rng)
        harmless = Injection("nothing", INJECTIONS[0].kind, lambda loop, rng: None)
        before = try_fault(loop, harmless, rng)
        runaway = try_fault(loop, harmless._replace(inject=overpower), rng)
        assert try_fault(loop, harmless, rng) == pytest.approx(before)
    assert before.detection == math.inf and not before.as_expected and not before.limit_passed
    assert runaway.limit_passed and math.degrees(runaway.travel) > 10
