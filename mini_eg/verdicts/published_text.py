"""Split a paper's table, from a file or a DataFrame, into a header and lines of cells."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.tables.blocks import Block
from mini_eg.datasets.tables.head import detect_delimiter
from mini_eg.datasets.tables.parser import TextRow, is_data, parse_rows
from mini_eg.datasets.text import quoted, read_text
from mini_eg.errors import DataError

MAX_LINES, MAX_COLUMNS, MAX_BYTES = 20_000, 100, 4_000_000

_TOO_LARGE = "it is beyond the limit of {}. Give a row for each method and case, with the paper's means."
# The part of a number that follows a thousands separator, and any part that follows a comma.
_THOUSANDS, _DIGITS = re.compile(r"\d{3}(\.\d*)?"), re.compile(r"\d+(\.\d*)?([eE][+-]?\d+)?")


class PublishedText(NamedTuple):
    """A paper's table as strings. `delimiter` is empty if the table came from a DataFrame."""

    header: TextRow
    rows: list[TextRow]
    delimiter: str


def split(source: Path | pd.DataFrame, options: ReaderOptions) -> PublishedText:
    """The header is the first line that names a column `method`. Lines above it are skipped as titles."""
    if isinstance(source, pd.DataFrame):
        rows, delimiter = _rows_of_frame(source), ""
    else:
        text = _text(source, options.encoding)
        delimiter = options.delimiter or detect_delimiter(text)
        rows = list(filter(is_data, parse_rows(Block(text, range(1, text.count("\n") + 2)), delimiter)))
    for i, header in enumerate(rows):
        if "method" in map(str.casefold, header.cells):
            _check_size(len(rows), len(header.cells))
            if not rows[i + 1 :]:
                raise DataError(f"no row follows the header on line {header.line}.")
            return PublishedText(header, rows[i + 1 :], delimiter)
    raise DataError(
        "no line names a column `method`. The table needs a row for each method and case. If it has that "
        "column, set the option delimiter."
    )


def _check_size(lines: int, columns: int = 0, size: int = 0) -> None:
    for found, limit, unit in (
        (lines, MAX_LINES, "lines"),
        (columns, MAX_COLUMNS, "columns"),
        (size, MAX_BYTES, "bytes"),
    ):
        if found > limit:
            raise DataError(_TOO_LARGE.format(f"{limit:,} {unit}"))


def _text(path: Path, encoding: str | None) -> str:
    if not path.is_file():
        raise DataError("there is no such file. In a config, a path starts at the folder that holds conf/.")
    _check_size(0, size=path.stat().st_size)
    text = read_text(path, encoding).text
    # A compressed file is larger than its size says.
    _check_size(text.count("\n"), size=len(text))
    return text


def _rows_of_frame(frame: pd.DataFrame) -> list[TextRow]:
    _check_size(len(frame) + 1, frame.shape[1])
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [[name, *column.to_numpy()] for name, column in frame.items()]
    rows = (
        TextRow(line, [*map(_spelled, cells)]) for line, cells in enumerate(zip(*columns, strict=True), 1)
    )
    return [row for row in rows if any(row.cells)]


def _spelled(value: Any) -> str:
    """A DataFrame's cell as text. A float has lost its trailing zeros, so it gets its shortest spelling."""
    if pd.isna(value) is True:
        return ""
    return str(value).removesuffix(".0") if isinstance(value, float | np.floating) else str(value).strip()


def refuse_shifted_cells(lines: PublishedText, numbers: Collection[int], notes: Collection[int]) -> None:
    """Refuse a line whose cells may stand under other names than were meant.

    `numbers` and `notes` are the indices of the columns of each kind. Lines often stop short of their notes.
    """
    names = lines.header.cells
    needed = 1 + max(i for i, name in enumerate(names) if name and i not in notes)
    is_ragged = any(not needed <= len(row.cells) <= len(names) for row in lines.rows)
    for line, cells in lines.rows:
        if any(cells[len(names) :]):
            raise DataError(
                f"line {line} has more values than the header has names. Quote any cell that holds the "
                "delimiter."
            )
        if lines.delimiter == " " and len(cells) < needed:
            raise DataError(
                f"line {line} has {len(cells)} values under {len(names)} names, and spaces do not show which "
                "is missing. Put a dash in its place."
            )
        if lines.delimiter in (",", " "):
            _refuse_split_numbers(line, cells, lines.delimiter, numbers, notes, is_ragged)


def _refuse_split_numbers(
    line: int,
    cells: Sequence[str],
    delimiter: str,
    numbers: Collection[int],
    notes: Collection[int],
    is_ragged: bool,
) -> None:
    """Refuse a number such as 1,200 that the delimiter may have cut into two cells.

    The signs are a leading zero in the second cell, digits in a column of notes, or lines of uneven length.
    """
    for i, (first, second) in enumerate(pairwise(cells)):
        if not (first.lstrip(">+-").isdecimal() and _DIGITS.fullmatch(second)):
            continue
        has_leading_zero = second.startswith("0") and _THOUSANDS.fullmatch(second)
        # 0 and 1 may say whether a setting was inferred.
        is_in_a_note = i + 1 in notes and float(second) not in (0, 1)
        if has_leading_zero or is_in_a_note or (is_ragged and i in numbers and delimiter == ","):
            raise DataError(
                f"line {line}: {quoted(first + delimiter + second)} may be one number or two cells. If it is "
                "one, put it in quotes. If not, give each line a cell under every name, and each note a word."
            )
