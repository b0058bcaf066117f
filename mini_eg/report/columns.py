"""A table is a list of declared columns. Its rows are samples, or the rows of a frame."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import pandas as pd

from mini_eg.report.items import Entry, Table, TableRow
from mini_eg.report.tables import full_heading, number

Row = TypeVar("Row")
# From the rows of one block to their cells. A cell may depend on its neighbours, as in what is bold.
CellMaker = Callable[[list[Row]], Sequence[Entry | str]]


@dataclass(frozen=True)
class Column(Generic[Row]):
    """The CSV has every column, in the order given. The other formats have those that are `shown`.

    Outside the CSV, a column stands after the one that it `follows`, and its `note` joins the caption.
    `name` is what a config calls it, and `group` is its upper heading. LaTeX leaves out one that is
    `dispensable`, if the table is too wide.
    """

    heading: str
    cells: CellMaker[Row]
    shown: bool = True
    note: str = ""
    name: str = ""
    follows: str = ""
    dispensable: bool = False
    group: str = ""


def each(cell: Callable[[Row], Entry | str]) -> CellMaker[Row]:
    """For cells that depend on their own row alone."""
    return lambda rows: [cell(row) for row in rows]


def field(name: str, layout: str = "") -> CellMaker[Any]:
    """For a column of a frame: as text, or with a `layout` as numbers."""
    return each(lambda row: number(getattr(row, name), layout) if layout else str(getattr(row, name)))


def blocks_of(frame: pd.DataFrame, *by: str) -> list[list[Any]]:
    """Its rows, in one block or in a block for each value of the columns `by`."""
    groups = [group for _, group in frame.groupby([*by], sort=False)] if by else [frame]
    return [[*group.itertuples(index=False)] for group in groups]


def table_of(
    caption: str, columns: Sequence[Column[Row]], blocks: Sequence[list[Row]], text_columns: int, **more: Any
) -> Table:
    """`more` has any other fields of the `Table`."""
    headings = _distinct_headings(columns)
    named = [
        (full_heading(column.group, heading), column)
        for heading, column in zip(headings, columns, strict=True)
    ]
    notes = dict.fromkeys(column.note for column in columns if column.shown and column.note)
    fields: dict[str, Any] = {
        "groups": [column.group for column in columns] if any(column.group for column in columns) else None,
        "csv_only": [heading for heading, column in named if not column.shown],
        "shown_after": {heading: column.follows for heading, column in named if column.follows},
        "dispensable": [[heading] for heading, column in named if column.dispensable],
        "hides_blank_columns": True,
    }
    return Table(
        " ".join([caption, *notes]).strip(),
        headings,
        [_cells(columns, rows) for rows in blocks],
        text_columns=text_columns,
        **fields | more,
    )


def _cells(columns: Sequence[Column[Row]], rows: list[Row]) -> list[TableRow]:
    return [[*cells] for cells in zip(*(column.cells(rows) for column in columns), strict=True)]


def _distinct_headings(columns: Sequence[Column[Row]]) -> list[str]:
    """A user's option or metric may have the name of one of our columns."""
    taken: list[tuple[str, str]] = []
    for column in columns:
        heading = column.heading
        while (column.group, heading) in taken:
            heading += " (option)"
        taken.append((column.group, heading))
    return [heading for _, heading in taken]
