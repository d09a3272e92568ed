import random

import pytest

from myoexo_ros.realtime.lockstep import RELEASED, REPEAT_PERIOD, Grants, Lockstep


@pytest.mark.parametrize("seed", range(10))
def test_the_clock_never_outruns_a_node_nor_sticks_though_nodes_stall_and_messages_are_lost(seed):
    chance, period = random.Random(seed), 0.005
    slacks = {"gate": 0.0, "tablet": 0.25}
    nodes, seen = {name: Grants(slack) for name, slack in slacks.items()}, dict.fromkeys(slacks, 0.0)
    lockstep, clock = Lockstep(timeout=1e3), 0.0
    for name, slack in slacks.items():
        lockstep.grant(name, slack, 0.0)
    for step in range(3000):
        wall = step * REPEAT_PERIOD / 5
        if not lockstep.awaited(clock, wall):
            clock += period
        for name, grants in nodes.items():
            assert clock - seen[name] < slacks[name] + 1.01 * period
            if chance.random() < (0.7 if name == "gate" else 0.01):
                seen[name] = clock
                if (until := grants.due(clock, wall)) is not None and chance.random() < 0.9:
                    lockstep.grant(name, until, wall)
    assert clock > 2


def test_a_node_that_leaves_or_stays_silent_is_left_behind_until_it_is_back():
    lockstep = Lockstep(timeout=5.0)
    for name in ("gate", "estimator"):
        lockstep.grant(name, 1.0, 0.0)
    assert (lockstep.awaited(1.0, 0.1), lockstep.awaited(1.01, 0.1)) == ([], ["gate", "estimator"])
    lockstep.grant("gate", RELEASED, 0.2)
    assert (lockstep.awaited(1.01, 4.9), lockstep.awaited(1.01, 5.1)) == (["estimator"], [])
    lockstep.grant("estimator", 1.0, 6.0)
    assert lockstep.awaited(2.0, 6.1) == lockstep.members(6.1) == ["estimator"]
