"""Samples from CSV and TSV text. Its start tells the dialect, and the rest is read a block at a time."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np

from mini_eg.datasets.faults import Faults
from mini_eg.datasets.numerals import detect_decimal
from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.samples import Samples
from mini_eg.datasets.tables.head import Head, TextRow, data_rows, read_head
from mini_eg.datasets.tables.parsed_table import ParsedTable
from mini_eg.datasets.tables.selection import select_samples
from mini_eg.datasets.text import Block

Part = tuple[np.ndarray, list[ParsedColumn]]


def read_delimited(
    text: str, task: str, options: ReaderOptions, rest: Callable[[], Iterable[Block]] = tuple
) -> Samples:
    """`text` is the start of the file, and `rest()` gives the blocks that follow it."""
    faults = Faults()
    table = read_head(text, options)
    decimal = options.decimal or "."
    if not options.decimal:
        with faults.caught():
            decimal = detect_decimal(chain(table.rows, _rows_with_marks(table, rest())), table.delimiter)
    parts = [_from_rows(table, table.rows, decimal, faults)]
    parts += [_from_block(table, block, decimal, faults) for block in rest()]
    lines = np.concatenate([lines for lines, _ in parts])
    if not lines.size:
        faults.refuse()
    # Each column's pieces are let go as it is joined.
    columns = [ParsedColumn.joined([cells.pop() for _, cells in parts]) for _ in range(table.width)][::-1]
    return select_samples(ParsedTable(table.names, columns, lines, decimal=decimal), task, options, faults)


def _rows_with_marks(table: Head, blocks: Iterable[Block]) -> Iterator[TextRow]:
    """The rows of those blocks that could speak against a decimal point."""
    marks = ".," if table.delimiter == ";" else ","
    for block in blocks:
        in_cells = '"'.join(block.text.split('"')[1::2]) if table.delimiter == "," else block.text
        if any(mark in in_cells for mark in marks) and re.search(rf"[{marks}]\d", in_cells):
            yield from data_rows(block, table.delimiter)


def _from_block(table: Head, block: Block, decimal: str, faults: Faults) -> Part:
    from mini_eg.datasets.tables.arrow import parse_block

    if columns := parse_block(block.text, table, decimal):
        return block.line + np.arange(columns[0].values.size), columns
    return _from_rows(table, data_rows(block, table.delimiter), decimal, faults)


def _from_rows(table: Head, rows: Iterable[TextRow], decimal: str, faults: Faults) -> Part:
    fitting = []
    for row in rows:
        if fault := table.misfit(row):
            faults.add(fault, "lines with too few or too many values")
        else:
            fitting.append(row)
    columns = [ParsedColumn.parse([row.cells[i] for row in fitting], decimal) for i in range(table.width)]
    return np.array([row.line for row in fitting], dtype=int), columns
