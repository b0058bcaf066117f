"""The order of the jobs."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from mini_eg.harness.cell import Job
from mini_eg.harness.plan.model import Experiment


def in_order(experiments: Iterable[Experiment]) -> list[Experiment]:
    """The experiments in order: the papers' first, then by cost, and each after those that it `uses`."""

    def order(experiment: Experiment) -> tuple[bool, float]:
        return not experiment.is_from_a_paper, math.fsum(c.cost * len(c.seeds) for c in experiment.cells)

    by_cost = {experiment.name: experiment for experiment in sorted(experiments, key=order)}
    names = [other.name for experiment in by_cost.values() for other in _after_its_needs(experiment)]
    return [by_cost[name] for name in dict.fromkeys(names) if name in by_cost]


def _after_its_needs(experiment: Experiment) -> Iterator[Experiment]:
    for used in experiment.uses:
        yield from _after_its_needs(used)
    yield experiment


def starting_order(jobs: list[Job], experiments: Iterable[Experiment], workers: int) -> list[Job]:
    """The jobs in order, with the papers' longest ones early enough for their tables to be done first."""
    papers = {experiment.name for experiment in experiments if experiment.is_from_a_paper}
    end = max((i for i, job in enumerate(jobs, 1) if job.cell.experiment in papers), default=0)
    first = with_long_jobs_in_time(jobs[:end], workers)
    return with_long_jobs_in_time(first + jobs[end:], workers)


def with_long_jobs_in_time(jobs: list[Job], workers: int) -> list[Job]:
    """Keep the order, but start the jobs of a costly instance while the other workers still have work."""
    group_cost: defaultdict[object, float] = defaultdict(float)
    for job in jobs:
        group_cost[job.group] += job.cell.cost
    *work_before, total = itertools.accumulate((job.cell.cost for job in jobs), initial=0.0)
    start = {
        job: min(before, total - workers * group_cost[job.group])
        for job, before in zip(jobs, work_before, strict=True)
    }
    return sorted(jobs, key=start.__getitem__)
