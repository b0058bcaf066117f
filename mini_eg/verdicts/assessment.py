"""All the verdicts on one experiment, as DataFrames, as a report's items, and as lines for the terminal."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import pandas as pd

from mini_eg.frames.runs import Runs, grouped
from mini_eg.report import origin, page
from mini_eg.report.items import Comparison, Entry, Item, Table, TableRow
from mini_eg.report.tables import MISSING, number
from mini_eg.verdicts import measures, selection
from mini_eg.verdicts import numbers as counts
from mini_eg.verdicts.claims import checks as claims
from mini_eg.verdicts.claims import judging
from mini_eg.verdicts.claims.judging import Judged
from mini_eg.verdicts.claims.parts import Ratios, size
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.pooling import columns
from mini_eg.verdicts.published import PublishedRow
from mini_eg.verdicts.statistics import equivalence
from mini_eg.verdicts.words import Verdict

# The terminal names so many of the numbers that differ, and of the rows that fit no case.
_MOST_NAMED = 5
_Row = TypeVar("_Row")


class _Number(NamedTuple):
    """One published number. `method` is our name for its method, or else the paper's."""

    method: str
    measure: str
    row: PublishedRow
    cell: Comparison


class _Field(NamedTuple, Generic[_Row]):
    """A column's `value` in a DataFrame, and its `cell` in a table."""

    value: Callable[[_Row], Any]
    cell: Callable[[_Row], Entry | str]


def _text(value: Callable[[_Row], str]) -> _Field[_Row]:
    return _Field(value, value)


def _figure(value: Callable[[_Row], float], digits: str) -> _Field[_Row]:
    return _Field(value, lambda row: number(value(row), digits))


_OF_A_NUMBER: dict[str, _Field[_Number]] = {
    "case": _Field(lambda n: n.cell.case, lambda n: n.cell.case or MISSING),
    "method": _Field(lambda n: n.method, lambda n: Entry(n.cell.method, full_text=n.method)),
    "measure": _text(lambda n: n.measure),
    "paper": _Field(lambda n: n.cell.published, lambda n: _as_printed(n.row, n.measure)),
    "ours": _Field(lambda n: n.cell.measured, lambda n: _mean(n.cell.measured)),
    "ratio": _figure(lambda n: n.cell.ratio, ".2f"),
    "low": _figure(lambda n: n.cell.low, ".2f"),
    "high": _figure(lambda n: n.cell.high, ".2f"),
    "verdict": _text(lambda n: n.cell.verdict.value),
    "inferred": _text(lambda n: n.cell.inferred),
    "percentile": _figure(lambda n: n.cell.percentile, ".0f"),
    "why": _text(lambda n: n.cell.detail),
    "remark": _text(lambda n: n.row.remark),
}
_OF_A_CLAIM: dict[str, _Field[Judged]] = {
    "says": _text(lambda claim: claim.stated.says),
    "verdict": _text(lambda claim: claim.verdict.value),
    "effect": _figure(lambda claim: claim.weakest.effect, ".3g"),
    "low": _figure(lambda claim: claim.weakest.low, ".3g"),
    "high": _figure(lambda claim: claim.weakest.high, ".3g"),
    "where": _text(lambda claim: claim.stated.where),
    "part": _text(lambda claim: claim.weakest.part),
    "measured": _text(lambda claim: claim.weakest.measured),
}
PUBLISHED_COLUMNS, CLAIMS_COLUMNS = [*_OF_A_NUMBER], [*_OF_A_CLAIM]


def _frame(fields: dict[str, _Field[_Row]], rows: list[_Row]) -> pd.DataFrame:
    return pd.DataFrame([[field.value(row) for field in fields.values()] for row in rows], columns=[*fields])


def _cells(fields: dict[str, _Field[_Row]], row: _Row) -> TableRow:
    return [field.cell(row) for field in fields.values()]


class Assessment:
    def __init__(self, runs: Runs) -> None:
        self.runs = runs
        self.evidence = Evidence(runs)

    @cached_property
    def claims(self) -> list[Judged]:
        return judging.judge_all(self.evidence)

    @cached_property
    def _numbers(self) -> list[_Number]:
        """In the paper's order. A row that fits no case, or several, is among them."""
        found = []
        by_line = grouped(self.evidence.rows, lambda sample: self.evidence.rows[sample].line)
        for row in self.evidence.table.rows:
            samples = by_line.get(row.line, [])
            for measure in row.values:
                if not samples:
                    found.append(self._unmatched(row, measure))
                for sample in samples:
                    if cell := counts.compare(self.evidence, sample, measure):
                        found.append(_Number(sample.method, measure, row, cell))
        return found

    def _unmatched(self, row: PublishedRow, measure: str) -> _Number:
        names = self.evidence.matching.methods_named[row.method]
        why = f"line {row.line}: {self.evidence.matching.misfits[row.line]}"
        case, theirs = selection.describe(row.case), row.value(measure)
        cell = Comparison(case, row.method, theirs, math.nan, 0, Verdict.NOT_COMPARABLE, why)
        cell.inferred = row.inferred
        return _Number(names[0] if len(names) == 1 else row.method, measure, row, cell)

    def published_frame(self) -> pd.DataFrame:
        return _frame(_OF_A_NUMBER, self._numbers)

    def claims_frame(self) -> pd.DataFrame:
        return _frame(_OF_A_CLAIM, self.claims)

    def tables(self) -> Iterator[Table]:
        if self.claims:
            yield self._claims_table()
        if self._numbers:
            yield self._published_table()

    def items(self) -> Iterator[Item]:
        """The tables, and a plot of each."""
        # Imported here, so that a command that draws nothing does not wait for Matplotlib.
        from mini_eg.report.drawing import forest, parity

        if self.claims:
            yield self._claims_table()
            yield from forest.plot(self.claims, "The claims", "claims")
        if self._numbers:
            yield self._published_table()
            judged = [measure for measure in self.evidence.table.measures if measure != "tcpu"]
            panels = {measures.name_of(measure): columns(self.evidence, measure) for measure in judged}
            yield from parity.plot(panels, "means", "published")

    def _published_table(self) -> Table:
        blocks: dict[str, list[TableRow]] = {}
        for each in self._numbers:
            blocks.setdefault(each.cell.case, []).append(_cells(_OF_A_NUMBER, each))
        return Table(
            f"Our means beside the published ones. {self._tally()}",
            PUBLISHED_COLUMNS,
            [*blocks.values()],
            text_columns=3,
            notes=[equivalence.in_words(self.runs.paper.trials), *self.warnings()],
            remarks=self._origin(),
            suffix="published",
            shown_after={"verdict": "measure", "inferred": "measure", "why": "measure", "remark": "measure"},
        )

    def _claims_table(self) -> Table:
        rows: list[TableRow] = [[*_cells(_OF_A_CLAIM, claim), _details(claim)] for claim in self.claims]
        return Table(
            "The claims, each with its weakest part. A part's effect is what a rival needs over what the "
            "leader needs, or the other way round where more is better, with a 90% interval.",
            [*CLAIMS_COLUMNS, "details"],
            [rows],
            text_columns=len(CLAIMS_COLUMNS) + 1,
            notes=[claims.RULE],
            remarks=self._origin(),
            suffix="claims",
            csv_only=["effect", "low", "high"],
            dispensable=[["details"], ["where"]],
        )

    def _origin(self) -> list[str]:
        return [origin.note(self.runs)] if self.runs.samples else []

    def _tally(self) -> str:
        """Times are shown and never judged, so they are not counted."""
        cells = [each.cell for each in self._numbers if each.measure != "tcpu"]
        return page.tally_by_fit(cells, "published numbers") if cells else "Times are not judged."

    def warnings(self) -> list[str]:
        """Of what in the published table could not be used."""
        table, misfits = self.evidence.table, self.evidence.matching.misfits
        found = []
        rows = [row for row in table.rows if row.line in misfits]
        for row in rows[:_MOST_NAMED]:
            what = f"{row.method} {selection.describe(row.case)}".strip()
            found.append(
                f"Warning: line {row.line} of {table.name} ({what}) is not compared: {misfits[row.line]}."
            )
        if rest := rows[_MOST_NAMED:]:
            found.append(
                f"Warning: nor are {len(rest)} more lines of {table.name}, for the reasons in its table."
            )
        return found

    def lines(self) -> list[str]:
        """One for each claim, then the numbers' tally, why some have no verdict, and which differ."""
        found = [f"{claim.verdict}: {claim.stated.says} {_in_short(claim)}" for claim in self.claims]
        if self._numbers:
            found.append(self._tally())
        reasons = Counter(
            each.cell.detail
            for each in self._numbers
            if each.cell.verdict == Verdict.NOT_COMPARABLE and each.measure != "tcpu" and each.cell.trials
        )
        found += [f"not comparable ({count}): {why}." for why, count in reasons.most_common(_MOST_NAMED)]
        differing = [each for each in self._numbers if each.cell.verdict == Verdict.DIFFERS]
        for _, measure, row, c in differing[:_MOST_NAMED]:
            ours, theirs = _mean(c.measured).text, _as_printed(row, measure).text
            found.append(
                f"differs: {c.method} on {c.case} has {measure} {ours}, where the paper has {theirs}."
            )
        return found


def _mean(value: float) -> Entry:
    if abs(value) >= 10:
        return number(value, ".1f")
    return number(value, ".3g" if abs(value) >= 0.01 else ".2e")


def _as_printed(row: PublishedRow, measure: str) -> Entry:
    entry = number(row.value(measure), ".10g")
    return replace(entry, text=f"≥ {entry.text}") if row.is_capped and measure in ("itr", "nf") else entry


def _in_short(claim: Judged) -> str:
    part = claim.parts[claim.weakest_index] if claim.parts else None
    if isinstance(part, Ratios):
        return " ".join([f"[{part.name}: {size(part.effect)}]", *part.remarks])
    return f"[{claim.weakest.measured.rstrip('.')}]"


def _details(claim: Judged) -> str:
    """What the paper's own table and our clock say of the weakest part, and how the other parts fare."""
    others = claim.rows()
    weakest = others.pop(claim.weakest_index)
    sentences = []
    if weakest.published:
        sentences.append(f"The paper's table: {weakest.published}")
    if weakest.times:
        sentences.append(f"Our times: {weakest.times}.")
    sentences += [f"{row.part}: {row.verdict}." for row in others]
    return " ".join([*sentences, weakest.note]).strip()
