"""From Arrow's columns to NumPy's. Arrow's own `to_numpy` is avoided, because it imports pandas."""

from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from mini_eg.datasets.numerals import is_plain
from mini_eg.datasets.parsed_column import ParsedColumn


def float_columns(table: Any) -> np.ndarray:
    """A row for each column of a table of floats."""
    if not table.num_columns:
        return np.empty((0, 0))
    batches = [batch.to_tensor().to_numpy().T for batch in table.to_batches()]
    return np.concatenate(batches, axis=1, out=np.empty((table.num_columns, len(table))))


def text_column(chunks: Any, decimal: str) -> ParsedColumn:
    """Parse a chunked array of strings with no nulls. Each distinct cell is parsed once."""
    column = pa.concat_arrays(chunks.chunks)
    if not len(column):
        return ParsedColumn(np.empty(0))
    # A cast that fails is slow, so it is tried only on a column that starts with a number.
    if decimal == "." and is_plain(column[0].as_py(), decimal):
        with suppress(pa.ArrowInvalid):
            if np.isfinite(values := _values(column.cast(pa.float64()), np.float64)).all():
                return ParsedColumn(values.copy())
    coded = column.dictionary_encode()
    spellings = [cell.strip() for cell in coded.dictionary.to_pylist()]
    return ParsedColumn.parse(spellings, decimal).take(_values(coded.indices, np.int32))


def _values(column: Any, dtype: Any) -> np.ndarray:
    return np.frombuffer(column.buffers()[1], dtype, len(column), column.offset * np.dtype(dtype).itemsize)
