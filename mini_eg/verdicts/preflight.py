"""Before anything runs: refuse a table that cannot be read, and a claim that the experiment cannot test."""

from collections.abc import Mapping

from mini_eg.errors import InputError
from mini_eg.harness.plan.model import Experiment, Paper
from mini_eg.verdicts import published, selection
from mini_eg.verdicts.claims import stated
from mini_eg.verdicts.claims.kind import Grid
from mini_eg.verdicts.evidence import metric_names


def check_experiment(experiment: Experiment) -> None:
    """An override may leave a good claim without its runs, so the config's own cells count too."""
    if experiment.paper.is_empty:
        return
    grids = {
        each.name: Grid((*each.cells, *each.cells_as_written()), each.labels)
        for each in (*experiment.uses, experiment)
    }
    check(experiment.name, experiment.paper, grids)


def check(name: str, paper: Paper, grids: Mapping[str, Grid]) -> None:
    """`grids` holds the experiment's own, and those of the experiments that it uses."""
    cells, _ = grids[name]
    published.check(paper, selection.option_names(cells), metric_names(cells))
    for number, claim in enumerate(stated.read(paper.claims, name), 1):
        try:
            for test in claim.tests:
                test.check(grids)
        except InputError as error:
            raise stated.refusal(number, name, error) from None
