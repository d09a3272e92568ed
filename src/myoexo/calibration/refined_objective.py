"""What the refined method minimises, and its Jacobian."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count, pairwise

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import least_squares

from myoexo.arrays import FloatArray
from myoexo.calibration.genes import Genes
from myoexo.calibration.linear import linear_solutions
from myoexo.calibration.priors import refined_prior
from myoexo.calibration.training import TrainingSet
from myoexo.emg.envelope import EnvelopeSettings, low_pass_lag
from myoexo.progress import Progress

LEAST_LAG = 0.015  # s
_SAMPLE_RATE = 20.0  # Hz
_MOST_SAMPLES = 3000
_MOST_EVALUATIONS = 25
_TOLERANCE = 2e-3
# The low-pass's share of the lag: least, first and most.
_SMOOTHING_SHARES = (0.1, 0.8, 1.0)
# Finite differences: in seconds of lag and share of it, then as a share of a gene's prior spread.
_ENVELOPE_STEPS = (0.002, 0.02)
_GENE_STEP = 1e-4


class Objective:
    """Over a vector of the total lag, the low-pass's share of that lag, and each output's genes."""

    def __init__(self, training: TrainingSet, max_lag: float) -> None:
        self._training = training
        self._excitation = lru_cache(maxsize=4)(self._smooth)
        self.samples = samples = training.samples(rate=_SAMPLE_RATE, most=_MOST_SAMPLES)
        starts = linear_solutions(training, samples)
        self.problems = [problem for problem, _, _ in starts]
        self.priors = [
            refined_prior(*start, samples.excitation, target)
            for start, target in zip(starts, samples.targets.T, strict=True)
        ]
        self._scales = 1 / (np.std(samples.targets, axis=0) * np.sqrt(len(samples)))
        edges = np.cumsum([2, *(len(prior.centre) for prior in self.priors)])
        self.columns = [slice(start, end) for start, end in pairwise(edges)]
        least, share, most = _SMOOTHING_SHARES
        self.low = self._pack([LEAST_LAG, least], [each.bounds.low for each in self.priors])
        self.high = self._pack([max_lag, most], [each.bounds.high for each in self.priors])
        linear = [problem.defaults | genes for problem, genes, _ in starts]
        # The solver crawls away from a bound that it starts on.
        room = 0.02 * np.nan_to_num(self.high - self.low, posinf=0.0)
        self.start = np.clip(
            self._pack([training.envelope.lag, share], linear), self.low + room, self.high - room
        )
        self.spread = np.concatenate([[0.05, 0.3], *(1 / np.diag(each.whitening) for each in self.priors)])

    def _pack(self, timing: list[float], genes: list[Genes]) -> FloatArray:
        packed = (prior.bounds.pack(own) for prior, own in zip(self.priors, genes, strict=True))
        return np.concatenate([timing, *packed])

    def genes(self, vector: FloatArray) -> list[Genes]:
        return [
            prior.bounds.unpack(vector[own]) for prior, own in zip(self.priors, self.columns, strict=True)
        ]

    def envelope(self, lag: float, share: float) -> EnvelopeSettings:
        smoothing = min(lag, max(lag * share, LEAST_LAG))
        return self._training.envelope.changed(low_pass=low_pass_lag(smoothing), delay=lag - smoothing)

    def _smooth(self, lag: float, share: float) -> FloatArray:
        return self._training.samples(
            self.envelope(lag, share), rate=_SAMPLE_RATE, most=_MOST_SAMPLES
        ).excitation

    def errors(self, vector: FloatArray) -> FloatArray:
        """(outputs, rows), scaled so that the sum of squares is Σ (1 − R²)."""
        excitation = self._excitation(*vector[:2])
        predicted = [
            each.predict(genes, excitation)
            for each, genes in zip(self.problems, self.genes(vector), strict=True)
        ]
        return (np.array(predicted) - self.samples.targets.T) * self._scales[:, None]

    def jacobian(self, vector: FloatArray) -> FloatArray:
        """Actuators add up, so stepping one gene in all of them at once gives a column for each."""
        errors, timing = self.errors(vector), []
        for index, step in enumerate(_ENVELOPE_STEPS):
            moved = vector.copy()
            moved[index] += step if vector[index] + step <= self.high[index] else -step
            timing.append((self.errors(moved) - errors).ravel() / (moved[index] - vector[index]))
        excitation, blocks = self._excitation(*vector[:2]), []
        parts = zip(
            self.problems, self.genes(vector), self.genes(_GENE_STEP * self.spread), self._scales, strict=True
        )
        for problem, genes, steps, scale in parts:
            base = problem.contributions(genes, excitation)
            slopes = [
                problem.posture_design.T
                if gene == "posture"
                else (problem.contributions(genes | {gene: genes[gene] + step}, excitation) - base)
                / step[:, None]
                for gene, step in steps.items()
            ]
            blocks.append(scale * np.concatenate(slopes).T)
        return np.column_stack([*timing, block_diag(*blocks)])

    def solve(self, start: FloatArray, weights: Sequence[float], progress: Progress) -> FloatArray:
        """`weights` has one prior weight an output. The envelope has bounds but no prior."""
        blocks = (
            np.sqrt(weight) * prior.whitening for weight, prior in zip(weights, self.priors, strict=True)
        )
        penalty, calls = block_diag(np.zeros((1, 2)), *blocks), count()
        centre = np.concatenate([start[:2], *(prior.centre for prior in self.priors)])

        def residuals(vector: FloatArray) -> FloatArray:
            progress(next(calls) / _MOST_EVALUATIONS)
            return np.concatenate([self.errors(vector).ravel(), penalty @ (vector - centre)])

        return least_squares(
            residuals,
            start,
            lambda vector: np.vstack([self.jacobian(vector), penalty]),
            (self.low, self.high),
            x_scale=self.spread,
            ftol=_TOLERANCE,
            max_nfev=_MOST_EVALUATIONS,
        ).x
