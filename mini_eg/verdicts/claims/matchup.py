"""Which methods a claim sets against each other, on which cases and in which measures."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError, unknown_name
from mini_eg.frames import comparable
from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness.cell import Cell
from mini_eg.verdicts import measures, selection
from mini_eg.verdicts.claims import keys as read
from mini_eg.verdicts.claims import leads
from mini_eg.verdicts.claims.keys import Keys
from mini_eg.verdicts.claims.kind import Grid
from mini_eg.verdicts.claims.leads import Pair
from mini_eg.verdicts.evidence import Evidence, Missing, metric_names
from mini_eg.verdicts.selection import Selection

SOLVED = "solved"
_CLAIMED = ("itr", "nf", "tcpu", measures.WORK, measures.WORK_PER_ITERATION, "residual")


class Matchup:
    """`runs_of` names the experiments whose runs are judged. `label` ends the name of each part."""

    KEYS = ("leader", "rivals", "measure", "cases", "runs_of", "label")

    def __init__(self, keys: Keys, experiment: str, needs_rivals: bool = True) -> None:
        self.leaders = read.names(keys, "leader")
        self.rivals = read.names(keys, "rivals") if needs_rivals or keys.get("rivals") else ()
        self.measures = read.names(keys, "measure")
        self.cases = read_cases(read.given(keys, "cases", {}))
        self.runs_of = read.names(keys, "runs_of") if keys.get("runs_of") else (experiment,)
        self.label = read.text(keys, "label")

    def pairs(self, rival: str, evidence: Evidence) -> list[Pair]:
        """The rows in which the leaders meet this rival."""
        experiments = map(evidence.of, self.runs_of)
        return [pair for each in experiments for pair in leads.pairs(each, rival, self.leaders, self.cases)]

    def cases_by_leader(self, evidence: Evidence) -> list[list[list[Sample]]]:
        """For each variant of a leader, its cases. Each has the leader's sample, and then its rivals'."""
        experiments = map(evidence.of, self.runs_of)
        cases = {s: [s] for each in experiments for s in leads.samples_named(each, self.leaders, self.cases)}
        for pair in (pair for rival in self.rivals for pair in self.pairs(rival, evidence)):
            cases[pair.leader].append(pair.rival)
        contested = [leader for leader, case in cases.items() if len(case) > 1 or not self.rivals]
        with_a_winner = [leader for leader in contested if not comparable.starts_solved(cases[leader])]
        if not with_a_winner:
            raise Missing("Every start is already a solution, so no method wins.")
        by_label = grouped(with_a_winner, lambda leader: leader.label)
        return [[cases[leader] for leader in leaders] for leaders in by_label.values()]

    def measures_of(self, samples: Sequence[Sample]) -> list[str]:
        return [_spelled(written, metric_names(samples)) for written in self.measures]

    def checked_cells(self, grids: Mapping[str, Grid], also: Collection[str] = ()) -> list[list[Cell]]:
        """For each experiment, the cells that the claim speaks of. Raises if it names what is not there.

        `also` has the measures that only this kind of claim takes.
        """
        return [self._checked_cells(grid_of(name, grids), also) for name in self.runs_of]

    def _checked_cells(self, grid: Grid, also: Collection[str]) -> list[Cell]:
        labels = {
            cell.method.name: grid.labels.get(cell.method.name, cell.method.name) for cell in grid.cells
        }
        leaders = {method_named("leader", text, labels) for text in self.leaders}
        rivals = {method_named("rival", text, labels) for text in self.rivals}
        if both := leaders & rivals:
            raise InputError(f"{min(both)} is both the leader and a rival.")
        cells = _chosen([cell for cell in grid.cells if cell.method.name in leaders | rivals], self.cases)
        metrics = metric_names(cells)
        for measure in (_spelled(written, metrics) for written in self.measures):
            if not measure.startswith(measures.OWN_COUNT):
                checks.one_of("measure", measure, [*_CLAIMED, *also, *metrics])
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


def _spelled(measure: str, metrics: Collection[str]) -> str:
    """As the runs spell it. The name of a method's own count keeps its case."""
    if measure.casefold().startswith(measures.OWN_COUNT):
        return measures.OWN_COUNT + measure[len(measures.OWN_COUNT) :]
    name = selection.spelled(measure, metrics) or measure.casefold()
    return "tcpu" if name in ("time", "cpu_time", "seconds") and name not in metrics else name


def _check_meetings(cells: list[Cell], leaders: set[str], rivals: set[str]) -> None:
    def cases_of(method: str) -> set[str]:
        return {cell.case for cell in cells if cell.method.name == method}

    for leader in sorted(leaders):
        for rival in sorted(rivals):
            if not cases_of(leader) & cases_of(rival):
                raise InputError(f"{leader} and {rival} meet in none of its cases.")
