import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.methods.common.evolution import EvolutionSettings, evolve

LOW, HIGH = np.array([-1.0, 0.0, 2.0, 5.0]), np.array([1.0, 1.0, 3.0, 5.0])
SHORT = EvolutionSettings(population=12, generations=8)


def distance(population):
    return 1 + np.linalg.norm(population - [0.3, 7.0, 2.5, 5.0], axis=1) ** 2 - 36


def test_evolution_finds_a_minimum_on_a_bound_and_stops_by_either_rule():
    result = evolve(distance, LOW, LOW, HIGH, seed=0)
    assert result.best == pytest.approx([0.3, 1.0, 2.5, 5.0], abs=0.01)
    assert result.stopped_by == "tolerance"
    assert evolve(distance, LOW, LOW, HIGH, seed=0, settings=SHORT).stopped_by == "generations"


@given(st.integers(0, 2**32 - 1))
def test_every_gene_stays_in_bounds_and_a_seed_repeats(seed):
    def checked(population):
        assert ((population >= LOW) & (population <= HIGH)).all()
        return distance(population)

    before = random.getstate()
    first, second = (evolve(checked, 9 * HIGH, LOW, HIGH, seed=seed, settings=SHORT) for _ in range(2))
    assert first.best.tolist() == second.best.tolist()
    assert random.getstate() == before
