"""Before anything runs: refuse a table that cannot be read, and a claim that the experiment cannot test."""

from collections.abc import Mapping, Sequence

from mini_eg import checks
from mini_eg.errors import InputError, unknown_name
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.model import Experiment, Paper
from mini_eg.verdicts import measures, published, selection
from mini_eg.verdicts.claims import stated
from mini_eg.verdicts.claims.stated import Contest
from mini_eg.verdicts.evidence import metric_names

_CLAIMED = ("itr", "nf", measures.WORK, measures.WORK_PER_ITERATION, "residual")
_CLOCKS = ("tcpu", "time", "cpu_time", "seconds", "total")

# An experiment's cells, and the labels of its methods.
Grid = tuple[Sequence[Cell], Mapping[str, str]]


def check_experiment(experiment: Experiment) -> None:
    """An override may leave a good claim without its runs, so the config's own cells count too."""
    if experiment.paper.is_empty:
        return
    grids = {
        each.name: ((*each.cells, *each.cells_as_written()), each.labels)
        for each in (*experiment.uses, experiment)
    }
    check(experiment.name, experiment.paper, grids)


def check(name: str, paper: Paper, grids: Mapping[str, Grid]) -> None:
    """`grids` holds the experiment's own, and those of the experiments that it uses."""
    cells, _ = grids[name]
    published.check(paper, selection.option_names(cells), metric_names(cells))
    for number, claim in enumerate(stated.read(paper.claims, name), 1):
        try:
            for contest in claim.tests:
                if isinstance(contest, Contest):
                    _check_contest(contest, grids)
        except InputError as error:
            raise stated.refusal(number, name, error) from None


def _check_contest(contest: Contest, grids: Mapping[str, Grid]) -> None:
    for name in filter(None, (*contest.runs_of, contest.plain_times)):
        if name not in grids:
            raise InputError(f"It names the experiment {name}, so list that in `uses`.")
    for name in contest.runs_of:
        cells, all_labels = grids[name]
        labels = {cell.method.name: all_labels.get(cell.method.name, cell.method.name) for cell in cells}
        leaders, rivals = (
            {_method(role, text, labels) for text in texts}
            for role, texts in (("leader", contest.leaders), ("rival", contest.rivals))
        )
        if both := leaders & rivals:
            raise InputError(f"{min(both)} is both the leader and a rival.")
        cells = _chosen([cell for cell in cells if cell.method.name in leaders | rivals], contest)
        _check_measures(contest, cells)
        _check_meetings(cells, leaders, rivals)


def _method(role: str, text: str, labels: Mapping[str, str]) -> str:
    names = selection.method_named(text, labels)
    if len(names) > 1:
        raise InputError(f"The {role} {text!r} could be {' or '.join(names)}. Give its name.")
    if not names:
        raise InputError(f"The {role} {text!r} is not among the experiment's methods: {', '.join(labels)}.")
    return names[0]


def _chosen(cells: list[Cell], contest: Contest) -> list[Cell]:
    options, of_methods = selection.option_names(cells), selection.method_option_names(cells)
    for name in filter(None, (*contest.cases, contest.grows_with)):
        if not selection.spelled(name, options):
            raise unknown_name("option of the cases", name, options)
    for name, values in contest.cases.items():
        for value in values:
            one = {**contest.cases, name: [value]}
            if not any(selection.is_selected(cell, one) for cell in cells):
                raise InputError(f"The experiment has no case with {selection.describe(one)}.")
    chosen = [cell for cell in cells if selection.is_selected(cell, contest.cases, of_methods)]
    if contest.grows_with:
        sizes = {selection.positive_fact(cell, contest.grows_with) for cell in chosen}
        if len(sizes - {None}) < 2:
            raise InputError(f"grows_with needs cases with two or more values of {contest.grows_with}.")
    return chosen


def _check_measures(contest: Contest, cells: list[Cell]) -> None:
    known = [*_CLAIMED, *metric_names(cells)]
    for measure in contest.measures:
        if measure.casefold() in _CLOCKS and measure not in known:
            raise InputError(
                f"No verdict rests on a clock, so {measure} is no measure. For a claim about time, give "
                "measure: work and about_time: true."
            )
        checks.one_of("measure", selection.spelled(measure, known) or measure, known)


def _check_meetings(cells: list[Cell], leaders: set[str], rivals: set[str]) -> None:
    def cases_of(method: str) -> set[str]:
        return {cell.case for cell in cells if cell.method.name == method}

    for leader in sorted(leaders):
        for rival in sorted(rivals):
            if not cases_of(leader) & cases_of(rival):
                raise InputError(f"{leader} and {rival} meet in none of its cases.")
