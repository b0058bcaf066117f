"""A table as columns of cells, whatever the format that it came from."""

from dataclasses import dataclass

import numpy as np

from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.text import quoted


@dataclass(frozen=True)
class ParsedTable:
    """A table's columns. For messages, `lines` gives each row's place in the file, as a line or a row."""

    names: list[str] | None
    columns: list[ParsedColumn]
    lines: np.ndarray
    unit: str = "line"
    decimal: str = "."
    # The columns that the format itself marks as row names.
    row_names: tuple[int, ...] = ()

    @property
    def width(self) -> int:
        return len(self.columns)

    def name(self, index: int) -> str:
        return (self.names and self.names[index]) or str(index)

    def describe(self, index: int) -> str:
        if self.names and self.names[index]:
            return f"column {quoted(self.names[index])}"
        return f"column {index} (counted from 0)"
