"""After an experiment's runs, measure the rounding of those that miss a paper's single run."""

from collections.abc import Callable

from mini_eg.frames.runs import Runs
from mini_eg.harness import nudging
from mini_eg.harness.execution.runner import Runner
from mini_eg.harness.plan.model import Experiment
from mini_eg.verdicts import numbers
from mini_eg.verdicts.evidence import Evidence


def run_where_needed(experiment: Experiment, runs: Callable[[], Runs], runner: Runner) -> None:
    if experiment.paper.published is None or experiment.paper.trials > 1:
        return
    in_doubt = {sample.settings for sample in numbers.in_doubt_by_rounding(Evidence(runs()))}
    runner.fill([nudging.nudged(cell) for cell in runner.cells if cell.settings in in_doubt])
