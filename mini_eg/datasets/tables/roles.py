"""Which column of a table holds the labels, and which hold features."""

import re

import numpy as np

from mini_eg.datasets.faults import Faults
from mini_eg.datasets.numerals import is_text
from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.tables.head import LABEL_NAMES
from mini_eg.datasets.tables.parsed_table import ParsedTable
from mini_eg.errors import DataError, unknown_name

LABEL_HINT = "Set the option label_column to the name or index (0 is first, -1 last) of the label column."
_MOST_CLASSES = 10
_INDEX_NAME = re.compile(
    r"(?i:unnamed: [\d.]+|level_\d+|(.*[ _.])?(id|idx|index)|row|no\.?|nr\.?)|.*[a-z]I[dD]"
)


def assign_columns(
    table: ParsedTable, task: str, options: ReaderOptions, faults: Faults
) -> tuple[int | None, list[int]]:
    """The label column and the feature columns. If no label is found, it is None and a fault is added."""
    ignored = set()
    for column in options.ignore_columns or ():
        with faults.caught():
            ignored.add(_find(table, column, "ignore_columns"))
    columns = [i for i in range(table.width) if i not in ignored and not _is_blank_or_row_names(table, i)]
    label = None
    with faults.caught():
        if options.label_column is not None:
            label = _find(table, options.label_column, "label_column")
        elif len(columns) > 1:
            label = _default_label(table, columns, task)
        else:
            label = columns[0] if columns else 0
    if label is None:
        faults.cures["label_column"] = "COLUMN"
    features = [i for i in columns if i != label]
    if not features:
        faults.add(
            f"{table.unit} {table.lines[0]} has no features beside the label. "
            "If the columns were not recognised, set the option delimiter."
        )
        faults.refuse()
    return label, features


def looks_like_index(table: ParsedTable, index: int, alone: bool) -> bool:
    """Whether a column holds distinct whole numbers under a name such as id, or counts up from 0 or 1.

    A column that counts up is not suspected if it is `alone`, that is, the only feature.
    """
    values = table.columns[index].values
    if table.names and _INDEX_NAME.fullmatch(table.names[index]):
        return bool((values == values.round()).all()) and np.unique(values).size == values.size
    if alone or values.size < 4 or values[1] - values[0] != 1 or values[0] not in (0, 1):
        return False
    return bool((np.diff(values) == 1).all())


def _find(table: ParsedTable, column: str | int, option: str) -> int:
    names, wanted = table.names or [], str(column).strip()
    if isinstance(column, str):
        matches = [i for i, name in enumerate(names) if name == wanted]
        matches = matches or [i for i, name in enumerate(names) if name.casefold() == wanted.casefold()]
        if len(matches) > 1:
            raise DataError(f"{len(matches)} columns are named {wanted!r}. Give {option} as an index.")
        if matches:
            return matches[0]
    if wanted.removeprefix("-").isdecimal():
        if -table.width <= int(wanted) < table.width:
            return int(wanted) % table.width
        raise DataError(f"{option} is {wanted}, but the columns run from 0 to {table.width - 1}.")
    if not names:
        raise DataError(f"{option} is {wanted!r}, but the file has no header. Give an index.")
    raise DataError(f"{option}: {unknown_name('column', wanted, names[:1000])}")


def _is_blank_or_row_names(table: ParsedTable, index: int) -> bool:
    """Whether a column is blank, or holds the row names that pandas, R and spreadsheets write."""
    name, cells = table.names[index] if table.names else None, table.columns[index]
    # Different names can read as one number, as R's 1.1 and 1.10 do, and one may be NA.
    if index == 0 and name in ("", "#", "Unnamed: 0"):
        different = len(cells.distinct()) + int(cells.missing().any())
        if different > 0.8 * table.lines.size:
            return True
    return index in table.row_names or (not name and bool(cells.empty().all()))


def _default_label(table: ParsedTable, columns: list[int], task: str) -> int:
    # Beside a column called label, y is a coordinate.
    for names in (LABEL_NAMES, ("y",)):
        named = [i for i in columns if table.names and table.names[i].lower() in names]
        if len(named) == 1:
            return named[0]
        if named:
            raise _ambiguous(table, named)
    if task == "regression":
        raise DataError(f"no column is named label, target, class or y. {LABEL_HINT}")
    return _label_by_content(table, columns)


def _label_by_content(table: ParsedTable, columns: list[int]) -> int:
    """The first or the last column, if it looks like classes and no other candidate does."""
    ends = [i for i in (columns[0], columns[-1]) if _looks_like_classes(table.columns[i])]
    two_valued = [i for i in columns[1:-1] if len(_few_values(table.columns[i], 2)) == 2]
    if len(ends) == 2:
        raise _ambiguous(table, ends)
    if not ends and two_valued:
        raise DataError(f"neither the first nor the last column holds two classes. {LABEL_HINT}")
    if not ends:
        return columns[-1]  # It is then refused, with its number of classes.
    # Files with a header put their labels anywhere, unless text marks them out.
    if two_valued and table.names and not is_text(table.columns[ends[0]].spelling(0)):
        raise _ambiguous(table, ends + two_valued)
    return ends[0]


def _few_values(cells: ParsedColumn, most: int) -> list[float | str]:
    """A column's distinct values, or none if it has more than `most`. The first rows are tried first."""
    for rows in (slice(200), slice(None)):
        if len(distinct := cells.take(rows).distinct()) > most:
            return []
    return distinct


def _looks_like_classes(cells: ParsedColumn) -> bool:
    distinct = _few_values(cells, _MOST_CLASSES)
    if len(distinct) == 2:
        return True
    is_recurring = 2 < len(distinct) <= cells.values.size // 2
    return is_recurring and all(isinstance(value, str) or value.is_integer() for value in distinct)


def _ambiguous(table: ParsedTable, candidates: list[int]) -> DataError:
    first, second = map(table.describe, candidates[:2])
    return DataError(f"the labels could be in {first} or in {second}. {LABEL_HINT}")
