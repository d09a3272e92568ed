"""`pbm`: the genetic algorithm tunes A, C₁, C₂ and d, and each muscle's force and moment arms.

The ranges of the delay d and the shape factor A are the paper's. Two time constants stand for C₁ and C₂, so
that they hold at any rate.
"""

from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray, IntArray
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.evolution import EvolutionSettings, evolve
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.muscle_parameters import OutputProblem
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.linear import linear_bounds
from myoexo.methods.pbm.model import IsometricMuscle, PhysiologicalModel
from myoexo.muscles.activation import ActivationCurve, TwitchFilter
from myoexo.muscles.pcsa import moment_arms, pcsa_scales
from myoexo.progress import Progress

RATE = 50.0  # Hz
_LEAD_IN = 25  # samples in which a filter forgets the excerpt before
_LENGTH = 120
_DECIMATION = 5
_MOST_EXCERPTS = 32

_SHARED_GENES = ("delay", "first time constant", "second time constant", "shape")
_SHORTEST_LAGS, _LONGEST_LAGS = np.array([0.01, 0.005, 0.005]), np.array([0.1, 0.075, 0.075])  # s
# Of the anatomy's values. The paper's standard deviations are not in it, so these are our choice.
_FORCE_RANGE, _LEAST_FORCE_WITHOUT_MVC = (0.05, 10.0), 0.005
_MOMENT_ARM_RANGE = (0.75, 1.25)
# The paper's fits took under 100 generations.
_EVOLUTION = EvolutionSettings(population=40, generations=100, patience=20)


@dataclass(frozen=True)
class Excerpts:
    """Pieces of the training data end to end on one even time base, for fitting time constants.

    `excitation` is undelayed; angles and targets are those of its `rows`.
    """

    excitation: FloatArray
    rows: IntArray
    angles: FloatArray
    targets: FloatArray


def take_excerpts(training: TrainingSet, seed: int) -> Excerpts:
    """All of a short training set, or a random part of a long one."""
    lengths = [len(stretch.trial) / stretch.amplitude.rate * RATE for stretch in training.stretches]
    starts = [(index, start) for index, end in enumerate(lengths) for start in range(0, int(end), _LENGTH)]
    chosen = [
        starts[index] for index in np.random.default_rng(seed).permutation(len(starts))[:_MOST_EXCERPTS]
    ]
    undelayed = training.envelope.changed(delay=0.0)
    parts, so_far = [], 0
    for index in sorted({index for index, _ in chosen}):
        stretch = training.stretches[index]
        signals = (training.excitation(stretch, undelayed), stretch.angles, stretch.targets)
        for start in sorted(start for other, start in chosen if other == index):
            ticks = np.arange(start - _LEAD_IN, min(start + _LENGTH, int(lengths[index])))
            source = np.clip(np.round(ticks * stretch.amplitude.rate / RATE), 0, len(stretch.trial) - 1)
            excitation, angles, targets = (signal[source.astype(int)] for signal in signals)
            scored = np.arange(_LEAD_IN, len(ticks), _DECIMATION)
            parts.append((excitation, so_far + scored, angles[scored], targets[scored]))
            so_far += len(ticks)
    return Excerpts(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class _Candidates:
    """Genes: the shared ones, the logarithm of each force, and a factor on each moment arm."""

    def __init__(self, training: TrainingSet, data: Excerpts) -> None:
        layout, self._data = training.layout, data
        pose = np.median(data.angles, axis=0)
        arms = [moment_arms(layout.limb, str(joint), pose) for joint in layout.output_joints]
        self.arms = np.array([[each[name] for each in arms] for name in layout.inputs])
        self.scales = np.column_stack([pcsa_scales(layout.limb, layout.inputs, each) for each in arms])
        self.problems = [OutputProblem(layout, output, data.angles) for output in layout.outputs]
        self._bounds = [linear_bounds(problem, training.mvc_measured) for problem in self.problems]
        self._solvers = [np.linalg.pinv(problem.posture_design, 1e-3).T for problem in self.problems]

    def muscles(self, genes: FloatArray) -> tuple[FloatArray, FloatArray]:
        """(candidates, muscles) forces and (candidates, muscles, outputs) moment arms."""
        forces, factors = np.split(genes[:, len(_SHARED_GENES) :], [len(self.arms)], axis=1)
        return np.exp(forces), factors.reshape(len(genes), *self.arms.shape) * self.arms

    def residuals(self, genes: FloatArray) -> tuple[FloatArray, list[FloatArray]]:
        """(candidates, rows, outputs) errors, and each output's posture terms, which least squares finds."""
        delay, first, second, shape = genes[:, : len(_SHARED_GENES)].T
        neural = TwitchFilter(first[:, None], second[:, None], RATE)(self._data.excitation[:, None, :])
        # On this coarse time base the two stages lag one sample less than they do live.
        whole, fraction = np.divmod(delay[:, None] * RATE + 1, 1)
        rows, own = self._data.rows - whole.astype(int), np.arange(len(genes))[:, None]
        delayed = neural[rows, own] + fraction[..., None] * (neural[rows - 1, own] - neural[rows, own])
        forces, arms = self.muscles(genes)
        activation = ActivationCurve(shape[:, None, None], np.array(0.0))(delayed)
        errors = self._data.targets - activation @ (forces[..., None] * arms * self.scales)
        postures = []
        for index, (problem, bounds) in enumerate(zip(self.problems, self._bounds, strict=True)):
            default, design = problem.defaults["posture"], problem.posture_design
            posture = default + (errors[..., index] - design @ default) @ self._solvers[index]
            postures.append(np.clip(posture, bounds.low["posture"], bounds.high["posture"]))
            errors[..., index] -= postures[-1] @ design.T
        return errors, postures

    def cost(self, genes: FloatArray) -> FloatArray:
        return np.mean(self.residuals(genes)[0] ** 2, axis=(1, 2))


def fit_pbm(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    layout = training.layout
    if not layout.limb.muscles:
        raise MyoexoError(f"pbm needs named muscles, which the {layout.limb.name} model lacks")
    candidates = _Candidates(training, take_excerpts(training, options.seed))
    start, low, high = _gene_ranges(training, options.max_lag, candidates.arms.size)
    best = evolve(
        candidates.cost, start, low, high, seed=options.seed, settings=_EVOLUTION, progress=progress
    ).best
    (forces,), (arms,) = candidates.muscles(best[None])
    model = PhysiologicalModel(
        first_time_constant=best[1],
        second_time_constant=best[2],
        shape=best[3],
        muscles={
            name: IsometricMuscle(max_force=force, moment_arms=arm.tolist(), pcsa_scales=scale.tolist())
            for name, force, arm, scale in zip(layout.inputs, forces, arms, candidates.scales, strict=True)
        },
        posture=tuple(
            problem.model({"posture": posture[0]}).changed(actuators={})
            for problem, posture in zip(candidates.problems, candidates.residuals(best[None])[1], strict=True)
        ),
    )
    table = np.array([best, start, low, high])
    shown = np.hstack([table[:, : len(_SHARED_GENES)], candidates.muscles(table)[0]])
    names = [*_SHARED_GENES, *(f"{name} max force" for name in layout.inputs)]
    parameters = tuple(
        Parameter(output="all outputs", name=name, value=value, default=default, low=least, high=most)
        for name, (value, default, least, most) in zip(names, shown.T, strict=True)
    )
    return Fit(model, training.envelope.changed(delay=float(best[0])), parameters)


def _gene_ranges(training: TrainingSet, max_lag: float, arms: int) -> FloatArray:
    """The starting, lowest and highest genes."""
    least_lag = training.envelope.changed(delay=0.0).lag + _SHORTEST_LAGS.sum()
    if max_lag < least_lag:
        raise MyoexoError(f"pbm lags by {least_lag:.3f} s or more; allow that with --max-lag")
    spans = _LONGEST_LAGS - _SHORTEST_LAGS
    spans *= min(1.0, (max_lag - least_lag) / spans.sum())
    limb = training.layout.limb
    forces = np.array([limb.muscles[name].max_force for name in training.signal_map.electrodes])
    weakest = _FORCE_RANGE[0] if training.mvc_measured else _LEAST_FORCE_WITHOUT_MVC
    return np.array(
        [
            [*(_SHORTEST_LAGS + share * spans), shape, *np.log(strength * forces), *[arm] * arms]
            for share, shape, strength, arm in (
                (0.3, limb.shape, 1.0, 1.0),
                (0.0, -3.0, weakest, _MOMENT_ARM_RANGE[0]),
                (1.0, 0.0, _FORCE_RANGE[1], _MOMENT_ARM_RANGE[1]),
            )
        ]
    )
