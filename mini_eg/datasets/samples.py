"""What a reader returns: the samples, and what it decided on the way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mini_eg.datasets.matrices import Matrix


@dataclass(frozen=True)
class Samples:
    """A file's samples, which unpack as `X, y`. A column with no name goes by its index, as text.

    `classes` are those that became −1 and +1, and `label` is the name of their column. The features have
    `feature_names`, or else numbers from `first_index`. `dropped_columns` and `dropped_rows` say what was
    left out, and `index_columns` are features that look like row numbers.
    """

    X: Matrix
    y: np.ndarray
    # The classes that became −1 and +1, as written. None for regression.
    classes: tuple[str, str] | None = None
    label: str | None = None
    feature_names: Sequence[str] | None = None
    # The number by which the file knows its first feature, if features have no names.
    first_index: int = 0
    dropped_columns: Sequence[str] = ()
    dropped_rows: int = 0
    # Features that look like row numbers or identifiers.
    index_columns: Sequence[str] = ()

    def __iter__(self) -> Iterator[Any]:
        return iter((self.X, self.y))

    def feature_name(self, column: int) -> str:
        return self.feature_names[column] if self.feature_names else str(column + self.first_index)
