"""From labels as written to the `y` of a task."""

from collections.abc import Sequence

import numpy as np

from mini_eg.datasets.faults import DROP_HINT, Faults
from mini_eg.datasets.numerals import is_text, why_unusable
from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.text import quoted
from mini_eg.errors import DataError

TASKS = ("classification", "regression")

LineNumbers = Sequence[int] | np.ndarray


def read_labels(
    cells: ParsedColumn,
    lines: LineNumbers,
    task: str,
    faults: Faults,
    decimal: str = ".",
    unit: str = "line",
    source: str = "",
) -> tuple[np.ndarray, tuple[str, str] | None]:
    """`y`, and the two classes as they are written.

    `lines` gives each cell's line. `source` says where the labels came from, and is added to each fault.
    """
    missing = cells.missing()
    wrong = ~np.isfinite(cells.values) & ~missing
    labels = cells.values
    if task == "classification" and cells.words is not None and (wrong | missing).all():
        is_textual = all(map(is_text, set(cells.words[wrong].tolist())))
        labels, wrong = (cells.words, np.zeros_like(wrong)) if is_textual else (labels, wrong)
    for rows, cure in ((wrong, ""), (missing, f" {DROP_HINT}")):
        if rows.any():
            row = int(rows.argmax())
            faults.add(
                f"{unit} {lines[row]}, label: {why_unusable(cells.spelling(row), decimal)}{cure}{source}"
            )
    if missing.any():
        faults.cures["drop_incomplete"] = True
    if task != "classification" or wrong.any() or missing.all():
        return cells.values, None
    try:
        y = to_signs(labels[~missing], np.asarray(lines)[~missing], unit)
    except DataError as error:
        faults.add(f"{error}{source}")
        return cells.values, None
    return y, (cells.spelling(int(y.argmin())), cells.spelling(int(y.argmax())))


def to_signs(labels: np.ndarray, lines: LineNumbers | None = None, unit: str = "line") -> np.ndarray:
    """+1 for the larger or later-sorted of exactly two classes, and -1 for the other."""
    # Sorting a million words takes seconds.
    classes = (
        np.array(sorted(set(labels.tolist())), dtype=object) if labels.dtype == object else np.unique(labels)
    )
    if len(classes) != 2:
        raise DataError(_class_count_message(labels, classes, lines, unit))
    return np.where(labels == classes[1], 1.0, -1.0)


def _class_count_message(
    labels: np.ndarray, classes: np.ndarray, lines: LineNumbers | None, unit: str
) -> str:
    names = [f"{name:g}" if isinstance(name, float) else quoted(str(name)) for name in classes[:5]]
    if len(classes) == 1:
        return f"the labels hold only one class ({names[0]}), but classification needs exactly two."
    listed = ", ".join(names) + (", ..." if len(classes) > len(names) else "")
    others = labels != labels[0]
    third = int((others & (labels != labels[others.argmax()])).argmax())
    where = "" if lines is None else f" The third first appears on {unit} {lines[third]}."
    is_quantity = len(classes) > 10 and isinstance(classes[0], float)
    cure = (
        "To predict a quantity, use regression (--problem lasso)."
        if is_quantity
        else "Merge or remove classes."
    )
    count = f"the labels hold {len(classes)} classes ({listed})"
    return f"{count}, but classification needs exactly two.{where} {cure}"
