"""Read a paper's table. Its numbers are only ever compared with ours: they never feed a measurement."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mini_eg.datasets.numerals import detect_decimal, half_unit, is_missing, to_number, why_unusable
from mini_eg.datasets.options import ReaderOptions, parse_options
from mini_eg.datasets.tables.parser import TextRow
from mini_eg.datasets.text import quoted
from mini_eg.errors import DataError
from mini_eg.harness.plan.model import Paper
from mini_eg.verdicts import published_text, selection
from mini_eg.verdicts.measures import OWN_COUNT, STORED, is_count
from mini_eg.verdicts.published_text import PublishedText
from mini_eg.verdicts.selection import Selection
from mini_eg.verdicts.statistics.estimates import NOT_GIVEN, Estimate

# What a remark begins with, where the paper's runs did not finish, and where its row is known to be wrong.
CAPPED, MISPRINT = "capped", "misprint"

_NOTES = ("inferred", "remark")
_WORDS = ("method", *_NOTES)
SPEEDUP, _UNCOUNTED = "speedup", "uncounted"
_NUMBERS = (SPEEDUP, _UNCOUNTED)
_OTHER_NAMES = {
    "iter": "itr",
    "iterations": "itr",
    "nit": "itr",
    "nfev": "nf",
    "evaluations": "nf",
    "time": "tcpu",
    "sec": "tcpu",
    "seconds": "tcpu",
    "cpu_time": "tcpu",
}
_DASHES = ("–", "—", "--")
_NO = ("no", "false", "0", "0.0")


@dataclass(frozen=True, eq=False)
class PublishedRow:
    """One method's numbers on one case, as printed.

    `numbers` has its measures, the paper's own `speedup` over a baseline, and the iterations of each run
    that the paper leaves `uncounted`. Each stands for all that lie within its entry in `half_units`.
    `inferred` names a setting that was fitted to them, so that they are no test of it. For each option
    that the row leaves empty, `case_above` has the last value above it, which a merged cell would mean.
    """

    line: int
    method: str
    case: Selection
    numbers: Mapping[str, float]
    half_units: Mapping[str, float] = field(default_factory=dict)
    inferred: str = ""
    remark: str = ""
    is_capped: bool = False
    is_misprint: bool = False
    case_above: Selection = field(default_factory=dict)

    @property
    def values(self) -> dict[str, float]:
        """Of its measures."""
        return {name: number for name, number in self.numbers.items() if name not in _NUMBERS}

    @property
    def uncounted(self) -> float:
        return self.numbers.get(_UNCOUNTED, 0)

    def value(self, name: str) -> float:
        """NaN if the paper does not give it."""
        return self.numbers.get(name, math.nan)

    def printed(self, name: str) -> Estimate:
        """With its rounding. A zero counts as not given, since it has no ratio."""
        value = self.numbers.get(name)
        return Estimate.printed(value, self.half_units[name]) if value else NOT_GIVEN


@dataclass(frozen=True)
class PublishedTable:
    """`unknown_columns` are no measure and no option of any case. A row that fills one fits no case."""

    name: str = ""
    rows: tuple[PublishedRow, ...] = ()
    measures: tuple[str, ...] = ()
    unknown_columns: tuple[str, ...] = ()


def read(paper: Paper, options: Collection[str], metrics: Collection[str]) -> PublishedTable:
    """`options` and `metrics` are the experiment's: they say what the columns mean."""
    if paper.published is None:
        return PublishedTable()
    name = paper.published.name if isinstance(paper.published, Path) else "the published table"
    try:
        reader_options = parse_options(paper.reader_options)
        lines = published_text.split(paper.published, reader_options)
        return replace(_parsed(lines, reader_options, options, metrics), name=name)
    except DataError as error:
        raise _refusal(paper, str(error)) from None


def check(paper: Paper, options: Collection[str], metrics: Collection[str]) -> None:
    """Refuse a table that cannot be read in full. An unknown column may say that a row is of another case."""
    if unknown := read(paper, options, metrics).unknown_columns:
        raise _refusal(
            paper,
            f"the column {quoted(unknown[0])} is no measure, no metric and no option of a case. Rename it to "
            f"one of {', '.join(dict.fromkeys([*STORED, *metrics, *options]))}, or leave it out with "
            f"published: {{source: ..., ignore_columns: {list(unknown)}}}.",
        )


def _refusal(paper: Paper, reason: str) -> DataError:
    return DataError(
        f"{paper.published if isinstance(paper.published, Path) else 'The published table'}: {reason}"
    )


def _parsed(
    lines: PublishedText, reader_options: ReaderOptions, options: Collection[str], metrics: Collection[str]
) -> PublishedTable:
    headings = _headings(lines, reader_options.ignore_columns or ())
    columns = {i: _meaning(heading, options, metrics) for i, heading in headings.items()}
    if twice := [name for name, count in Counter(columns.values()).items() if count > 1]:
        raise DataError(f"line {lines.header.line} has two columns for {twice[0]}. Keep one.")
    measures = [
        name for name in columns.values() if name in (*STORED, *metrics) or name.startswith(OWN_COUNT)
    ]
    if not measures:
        raise DataError(
            f"line {lines.header.line} has no column of results. Name one {', '.join([*STORED, *metrics])}."
        )
    published_text.refuse_shifted_cells(
        lines,
        numbers=[i for i, name in columns.items() if name in (*measures, *_NUMBERS)],
        notes=[i for i, name in columns.items() if name in _NOTES],
    )
    filled = [(row.line, _cells_by_column(row, columns)) for row in lines.rows]
    numerals = (
        (line, [cell for name, cell in cells.items() if name not in _WORDS]) for line, cells in filled
    )
    decimal = reader_options.decimal or detect_decimal(numerals, lines.delimiter)
    rows = tuple(_with_cases_above(_row(line, cells, measures, decimal) for line, cells in filled))
    unknown = tuple(dict.fromkeys(name for row in rows for name in row.case if name not in options))
    if not unknown:
        _refuse_repeats(rows)
    return PublishedTable("", rows, tuple(measures), unknown)


def _headings(lines: PublishedText, ignored: Sequence[str | int]) -> dict[int, str]:
    """By index, those of the columns to read. A column with no name must be empty, or count the rows."""
    names = lines.header.cells
    left_out = {str(column).strip().casefold() for column in ignored}
    headings = {}
    for i, name in enumerate(names):
        cells = [row.cells[i] if i < len(row.cells) else "" for row in lines.rows]
        is_unnamed = name in ("", "Unnamed: 0")
        if left_out & {name.casefold(), str(i), str(i - len(names))} or (
            is_unnamed and i == 0 and _counts_rows(cells)
        ):
            continue
        if not is_unnamed:
            headings[i] = name
        elif filled := next((row for row, cell in zip(lines.rows, cells, strict=True) if cell), None):
            raise DataError(
                f"line {filled.line} has {quoted(filled.cells[i])} in a column with no name. Name it, quote "
                f"any cell that holds the delimiter, or leave it out with the option ignore_columns: [{i}]."
            )
    return headings


def _counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _with_cases_above(rows: Iterable[PublishedRow]) -> Iterator[PublishedRow]:
    above: dict[str, Sequence[Any]] = {}
    for row in rows:
        yield replace(row, case_above={name: value for name, value in above.items() if name not in row.case})
        above.update(row.case)


def _refuse_repeats(rows: Sequence[PublishedRow]) -> None:
    first_lines: dict[object, int] = {}
    for row in rows:
        first = first_lines.setdefault((row.method, selection.describe(row.case)), row.line)
        if first != row.line:
            raise DataError(
                f"lines {first} and {row.line} are for the same method and case. Keep one row, with the "
                "paper's mean, or fill in what tells them apart."
            )


def _meaning(heading: str, options: Collection[str], metrics: Collection[str]) -> str:
    """The column's name as we spell it, or as it stands if it is unknown."""
    if heading.casefold().startswith(OWN_COUNT):
        return OWN_COUNT + heading[len(OWN_COUNT) :]
    # Papers write "Iter." and "Time (s)".
    bare = re.sub(r"\.$|\s*\((s|sec\.?)\)$", "", heading)
    for known in ((*_WORDS, *STORED), metrics, options, _NUMBERS):
        if name := selection.spelled(heading, known) or selection.spelled(bare, known):
            return name
    return _OTHER_NAMES.get(bare.casefold(), heading)


def _cells_by_column(row: TextRow, columns: Mapping[int, str]) -> dict[str, str]:
    """Those that hold something."""
    named = ((columns[i], cell) for i, cell in enumerate(row.cells) if i in columns)
    return {name: cell for name, cell in named if not is_missing(cell) and cell not in _DASHES}


def _row(line: int, cells: dict[str, str], measures: list[str], decimal: str) -> PublishedRow:
    method, inferred, remark = (cells.get(name, "") for name in _WORDS)
    numbers: dict[str, float] = {}
    half_units: dict[str, float] = {}
    case: dict[str, list[Any]] = {}
    is_capped = remark.casefold().startswith(CAPPED)
    for name, cell in cells.items():
        if name in (*measures, *_NUMBERS):
            # Papers print a run that reached its cap as >10000.
            if is_count(name) and cell.startswith(">"):
                cell, is_capped = cell[1:].strip(), True
            numbers[name] = _number(
                f"line {line}, column {name}", cell, decimal, is_count(name) or name == _UNCOUNTED
            )
            half_units[name] = half_unit(cell, decimal)
        elif name not in _WORDS:
            value = to_number(cell, decimal)
            case[name] = [cell if value is None else value]
    return PublishedRow(
        line,
        method,
        case,
        numbers,
        half_units,
        inferred="" if inferred.casefold() in _NO else inferred,
        remark=remark,
        is_capped=is_capped,
        is_misprint=remark.casefold().startswith(MISPRINT),
    )


def _number(place: str, cell: str, decimal: str, is_a_count: bool) -> float:
    if cell.casefold() in ("true", "false"):
        raise DataError(f"{place}: {quoted(cell)} is not a number. Give the mean alone, or leave it empty.")
    value = to_number(cell, decimal)
    if value is None or not math.isfinite(value):
        raise DataError(f"{place}: {why_unusable(cell, decimal)} Give the mean alone, or leave it empty.")
    if is_a_count and value < 0:
        raise DataError(f"{place}: a count cannot be {quoted(cell)}.")
    return value
