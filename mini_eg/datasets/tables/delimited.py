"""Reading CSV and TSV text as a table. The first block tells the dialect, and all are parsed alike."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from mini_eg.datasets.faults import Faults
from mini_eg.datasets.numerals import detect_decimal, is_plain
from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.tables.blocks import Block, split_blocks
from mini_eg.datasets.tables.head import Head, read_head
from mini_eg.datasets.tables.parsed_table import ParsedTable
from mini_eg.datasets.tables.parser import TextRow, is_data, parse_columns, parse_rows


def read_delimited(text: str, options: ReaderOptions, faults: Faults) -> ParsedTable:
    """Rows with too few or too many cells are left out, and added to `faults`."""
    blocks = split_blocks(text)
    first = next(blocks)
    head = read_head(first, options)
    decimal = options.decimal or "."
    if not options.decimal:
        with faults.caught():
            decimal = detect_decimal(chain(head.rows, _later_rows_with_marks(text, head)), head.delimiter)
    data_blocks = chain([first.from_line(head.rows[0].line)], blocks)
    pieces = [_read_block(block, head, decimal, faults) for block in data_blocks]
    lines = np.concatenate([piece.lines for piece in pieces])
    if not lines.size:
        faults.refuse()
    # Popping frees the pieces of each column as soon as they are joined.
    columns = [ParsedColumn.joined([piece.columns.pop() for piece in pieces]) for _ in range(head.width)]
    return ParsedTable(head.names, columns[::-1], lines, decimal=decimal)


def _later_rows_with_marks(text: str, head: Head) -> Iterator[TextRow]:
    """The rows of those later blocks that may hold a decimal comma or a thousands separator."""
    marks = ".," if head.delimiter == ";" else ","
    for block in islice(split_blocks(text), 1, None):
        in_cells = '"'.join(block.text.split('"')[1::2]) if head.delimiter == "," else block.text
        if any(mark in in_cells for mark in marks) and re.search(rf"[{marks}]\d", in_cells):
            yield from filter(is_data, parse_rows(block, head.delimiter))


def _read_block(block: Block, head: Head, decimal: str, faults: Faults) -> ParsedTable:
    # Spreadsheets pad every row alike, so rows are expected to be as long as the first that fits.
    model = next((row.cells for row in head.rows if not head.misfit(row)), [""] * head.width)
    is_numeric = [is_plain(cell, decimal) for cell in model]
    lines, columns, ragged = parse_columns(block, head.delimiter, decimal, is_numeric)
    overfull = np.zeros(lines.size, dtype=bool)
    for padding in columns[head.width :]:
        overfull |= ~padding.empty()
    for row_index in np.flatnonzero(overfull).tolist():
        ragged.append(TextRow(lines[row_index], [column.spelling(row_index) for column in columns]))
    columns = columns[: head.width]
    if not ragged:
        return ParsedTable(head.names, columns, lines)

    # A ragged row still fits if it differs from the others only in its padding.
    fitting = []
    for row in sorted(ragged):
        if fault := head.misfit(row):
            faults.add(fault, "lines with too few or too many values")
        else:
            fitting.append(row)
    lines = np.concatenate([lines[~overfull], np.array([row.line for row in fitting], dtype=int)])
    order = lines.argsort()
    for i, column in enumerate(columns):
        added = ParsedColumn.parse([row.cells[i] for row in fitting], decimal)
        columns[i] = ParsedColumn.joined([column.take(~overfull), added]).take(order)
    return ParsedTable(head.names, columns, lines[order])
