"""Local runs among those of the reference."""

import pytest

from mini_eg.frames import sampling
from mini_eg.harness import reference, targets
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.report.draft import Draft


@pytest.mark.parametrize("name", ["mini_eg_figure3", "mini_eg_figure4", "mini_eg_table2", "real_problems"])
def test_a_report_copes_with_one_local_run_among_the_references(name):
    experiment = standard_experiments()[name]
    one = reference.rows().query("experiment == @name").head(1)
    runs = sampling.shown(experiment, one, planned_only=False, may_borrow=lambda _: True, fill=True)
    assert sum(sample.measured("tcpu").size for sample in runs.samples) <= 1
    assert Draft().add(lambda: targets.resolve(experiment.report)(runs), name)
