"""Split a paper's table, from a file or a DataFrame, into lines of cells."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.tables.blocks import Block
from mini_eg.datasets.tables.head import detect_delimiter
from mini_eg.datasets.tables.parser import TextRow, is_data, parse_rows
from mini_eg.datasets.text import quoted, read_text
from mini_eg.errors import DataError
from mini_eg.verdicts.published import latex, typeset

MAX_LINES, MAX_COLUMNS, MAX_BYTES = 20_000, 100, 4_000_000

_TOO_LARGE = "it is beyond the limit of {}. Give a row for each method and case, with the paper's means."
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers")
_UNNAMED = re.compile(r"^Unnamed: \d+(_level_\d+)?$")
# The part of a number that follows a thousands separator, and any part that follows a comma.
_THOUSANDS, _DIGITS = re.compile(r"\d{3}(\.\d*)?"), re.compile(r"\d+(\.\d*)?([eE][+-]?\d+)?")


def split(source: Path | pd.DataFrame, options: ReaderOptions) -> tuple[list[TextRow], str]:
    """The lines and their delimiter, which is empty for a DataFrame."""
    if isinstance(source, pd.DataFrame):
        rows, delimiter = _rows_of_frame(source), ""
    else:
        rows, delimiter = _rows_of_text(_text(source, options.encoding), options.delimiter)
    _check_size(len(rows), max((len(row.cells) for row in rows), default=0))
    # pandas names each empty heading, also in the files that it writes.
    return [TextRow(line, [_UNNAMED.sub("", cell) for cell in cells]) for line, cells in rows], delimiter


def _rows_of_text(text: str, delimiter: str | None) -> tuple[list[TextRow], str]:
    if delimiter == latex.DELIMITER or (delimiter is None and latex.is_table(text)):
        return latex.rows(text), latex.DELIMITER
    delimiter = delimiter or detect_delimiter(text)
    block = Block(typeset.closed_up(text) if delimiter == " " else text, range(1, text.count("\n") + 2))
    return list(filter(is_data, parse_rows(block, delimiter))), delimiter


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
    if path.suffix.lower() in _WORKBOOKS:
        raise DataError(
            "this is a workbook. Save the sheet as CSV, with its numbers as the paper prints them."
        )
    _check_size(0, size=path.stat().st_size)
    text = read_text(path, encoding).text
    # A compressed file is larger than its size says.
    _check_size(text.count("\n"), size=len(text))
    return text


def _rows_of_frame(frame: pd.DataFrame) -> list[TextRow]:
    _check_size(len(frame) + 1, frame.shape[1])
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    headings = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    columns = [
        [*names, *column.to_numpy()] for *names, (_, column) in zip(*headings, frame.items(), strict=True)
    ]
    rows = (
        TextRow(line, [*map(_spelled, cells)]) for line, cells in enumerate(zip(*columns, strict=True), 1)
    )
    return [row for row in rows if any(row.cells)]


def _spelled(value: Any) -> str:
    """A DataFrame's cell as text. A float has lost its trailing zeros, so it gets its shortest spelling."""
    if pd.isna(value) is True:
        return ""
    return str(value).removesuffix(".0") if isinstance(value, float | np.floating) else str(value).strip()


def refuse_shifted_cells(
    header: TextRow, rows: Sequence[TextRow], delimiter: str, numbers: Collection[int], notes: Collection[int]
) -> None:
    """Refuse a line whose cells may stand under other names than were meant.

    `numbers` and `notes` are the indices of the columns of each kind. Lines often stop short of their notes.
    """
    names = header.cells
    needed = 1 + max(i for i, name in enumerate(names) if name and i not in notes)
    is_ragged = any(not needed <= len(row.cells) <= len(names) for row in rows)
    for line, cells in rows:
        if any(cells[len(names) :]):
            raise DataError(
                f"line {line} has more values than the header has names. Quote any cell that holds the "
                "delimiter."
            )
        if delimiter == " " and len(cells) < needed:
            raise DataError(
                f"line {line} has {len(cells)} values under {len(names)} names, and spaces do not show which "
                "is missing. Put a dash in its place."
            )
        if delimiter in (",", " "):
            _refuse_split_numbers(line, cells, delimiter, numbers, notes, is_ragged)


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
