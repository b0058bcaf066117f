"""Weka's ARFF format."""

import io
import re

import numpy as np

from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.tables.parsed_table import ParsedTable
from mini_eg.datasets.text import numbered_lines
from mini_eg.errors import DataError


def looks_like_arff(text: str) -> bool:
    first = next((line for _, line in numbered_lines(text) if not line.lstrip().startswith("%")), "")
    return re.match(r"\s*@relation\b", first, re.IGNORECASE) is not None


def read_arff(text: str) -> ParsedTable:
    from scipy.io import arff

    # SciPy takes a line of spaces for a row.
    lines = [line.strip() for _, line in numbered_lines(text) if not line.lstrip().startswith("%")]
    try:
        records, header = arff.loadarff(io.StringIO("\n".join(lines)))
    except (arff.ArffError, IndexError, NotImplementedError, StopIteration, ValueError) as error:
        raise DataError(
            f"this ARFF file cannot be read ({error}). Sparse rows and string attributes are not supported. "
            "In Weka, save it as CSV."
        ) from error
    if not records.size:
        raise DataError("the file is empty: it has an ARFF header, but no rows of data.")
    columns = [_parsed(records[name]) for name in header.names()]
    return ParsedTable(header.names(), columns, np.arange(1, records.size + 1), "row")


def _parsed(column: np.ndarray) -> ParsedColumn:
    return (
        ParsedColumn(column.astype(float))
        if column.dtype.kind == "f"
        else ParsedColumn.parse(column.astype(str).tolist())
    )
