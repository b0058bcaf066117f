"""What pyarrow reads for us: regular blocks of a large CSV file, and parquet files."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from mini_eg.datasets import limits
from mini_eg.datasets.numerals import is_plain
from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.tables.head import Head
from mini_eg.datasets.tables.parsed_table import ParsedTable
from mini_eg.errors import DataError


def parse_block(text: str, table: Head, decimal: str) -> list[ParsedColumn] | None:
    """The columns, if each line is one full row. Anything else, a comment or a blank line too, gives None."""
    if table.delimiter == " " and any(padding in text for padding in ("  ", "\t", " \n", "\n ")):
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    # pyarrow takes a quote that follows a space for part of a cell.
    has_padded_quote = ' "' in text and re.search(f'(\\n|{re.escape(table.delimiter)}) +"', f"\n{text}")
    numeric = [is_plain(cell, decimal) for cell in table.rows[-1].cells]
    if has_padded_quote or not table.delimiter.isascii() or len(numeric) < table.width:
        return None
    content = text.rstrip("\n").encode("utf-8", "surrogateescape")
    columns = _read_csv(content, table, decimal, numeric)
    # If a cell among the numbers is not one, the block is read again as text.
    columns = columns or _read_csv(content, table, decimal, [False] * len(numeric))
    line_feeds = np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n"))
    if not columns or columns[0].values.size != line_feeds + 1:
        return None
    return columns[: table.width] if _are_all_samples(columns, table.width) else None


def _are_all_samples(columns: list[ParsedColumn], width: int) -> bool:
    """Whether no row is a comment, is empty, or has cells beyond the table's width."""
    if not all(cells.empty().all() for cells in columns[width:]):
        return False
    if columns[0].words is None:
        return True
    has_comment = any(word and word.startswith("#") for word in set(columns[0].words.tolist()))
    starts_empty = np.flatnonzero(columns[0].empty())
    return (
        not has_comment and not np.all([cells.take(starts_empty).empty() for cells in columns], axis=0).any()
    )


def _read_csv(content: bytes, table: Head, decimal: str, numeric: list[bool]) -> list[ParsedColumn] | None:
    types = {str(i): pa.float64() if is_number else pa.binary() for i, is_number in enumerate(numeric)}
    # pyarrow converts a chunk one column at a time, which is quick only while the chunk is in the cache.
    # Each column of each chunk has a fixed cost too, so a wide table needs long chunks.
    chunk_bytes = max(2**18, 3000 * len(types))
    try:
        parsed = csv.read_csv(
            pa.BufferReader(content),
            csv.ReadOptions(use_threads=False, block_size=chunk_bytes, column_names=list(types)),
            csv.ParseOptions(delimiter=table.delimiter),
            csv.ConvertOptions(column_types=types, null_values=[], decimal_point=decimal),
        )
    except (pa.ArrowInvalid, OverflowError):
        return None
    numbers = np.empty((sum(numeric), len(parsed)))
    if numbers.size:
        batches = parsed.select(np.flatnonzero(numeric).tolist()).to_batches()
        np.concatenate([batch.to_tensor().to_numpy().T for batch in batches], axis=1, out=numbers)
    # A message about NaN or infinity quotes its spelling.
    if not len(parsed) or not np.isfinite(numbers).all():
        return None
    rows = iter(numbers)
    return [
        ParsedColumn(next(rows)) if is_number else _cells(pa.concat_arrays(parsed.column(i).chunks), decimal)
        for i, is_number in enumerate(numeric)
    ]


def _numbers(column: Any, dtype: Any = np.float64) -> np.ndarray:
    """The values of an array with no nulls. Its own `to_numpy` would import pandas."""
    return np.frombuffer(column.buffers()[1], dtype, len(column), column.offset * np.dtype(dtype).itemsize)


def _cells(column: Any, decimal: str) -> ParsedColumn:
    """From an array of bytes, in which each different cell is parsed once."""
    # A cast that fails is slow, so it is tried only on a column that starts with a number.
    if decimal == "." and is_plain(column[0].as_py().decode("latin-1"), decimal):
        with suppress(pa.ArrowInvalid):
            if np.isfinite(values := _numbers(column.cast(pa.float64()))).all():
                return ParsedColumn(values.copy())
    coded = column.dictionary_encode()
    spellings = [cell.decode("utf-8", "surrogateescape").strip() for cell in coded.dictionary.to_pylist()]
    return ParsedColumn.parse(spellings, decimal).take(_numbers(coded.indices, np.int32))


def read_parquet(path: Path) -> ParsedTable:
    from pyarrow import parquet

    try:
        with path.open("rb") as stream, parquet.ParquetFile(stream, page_checksum_verification=True) as file:
            schema, rows = file.schema_arrow, file.metadata.num_rows
            if not rows or not schema.names:
                raise DataError("the file is empty.")
            limits.check_bytes(8 * rows * len(schema), "the table")
            table = file.read(use_threads=False)
        columns = [_stored_cells(column.combine_chunks()) for column in table.columns]
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"the parquet file is truncated or damaged ({error}).") from error
    try:
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        row_names = tuple(i for i, name in enumerate(schema.names) if name in index)
    except (ValueError, AttributeError, TypeError):
        raise DataError(
            "its pandas metadata, which says which columns are only an index, is damaged. Write it again."
        ) from None
    return ParsedTable(schema.names, columns, np.arange(1, rows + 1), "row", row_names=row_names)


def _stored_cells(column: Any) -> ParsedColumn:
    kind = column.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return ParsedColumn(np.array(column.cast(pa.float64(), safe=False)))
    try:
        text = column.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return ParsedColumn.parse([f"<{kind}>"]).take(np.zeros(len(column), dtype=int))
    return _cells(text.fill_null("").cast(pa.binary()), ".")
