"""A seeded genetic algorithm on DEAP that evaluates each generation in one call."""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

import numpy as np
from deap import algorithms, base, tools

from myoexo.arrays import FloatArray
from myoexo.progress import Progress, no_progress
from myoexo.settings import Settings, setting

_ELITES = 2
_INITIAL_SPREAD = 0.2  # of each gene's range
_MUTATION_SPREAD = 0.1
_GENES_MUTATED = 2.0


class EvolutionSettings(Settings):
    """The two stopping rules are those of Buongiorno et al. 2018, section 2.6.1."""

    population: int = setting(60, "Candidates in each generation.", low=4, high=10000)
    generations: int = setting(300, "Stop after this many generations.", low=1, high=100000)
    tolerance: float = setting(
        1e-3, "Stop when the best cost falls by less than this share...", low=0, high=1
    )
    patience: int = setting(40, "...over this many generations.", low=1, high=100000)


@dataclass(frozen=True)
class Evolution:
    best: FloatArray
    cost: float
    evaluations: int
    stopped_by: Literal["tolerance", "generations"]


class _Cost(base.Fitness):
    weights = (-1.0,)


class _Candidate(list[float]):
    """Genes scaled so that their bounds are 0 and 1."""

    def __init__(self, genes: list[float], fitness: tuple[float, ...] = ()) -> None:
        super().__init__(genes)
        self.fitness = _Cost(fitness)


def evolve(
    cost: Callable[[FloatArray], FloatArray],
    start: FloatArray,
    low: FloatArray,
    high: FloatArray,
    *,
    seed: int,
    settings: EvolutionSettings | None = None,
    progress: Progress = no_progress,
) -> Evolution:
    """Minimise `cost`, which maps (candidates, genes) to (candidates,). No gene ever leaves its bounds."""
    settings, span = settings or EvolutionSettings(), high - low
    centre = np.divide(start - low, span, out=np.zeros_like(span), where=span > 0)
    scatter = np.random.default_rng(seed).normal(0, _INITIAL_SPREAD, (settings.population, len(start)))
    scatter[0] = 0
    population = [_Candidate(genes) for genes in (centre + scatter).tolist()]
    toolbox = _toolbox(len(start))

    def decode(scaled: FloatArray) -> FloatArray:
        return np.clip(low + scaled * span, low, high)

    def evaluate(candidates: list[_Candidate]) -> int:
        new = [candidate for candidate in candidates if not candidate.fitness.valid]
        if new:
            scaled = np.clip(np.array(new), 0, 1)
            costs = np.nan_to_num(cost(decode(scaled)), nan=np.inf)
            for candidate, genes, value in zip(new, scaled.tolist(), costs.tolist(), strict=True):
                candidate[:], candidate.fitness.values = genes, (value,)
        return len(new)

    evaluations, history, stalled = evaluate(population), list[float](), False
    with _seeded(seed):
        while len(history) < settings.generations and not stalled:
            parents = toolbox.select(population, settings.population - _ELITES)
            offspring = algorithms.varAnd(parents, toolbox, cxpb=0.9, mutpb=0.3)
            evaluations += evaluate(offspring)
            population = tools.selBest(population, _ELITES) + offspring
            history.append(min(candidate.fitness.values[0] for candidate in population))
            if len(history) > settings.patience:
                stalled = history[-1 - settings.patience] - history[-1] <= settings.tolerance * history[-1]
            progress(len(history) / settings.generations)
    best = np.array(tools.selBest(population, 1)[0])
    return Evolution(decode(best), history[-1], evaluations, "tolerance" if stalled else "generations")


def _toolbox(genes: int) -> base.Toolbox:
    toolbox = base.Toolbox()
    toolbox.register("clone", lambda candidate: _Candidate(candidate, candidate.fitness.values))
    toolbox.register("select", tools.selTournament, tournsize=2)
    toolbox.register("mate", _mate)
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=_MUTATION_SPREAD, indpb=_GENES_MUTATED / genes)
    return toolbox


def _mate(first: _Candidate, second: _Candidate) -> tuple[_Candidate, _Candidate]:
    """Blend gene by gene, or, like Genocop, along the line through both parents.

    Strength, moment arm and mass trade off against each other, and only a line follows such a valley.
    """
    if random.random() < 0.5:
        return tools.cxBlend(first, second, alpha=0.5)
    better, worse = (np.array(each) for each in sorted((first, second), key=lambda each: each.fitness.values))
    first[:] = (better + random.random() * (better - worse)).tolist()
    second[:] = (better + random.random() * (worse - better)).tolist()
    return first, second


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """DEAP draws from the global generator; the caller's sequence goes on undisturbed afterwards."""
    state = random.getstate()
    random.seed(seed)
    try:
        yield
    finally:
        random.setstate(state)
