"""The general linear model of Zonnino and Sergi, section II-D: bias against 32 terms of the six factors."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import stats

from myoexo.studies.zonnino.experiments import ESTIMATORS, Outcome

_SWITCHES = ("E", "Ex", "Me1")
_NOISES = ("Ph", "Me2", "Me3")


@dataclass(frozen=True)
class Term:
    estimate: float
    standard_error: float
    t: float
    p: float


def fit_linear_model(outcomes: Sequence[Outcome]) -> tuple[dict[str, Term], float]:
    """Every product of the switches, alone and times each noise; and R²."""
    rows = [
        (name == "nmsk", each.cell.fingers_active, each.cell.wrist_only, *each.noise, each.bias[name])
        for each in outcomes
        for name in ESTIMATORS
    ]
    *columns, bias = np.array(rows, dtype=float).T
    factors = dict(zip((*_SWITCHES, *_NOISES), columns, strict=True))
    terms = [
        (*switches, *noise)
        for size in range(len(_SWITCHES) + 1)
        for switches in combinations(_SWITCHES, size)
        for noise in ((), *zip(_NOISES))
    ]
    design = np.column_stack(
        [np.prod([np.ones(len(bias)), *(factors[name] for name in term)], axis=0) for term in terms]
    )
    solver = np.linalg.pinv(design)
    estimates, freedom = solver @ bias, len(bias) - len(terms)
    residual = float(np.sum((bias - design @ estimates) ** 2))
    errors = np.sqrt(residual / freedom * (solver**2).sum(axis=1))
    fitted = {
        "·".join(term) or "Intercept": Term(
            estimate, error, estimate / error, 2 * stats.t.sf(abs(estimate / error), freedom)
        )
        for term, estimate, error in zip(terms, estimates, errors, strict=True)
    }
    return fitted, 1 - residual / float(np.sum((bias - bias.mean()) ** 2))
