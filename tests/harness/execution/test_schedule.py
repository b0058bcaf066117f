"""The order in which jobs start."""

import pytest

from mini_eg.harness import reference
from mini_eg.harness.execution import schedule
from mini_eg.harness.plan.build import plans

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


@pytest.mark.parametrize("workers", [1, 2, 4])
def test_no_long_job_is_left_to_run_alone_at_the_end(workers):
    (plan,) = plans("run", ["experiment=[mini_eg_table2,mini_eg_figure4,anderson_table4,anderson_table7]"])
    jobs = list(reference.with_costs(plan).jobs())
    order = schedule.with_long_jobs_in_time(jobs, workers)
    assert len(order) == len(jobs) == len(set(order))
    assert [job for job in order if job.cell.cost < 1][:50] == [job for job in jobs if job.cell.cost < 1][:50]

    busy_until, groups = [0.0] * workers, {}
    for job in order:
        groups[job.group] = groups.get(job.group, 0) + job.cell.cost
    for cost in groups.values():
        busy_until[busy_until.index(min(busy_until))] += cost
    assert max(busy_until) <= 1.1 * max(sum(busy_until) / workers, *groups.values())
