"""From labels as written to the `y` of a task."""

from collections.abc import Sequence

import numpy as np

from mini_eg.datasets.numerals import is_text, to_numbers, why_unusable
from mini_eg.datasets.text import ENCODING_HINT, is_undecoded, quoted
from mini_eg.errors import DataError

TASKS = ("classification", "regression")


def parse_labels(cells: Sequence[str], lines: Sequence[int], task: str, decimal: str = ".") -> np.ndarray:
    """`y` from the label cells of a text file. `lines` holds the line number of each."""
    if task == "classification" and all(map(is_text, set(cells))):
        return to_signs(np.array(cells, dtype=object), lines)
    values = to_numbers(cells, decimal)
    unusable = np.flatnonzero(~np.isfinite(values)).tolist()
    if unusable:
        # Among text labels, the fault is the missing one and not the first.
        row = next((row for row in unusable if not is_text(cells[row])), unusable[0])
        raise DataError(f"line {lines[row]}, label: {why_unusable(cells[row], decimal)}")
    return to_signs(values, lines) if task == "classification" else values


def to_signs(labels: np.ndarray, lines: Sequence[int] | None = None) -> np.ndarray:
    """+1 for the larger or later-sorted of exactly two classes, and -1 for the other."""
    classes, first_rows = np.unique(labels, return_index=True)
    if len(classes) != 2:
        raise DataError(_class_count_message(classes, first_rows, lines))
    if lines is not None and isinstance(classes[0], str):
        deciding = next((a + b for a, b in zip(*classes, strict=False) if a != b), "")
        if is_undecoded(deciding):
            line = lines[max(first_rows)]
            raise DataError(f"line {line}: which label sorts last depends on the encoding. {ENCODING_HINT}")
    return np.where(labels == classes[1], 1.0, -1.0)


def _class_count_message(classes: np.ndarray, first_rows: np.ndarray, lines: Sequence[int] | None) -> str:
    names = [f"{name:g}" if isinstance(name, float) else quoted(str(name)) for name in classes[:5]]
    if len(classes) == 1:
        return f"the labels hold only one class ({names[0]}), but classification needs exactly two."
    listed = ", ".join(names) + (", ..." if len(classes) > len(names) else "")
    where = "" if lines is None else f" The third first appears on line {lines[np.sort(first_rows)[2]]}."
    return f"the labels hold {len(classes)} classes ({listed}), but classification needs exactly two.{where}"
