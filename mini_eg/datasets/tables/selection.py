"""From a table's columns to samples and labels, or to a list of all that is wrong with them."""

from dataclasses import replace

import numpy as np

from mini_eg.datasets.faults import DROP_HINT, Faults
from mini_eg.datasets.labels import read_labels
from mini_eg.datasets.numerals import is_text, why_unusable
from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.samples import Samples
from mini_eg.datasets.tables.parsed_table import ParsedTable
from mini_eg.datasets.tables.roles import LABEL_HINT, assign_columns, looks_like_index


def select_samples(table: ParsedTable, task: str, options: ReaderOptions, faults: Faults) -> Samples:
    """The table's samples. It is refused if it has any fault, those already in `faults` included."""
    label, features = assign_columns(table, task, options, faults)
    indices = [i for i in features if looks_like_index(table, i, alone=len(features) == 1)]
    total = table.lines.size
    unusable, textual = _faulty_columns(table, features)
    if options.drop_incomplete:
        needed = [i for i in (*unusable, label) if i is not None and i not in textual]
        table = _complete_rows(table, needed, faults)
    for i in unusable:
        report = _report_text if i in textual else _report_cells
        report(table, i, faults)
    if label is not None:
        y, classes = _labels(table, label, task, options, faults)
    faults.notes += [
        f"Note: {table.describe(i)} looks like an index, and not like a feature." for i in indices
    ]
    if textual:
        faults.cures["ignore_columns"] = _ignoring(table, {*indices, *textual}, options)
    faults.refuse()
    assert label is not None
    used = {label, *features}
    return Samples(
        _stacked([table.columns[i].values for i in features]),
        y,
        classes,
        label=table.name(label),
        feature_names=[table.name(i) for i in features],
        dropped_columns=[table.name(i) for i in range(table.width) if i not in used],
        dropped_rows=total - table.lines.size,
        index_columns=[table.name(i) for i in indices],
    )


def _faulty_columns(table: ParsedTable, features: list[int]) -> tuple[list[int], set[int]]:
    """The features with a cell that is not a number, and those among them with no number at all."""
    unusable = [i for i in features if not np.isfinite(table.columns[i].values).all()]
    return unusable, {i for i in unusable if not np.isfinite(table.columns[i].values).any()}


def _ignoring(table: ParsedTable, unwanted: set[int], options: ReaderOptions) -> str:
    """The value of `ignore_columns` that also leaves out the `unwanted` columns."""
    more = (_option_value(table, i) for i in sorted(unwanted))
    return ",".join([*map(str, options.ignore_columns or ()), *more])


def _option_value(table: ParsedTable, index: int) -> str:
    """How to name a column in a list that is separated by commas."""
    name = table.name(index)
    is_usable = name.isprintable() and "," not in name and (table.names or []).count(name) == 1
    return name if is_usable else str(index)


def _complete_rows(table: ParsedTable, needed: list[int], faults: Faults) -> ParsedTable:
    incomplete = np.zeros(table.lines.size, dtype=bool)
    for i in needed:
        incomplete |= table.columns[i].missing()
    if incomplete.all():
        worst = max(needed, key=lambda i: table.columns[i].missing().sum())
        faults.add(
            f"no row is complete. The most values are missing in {table.describe(worst)}, which the option "
            "ignore_columns can leave out."
        )
        faults.refuse()
    if not incomplete.any():
        return table
    return replace(
        table, columns=[cells.take(~incomplete) for cells in table.columns], lines=table.lines[~incomplete]
    )


def _fault(table: ParsedTable, index: int, rows: np.ndarray) -> str:
    """The place and the fault of the first cell that the mask `rows` picks out."""
    row = int(rows.argmax())
    cause = why_unusable(table.columns[index].spelling(row), table.decimal)
    return f"{table.unit} {table.lines[row]}, {table.describe(index)}: {cause}"


def _report_text(table: ParsedTable, index: int, faults: Faults) -> None:
    """Add the fault of a column that has no number at all."""
    cells = table.columns[index]
    present = ~cells.missing()
    cure = "If the column is not a feature, name it in the option ignore_columns or label_column."
    if present.any() and is_text(cells.spelling(int(present.argmax()))):
        cure += " If it is one, code it as numbers."
    faults.add(f"{_fault(table, index, present)} {cure}", "columns with no numbers")


def _report_cells(table: ParsedTable, index: int, faults: Faults) -> None:
    cells = table.columns[index]
    missing = cells.missing()
    wrong = ~np.isfinite(cells.values) & ~missing
    for rows, kind, cure in (
        (wrong, "columns with cells that are not numbers", "Correct it, or see the option ignore_columns."),
        (missing, "columns with missing values", DROP_HINT),
    ):
        if count := int(rows.sum()):
            others = f" The column has {count:,} such cells." if count > 1 else ""
            faults.add(f"{_fault(table, index, rows)}{others} {cure}", kind)
    if missing.any():
        faults.cures["drop_incomplete"] = True


def _labels(
    table: ParsedTable, label: int, task: str, options: ReaderOptions, faults: Faults
) -> tuple[np.ndarray, tuple[str, str] | None]:
    hint = f" Is that the wrong column? {LABEL_HINT}" if options.label_column is None else ""
    source = f" The labels were read from {table.describe(label)}.{hint}"
    return read_labels(table.columns[label], table.lines, task, faults, table.decimal, table.unit, source)


def _stacked(columns: list[np.ndarray]) -> np.ndarray:
    X = np.empty((columns[0].size, len(columns)))
    # A few thousand rows at a time, so that those being filled stay in the cache.
    for start in range(0, len(X), 2048):
        X[start : start + 2048] = np.array([values[start : start + 2048] for values in columns]).T
    return X
