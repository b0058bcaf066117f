"""Parquet files."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from mini_eg.datasets import limits
from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.tables.arrow_columns import text_column
from mini_eg.datasets.tables.parsed_table import ParsedTable
from mini_eg.errors import DataError


def read_parquet(path: Path) -> ParsedTable:
    try:
        with path.open("rb") as stream, parquet.ParquetFile(stream, page_checksum_verification=True) as file:
            schema, rows = file.schema_arrow, file.metadata.num_rows
            if not rows or not schema.names:
                raise DataError("the file is empty.")
            limits.check_bytes(8 * rows * len(schema), "the table")
            table = file.read(use_threads=False)
        columns = [_parsed(column) for column in table.columns]
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise DataError(f"the parquet file is truncated or damaged ({error}).") from error
    try:
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        row_names = tuple(i for i, name in enumerate(schema.names) if name in index)
    except (ValueError, AttributeError, TypeError):
        raise DataError(
            "its pandas metadata, which says which columns are only an index, is damaged. Write it again."
        ) from None
    return ParsedTable(schema.names, columns, np.arange(1, rows + 1), "row", row_names=row_names)


def _parsed(column: Any) -> ParsedColumn:
    kind = column.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return ParsedColumn(np.array(column.cast(pa.float64(), safe=False)))
    try:
        text = column.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return ParsedColumn.parse([f"<{kind}>"]).take(np.zeros(len(column), dtype=int))
    return text_column(text.fill_null(""), ".")
