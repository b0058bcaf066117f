"""Read a paper's table. Its numbers are only ever compared with ours: they never feed a measurement."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mini_eg.datasets.numerals import detect_decimal, half_unit, is_missing, to_number, why_unusable
from mini_eg.datasets.options import ReaderOptions, parse_options
from mini_eg.datasets.tables.table import Row, data_rows, read_table
from mini_eg.datasets.text import ENCODING_HINT, Block, is_undecoded, quoted, read_text
from mini_eg.errors import DataError
from mini_eg.harness.plan.model import Paper
from mini_eg.report.statistics.estimates import NOT_GIVEN, Estimate
from mini_eg.verdicts import selection
from mini_eg.verdicts.measures import OWN_COUNT, STORED, is_count
from mini_eg.verdicts.selection import Selection

# What a remark begins with, where the paper's runs did not finish, and where its row is known to be wrong.
CAPPED, MISPRINT = "capped", "misprint"

_WORDS = ("method", "inferred", "remark")
SPEEDUP, _UNCOUNTED = _NUMBERS = "speedup", "uncounted"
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


@dataclass(frozen=True)
class PublishedRow:
    """One method's numbers on one case, as printed.

    `numbers` has its measures, the paper's own `speedup` over a baseline, and the iterations of each run
    that the paper leaves `uncounted`. Each stands for all that lie within its entry in `half_units`.
    `inferred` names a setting that was fitted to them, so that they are no test of it.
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
    """`unknown_columns` are neither a measure nor an option of any case, and were not read."""

    name: str = ""
    rows: tuple[PublishedRow, ...] = ()
    measures: tuple[str, ...] = ()
    unknown_columns: tuple[str, ...] = ()


def read(paper: Paper, options: Collection[str], metrics: Collection[str]) -> PublishedTable:
    """`options` and `metrics` are the experiment's: they say what the columns mean."""
    if paper.published is None:
        return PublishedTable()
    is_file = isinstance(paper.published, Path)
    name = paper.published.name if is_file else "the published table"
    try:
        reader_options = parse_options(paper.reader_options)
        text = _text(paper.published, reader_options)
        return replace(_parsed(text, reader_options, options, metrics), name=name)
    except DataError as error:
        raise DataError(f"{paper.published if is_file else 'The published table'}: {error}") from None


def _text(source: Path | pd.DataFrame, options: ReaderOptions) -> str:
    if isinstance(source, pd.DataFrame):
        return _as_csv(source)
    if not source.is_file():
        raise DataError("there is no such file. In a config, a path starts at the folder that holds conf/.")
    return read_text(source, options.encoding)


def _as_csv(frame: pd.DataFrame) -> str:
    """A float does not know its trailing zeros, so it gets the fewest digits that give it."""

    def spelled(value: Any) -> Any:
        return str(value).removesuffix(".0") if isinstance(value, float | np.floating) else value

    frame = frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame
    columns = [[*map(spelled, column.to_numpy())] for _, column in frame.items()]
    return pd.DataFrame(columns, dtype=object).T.to_csv(
        header=[*map(str, frame)], index=False, lineterminator="\n"
    )


def _parsed(
    text: str, reader_options: ReaderOptions, options: Collection[str], metrics: Collection[str]
) -> PublishedTable:
    delimiter = read_table(text, replace(reader_options, header=False)).delimiter
    header, rows = _header_and_rows([*data_rows(Block(1, text), delimiter)])
    columns = [_meaning(name, options, metrics) for name in header.cells]
    if twice := [name for name in columns if name and columns.count(name) > 1]:
        raise DataError(f"line {header.line} has two columns for {twice[0]}. Keep one.")
    measures = [name for name in columns if name in (*STORED, *metrics) or name.startswith(OWN_COUNT)]
    unknown = [name for name, meaning in zip(header.cells, columns, strict=True) if name and not meaning]
    if not measures:
        raise DataError(
            f"line {header.line} has no column of results. Name one {', '.join([*STORED, *metrics])}"
            + (f"; {', '.join(map(quoted, unknown))} is none of them." if unknown else ".")
        )
    filled = [(row.line, _cells_by_column(row, columns)) for row in rows]
    numerals = (
        (line, [cell for name, cell in cells.items() if name not in _WORDS]) for line, cells in filled
    )
    decimal = reader_options.decimal or detect_decimal(numerals, delimiter)
    published = tuple(_row(line, cells, measures, decimal) for line, cells in filled)
    return PublishedTable("", published, tuple(measures), tuple(unknown))


def _header_and_rows(rows: list[Row]) -> tuple[Row, list[Row]]:
    """What stands above the line that names the column `method` is a title."""
    for i, header in enumerate(rows):
        if "method" in map(str.casefold, header.cells):
            if not rows[i + 1 :]:
                raise DataError(f"no row follows the header on line {header.line}.")
            return header, rows[i + 1 :]
    raise DataError("no line names a column `method`. The table needs a row for each method and case.")


def _meaning(heading: str, options: Collection[str], metrics: Collection[str]) -> str:
    """The column's name as we spell it, or nothing if it is unknown."""
    if heading.casefold().startswith(OWN_COUNT):
        return OWN_COUNT + heading[len(OWN_COUNT) :]
    # Papers write "Iter." and "Time (s)".
    bare = re.sub(r"\.$|\s*\((s|sec\.?)\)$", "", heading)
    for known in ((*_WORDS, *STORED), metrics, options, _NUMBERS):
        if name := selection.spelled(heading, known) or selection.spelled(bare, known):
            return name
    return _OTHER_NAMES.get(bare.casefold(), "")


def _cells_by_column(row: Row, columns: list[str]) -> dict[str, str]:
    """Those that hold something. A line may stop short of its empty cells."""
    if any(row.cells[len(columns) :]):
        raise DataError(
            f"line {row.line} has more values than the header has names. Quote any cell that holds the "
            "delimiter."
        )
    pairs = zip(columns, row.cells, strict=False)
    cells = {name: cell for name, cell in pairs if name and not is_missing(cell) and cell not in _DASHES}
    if undecoded := [cell for cell in cells.values() if is_undecoded(cell)]:
        raise DataError(f"line {row.line}: {quoted(undecoded[0])} cannot be read. {ENCODING_HINT}")
    return cells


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
    value = to_number(cell, decimal)
    if value is None or not math.isfinite(value):
        raise DataError(f"{place}: {why_unusable(cell, decimal)} Give the mean alone, or leave it empty.")
    if is_a_count and value < 0:
        raise DataError(f"{place}: a count cannot be {quoted(cell)}.")
    return value
