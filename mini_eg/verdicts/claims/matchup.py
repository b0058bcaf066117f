"""Which methods a claim sets against each other, on which cases and in which measures."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError, unknown_name
from mini_eg.harness.cell import Cell
from mini_eg.verdicts import measures, selection
from mini_eg.verdicts.claims import keys as read
from mini_eg.verdicts.claims import leads
from mini_eg.verdicts.claims.keys import Keys
from mini_eg.verdicts.claims.kind import Grid
from mini_eg.verdicts.claims.leads import Pair
from mini_eg.verdicts.evidence import Evidence, metric_names
from mini_eg.verdicts.selection import Selection

_CLAIMED = ("itr", "nf", measures.WORK, measures.WORK_PER_ITERATION, "residual")
_CLOCKS = ("tcpu", "time", "cpu_time", "seconds", "total")


class Matchup:
    """`runs_of` names the experiments whose runs are judged. `label` ends the name of each part."""

    KEYS = ("leader", "rivals", "measure", "cases", "runs_of", "label")

    def __init__(self, keys: Keys, experiment: str) -> None:
        self.leaders, self.rivals = read.names(keys, "leader"), read.names(keys, "rivals")
        self.measures = read.names(keys, "measure")
        self.cases = read_cases(read.given(keys, "cases", {}))
        self.runs_of = read.names(keys, "runs_of") if keys.get("runs_of") else (experiment,)
        self.label = read.text(keys, "label")

    def pairs(self, rival: str, evidence: Evidence) -> list[Pair]:
        """The rows in which the leaders meet this rival."""
        experiments = map(evidence.of, self.runs_of)
        return [pair for each in experiments for pair in leads.pairs(each, rival, self.leaders, self.cases)]

    def measures_of(self, pairs: list[Pair]) -> Iterator[str]:
        """As the runs spell them."""
        metrics = metric_names([pair.leader for pair in pairs])
        return (selection.spelled(written, metrics) or written.casefold() for written in self.measures)

    def checked_cells(self, grids: Mapping[str, Grid]) -> list[list[Cell]]:
        """For each experiment, the cells that the claim speaks of. Raises if it names what is not there."""
        return [self._checked_cells(grid_of(name, grids)) for name in self.runs_of]

    def _checked_cells(self, grid: Grid) -> list[Cell]:
        labels = {
            cell.method.name: grid.labels.get(cell.method.name, cell.method.name) for cell in grid.cells
        }
        leaders = {method_named("leader", text, labels) for text in self.leaders}
        rivals = {method_named("rival", text, labels) for text in self.rivals}
        if both := leaders & rivals:
            raise InputError(f"{min(both)} is both the leader and a rival.")
        cells = _chosen([cell for cell in grid.cells if cell.method.name in leaders | rivals], self.cases)
        for measure in self.measures:
            check_measure(measure, [*_CLAIMED, *metric_names(cells)])
        _check_meetings(cells, leaders, rivals)
        return cells


def grid_of(experiment: str, grids: Mapping[str, Grid]) -> Grid:
    if experiment not in grids:
        raise InputError(f"It names the experiment {experiment}, so list that in `uses`.")
    return grids[experiment]


def check_option(name: str, cells: list[Cell]) -> None:
    if not selection.spelled(name, options := selection.option_names(cells)):
        raise unknown_name("option of the cases", name, options)


def read_cases(given: Any) -> Selection:
    """A list stands for the cases with these labels."""
    if not isinstance(given, Mapping):
        given = {"case": given}
    cases = {str(name): read.listed(values) for name, values in given.items()}
    for name, values in cases.items():
        if not values or any(isinstance(value, Mapping) for value in values):
            raise InputError(f"cases must give values for {name}, as in cases: {{n: [500, 1000]}}.")
    return cases


def method_named(role: str, text: str, labels: Mapping[str, str]) -> str:
    names = selection.method_named(text, labels)
    if len(names) > 1:
        raise InputError(f"The {role} {text!r} could be {' or '.join(names)}. Give its name.")
    if not names:
        raise InputError(f"The {role} {text!r} is not among the experiment's methods: {', '.join(labels)}.")
    return names[0]


def _chosen(cells: list[Cell], cases: Selection) -> list[Cell]:
    for name in cases:
        check_option(name, cells)
    for name, values in cases.items():
        for value in values:
            one = {**cases, name: [value]}
            if not any(selection.is_selected(cell, one) for cell in cells):
                raise InputError(f"The experiment has no case with {selection.describe(one)}.")
    of_methods = selection.method_option_names(cells)
    return [cell for cell in cells if selection.is_selected(cell, cases, of_methods)]


def check_measure(measure: str, known: Collection[str]) -> None:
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
