"""The order of the jobs."""

import itertools
from collections import defaultdict

from mini_eg.harness.cell import Job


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
