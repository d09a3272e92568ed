"""The three inputs side by side: the same simulated wearers, tasks, targets and noise for each.

The robot is `exoskeleton`, with perfect encoders and the gate's defaults. A wearer is practised at the
settings in use, and knows nothing of the input's own errors or lag. The tasks use the tuned settings, and
the impairments those proposed for that wearer and input. Each impairment is reaching, and keeping still once.
"""

import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from myoexo.reports.page import Report
from myoexo.sim.tasks import TASKS
from myoexo.sim.wearer_settings import IMPAIRED
from myoexo.studies.controllers.report import controllers_report
from myoexo.studies.controllers.trials import Outcome, Results, Size, try_inputs
from myoexo.studies.request import StudyRequest

FULL = Size(wearers=7, targets=8, presses=3, holds=2, rows=(*TASKS, *IMPAIRED))
QUICK = Size(wearers=2, targets=2, presses=1, holds=1, rows=(*TASKS, "weak"))


def run(request: StudyRequest) -> Report:
    size = QUICK if request.quick else FULL
    seeds = range(request.seed, request.seed + size.wearers)
    jobs = [(seed, row) for seed in seeds for row in size.rows]
    results: Results = {row: {} for row in size.rows}
    for done, ((_, row), outcomes) in enumerate(zip(jobs, _each_job(size, jobs), strict=True), 1):
        for condition, outcome in outcomes.items():
            results[row].setdefault(condition, []).append(outcome)
        request.progress(done / len(jobs))
    return controllers_report(results, seeds)


def _each_job(size: Size, jobs: Sequence[tuple[int, str]]) -> Iterator[dict[str, Outcome]]:
    seeds, rows = zip(*jobs, strict=True)
    if size.wearers == 1:
        yield from map(partial(try_inputs, size), seeds, rows)
        return
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(partial(try_inputs, size), seeds, rows)
