"""One column of a file: its numbers, and the spelling of whatever is not a number."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mini_eg.datasets.numerals import is_missing, to_numbers


@dataclass(frozen=True)
class ParsedColumn:
    """The cells of one column.

    `values` is NaN where a cell is not a number. `words` holds the text of each cell that is not a finite
    number in digits, and None for the others. It is None itself if there is no such cell.
    """

    values: np.ndarray
    words: np.ndarray | None = None

    @classmethod
    def parse(cls, cells: Sequence[str], decimal: str = ".") -> Self:
        values = to_numbers(cells, decimal)
        spelled = ~np.isfinite(values)
        # The words true and false have the values 1 and 0, but a class is reported as it was written.
        for row in np.flatnonzero((values == 0) | (values == 1)).tolist():
            spelled[row] = cells[row].isalpha()
        if not spelled.any():
            return cls(values)
        words = np.array(cells, dtype=object)
        words[~spelled] = None
        return cls(values, words)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        values = np.concatenate([part.values for part in parts])
        if all(part.words is None for part in parts):
            return cls(values)
        words = [np.full(part.values.size, None) if part.words is None else part.words for part in parts]
        return cls(values, np.concatenate(words))

    def take(self, rows: np.ndarray | slice) -> Self:
        return type(self)(self.values[rows], None if self.words is None else self.words[rows])

    def spelling(self, row: int) -> str:
        if self.words is not None and self.words[row] is not None:
            return self.words[row]
        value = self.values[row].item()
        return "" if math.isnan(value) else repr(value).removesuffix(".0")

    def empty(self) -> np.ndarray:
        return np.zeros(self.values.size, dtype=bool) if self.words is None else self.words == ""

    def missing(self) -> np.ndarray:
        """A mask of the cells that are empty, NaN or a mark such as NA."""
        mask = np.isnan(self.values)
        if self.words is not None:
            words = self.words[mask].tolist()
            marks = {word for word in set(words) if word is None or is_missing(word)}
            mask[mask] = [word in marks for word in words]
        return mask

    def distinct(self) -> list[float | str]:
        """The different numbers and words, with missing cells left out."""
        numeric = ~np.isnan(self.values)
        words = () if self.words is None else dict.fromkeys(self.words[~numeric].tolist())
        return np.unique(self.values[numeric]).tolist() + [w for w in words if w and not is_missing(w)]
