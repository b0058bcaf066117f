"""Splitting delimited text into cells with pyarrow, and keeping the line number of each row."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import csv

from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.tables.arrow_columns import float_columns, text_column
from mini_eg.datasets.tables.blocks import LONGEST_CELL, Block
from mini_eg.errors import DataError

# pyarrow takes only an ASCII delimiter, so this control character replaces any other.
_UNIT_SEPARATOR = "\x1f"


class TextRow(NamedTuple):
    line: int
    cells: list[str]


class ParsedBlock(NamedTuple):
    """`columns` hold the rows of the expected length, which start on `lines`. The others are `ragged`."""

    lines: np.ndarray
    columns: list[ParsedColumn]
    ragged: list[TextRow]


def is_comment(first_cell: str) -> bool:
    # A spreadsheet error such as #N/A or #DIV/0!, or a row number such as #12, starts a row of data.
    return first_cell.startswith("#") and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?]|\d+)", first_cell)


def is_data(row: TextRow) -> bool:
    return any(row.cells) and not is_comment(row.cells[0])


def parse_rows(block: Block, delimiter: str) -> list[TextRow]:
    """Every row that is not empty, comments included, as strings."""
    content, delimiter = _prepared(block.text, delimiter)
    table, lines, ragged = _read_as_text(content, block.lines, delimiter, width=1)
    return sorted(row for row in _text_rows(table, lines) + ragged if any(row.cells))


def parse_columns(block: Block, delimiter: str, decimal: str, is_numeric: Sequence[bool]) -> ParsedBlock:
    """The rows of data. `is_numeric` has a guess for each column, and a wrong guess costs only time."""
    content, delimiter = _prepared(block.text, delimiter)
    ragged: list[TextRow] = []
    if columns := _read_as_guessed(content, len(block.lines), delimiter, decimal, is_numeric):
        lines = np.arange(block.lines.start, block.lines.stop)
    else:
        table, lines, ragged = _read_as_text(content, block.lines, delimiter, len(is_numeric))
        columns = [text_column(column, decimal) for column in table.columns]
    skipped = _comments_and_empty_rows(columns)
    if skipped.any():
        lines, columns = lines[~skipped], [column.take(~skipped) for column in columns]
    return ParsedBlock(lines, columns, sorted(filter(is_data, ragged)))


def _prepared(text: str, delimiter: str) -> tuple[bytes, str]:
    """The text and its delimiter, without what pyarrow would misread."""
    if not delimiter.isascii():
        text, delimiter = text.replace(delimiter, _UNIT_SEPARATOR), _UNIT_SEPARATOR
    # A stray quote in a comment would swallow the rows after it.
    if "#" in text and '"' in text:
        text = re.sub(r"(?m)^#.*", lambda comment: comment[0].replace('"', ""), text)
    # Each space that aligns a column would start a cell.
    if delimiter == " " and _has_padding(text):
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    # A quote that follows a space would be part of the cell.
    if delimiter != " " and " " in text and ' "' in text:
        text = re.sub(f'(\\n|{re.escape(delimiter)}) +"', r'\1"', f"\n{text}")[1:]
    return f"{text}\n".encode(), delimiter


def _has_padding(text: str) -> bool:
    return not text.isascii() or text != text.strip() or any(s in text for s in ("  ", "\t", " \n", "\n "))


def _read_as_guessed(
    content: bytes, line_count: int, delimiter: str, decimal: str, is_numeric: Sequence[bool]
) -> list[ParsedColumn] | None:
    """The columns, if each line is one full row and each numeric column holds only finite numbers."""
    types = [pa.float64() if numeric else pa.string() for numeric in is_numeric]
    # pyarrow converts a chunk one column at a time, which is quick only while the chunk is in the cache.
    # Each column of each chunk has a fixed cost too, so a wide table needs long chunks.
    chunk_bytes = max(2**18, 3000 * len(types))
    try:
        table = _read_csv(content, types, delimiter, decimal=decimal, chunk_bytes=chunk_bytes)
    except pa.ArrowInvalid:
        return None
    numbers = float_columns(table.select(np.flatnonzero(is_numeric).tolist()))
    # A message about NaN or infinity quotes its spelling, which only the text has.
    if len(table) != line_count or not np.isfinite(numbers).all():
        return None
    values = iter(numbers)
    return [
        ParsedColumn(next(values)) if numeric else text_column(table.column(i), decimal)
        for i, numeric in enumerate(is_numeric)
    ]


def _read_as_text(
    content: bytes, lines: range, delimiter: str, width: int
) -> tuple[Any, np.ndarray, list[TextRow]]:
    """An Arrow table of the rows with `width` cells, the lines on which they start, and the other rows."""
    rejected: list[Any] = []

    def set_aside(row: Any) -> str:
        rejected.append(row)
        return "skip"

    # The added blank line is a row of its own, unless a quote is still open.
    table = _read_csv(content + b"\n", [pa.string()] * width, delimiter, on_ragged_row=set_aside)
    fits = np.ones(len(table) + len(rejected), dtype=bool)
    fits[[row.number - 1 for row in rejected]] = False
    starts = lines.start + np.arange(fits.size)
    if fits.size != len(lines) + 1:
        starts += _earlier_line_breaks(table, rejected, fits, starts)
    if starts[-1] != lines.stop:
        raise _open_quote(starts[-1])
    ragged = _split_ragged(rejected, starts[~fits], delimiter)
    return table.slice(0, len(table) - 1), starts[fits][:-1], ragged


def _earlier_line_breaks(table: Any, rejected: list[Any], fits: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """For each row, the number of line breaks inside the quoted cells above it. pyarrow counts only rows."""
    from pyarrow import compute

    breaks, sizes = np.zeros((2, fits.size), dtype=int)
    breaks[~fits] = [row.text.count("\n") for row in rejected]
    sizes[~fits] = [len(row.text) for row in rejected]
    for column in table.columns:
        breaks[fits] += np.array(compute.count_substring(column, "\n").to_pylist(), dtype=int)
        sizes[fits] += np.array(compute.utf8_length(column).to_pylist(), dtype=int)
    earlier = np.cumsum(breaks) - breaks
    # A few breaks may be those of a long header. Many come from two stray quotes, far apart.
    if (swallowing := (breaks > 100) & (sizes > LONGEST_CELL)).any():
        raise _open_quote((starts + earlier)[swallowing.argmax()])
    return earlier


def _open_quote(line: int) -> DataError:
    return DataError(f"line {line}: a quote is not closed. Close it or delete it.")


def _split_ragged(rejected: list[Any], lines: np.ndarray, delimiter: str) -> list[TextRow]:
    """pyarrow reads rows of one length at a time, so each length is read apart."""
    by_length = defaultdict(list)
    for line, row in zip(lines, rejected, strict=True):
        by_length[row.actual_columns].append((line, row.text))
    rows = []
    for length, group in by_length.items():
        content = "".join(f"{text}\n" for _, text in group).encode()
        table = _read_csv(content, [pa.string()] * length, delimiter)
        rows += _text_rows(table, (line for line, _ in group))
    return rows


def _text_rows(table: Any, lines: Iterable[int]) -> list[TextRow]:
    columns = ([cell.strip() for cell in column.to_pylist()] for column in table.columns)
    return [TextRow(int(line), cells) for line, *cells in zip(lines, *columns, strict=True)]


def _comments_and_empty_rows(columns: list[ParsedColumn]) -> np.ndarray:
    skipped = columns[0].empty()
    if skipped.any():
        for column in columns[1:]:
            skipped[skipped] = column.take(skipped).empty()
    if columns[0].words is not None:
        words = columns[0].words.tolist()
        if comments := {word for word in set(words) if word and is_comment(word)}:
            skipped |= [word in comments for word in words]
    return skipped


def _read_csv(
    content: bytes,
    types: list[Any],
    delimiter: str,
    *,
    decimal: str = ".",
    chunk_bytes: int | None = None,
    on_ragged_row: Any = None,
) -> Any:
    """An Arrow table, in which a blank line is a row of empty cells. By default it is read as one chunk."""
    named_types = {str(i): kind for i, kind in enumerate(types)}
    return csv.read_csv(
        pa.BufferReader(content),
        csv.ReadOptions(
            use_threads=False, block_size=chunk_bytes or len(content) + 1, column_names=list(named_types)
        ),
        csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, invalid_row_handler=on_ragged_row),
        csv.ConvertOptions(column_types=named_types, null_values=[], decimal_point=decimal, check_utf8=False),
    )
