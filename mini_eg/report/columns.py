"""A table is a list of declared columns, and has a row for each sample."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

from mini_eg.frames.sample import Sample
from mini_eg.report.items import Entry, Table

# From the samples of one case to their cells. A cell may depend on its rivals, as in what is bold.
Cells = Callable[[list[Sample]], Sequence[Entry | str]]


@dataclass(frozen=True)
class Column:
    """The CSV has every column, in the order given. The other formats have those that are `shown`.

    Outside the CSV, a column stands after the one that it `follows`, and its `note` joins the caption.
    `name` is what a config calls it. LaTeX leaves out one that is `dispensable`, if the table is too wide.
    """

    heading: str
    cells: Cells
    shown: bool = True
    note: str = ""
    name: str = ""
    follows: str = ""
    dispensable: bool = False


def each(cell: Callable[[Sample], Entry | str]) -> Cells:
    """For cells that depend on their own sample alone."""
    return lambda samples: [cell(sample) for sample in samples]


def table_of(
    caption: str, columns: Sequence[Column], cases: Sequence[list[Sample]], text_columns: int
) -> Table:
    table = Table(caption, [], [[[] for _ in samples] for samples in cases], text_columns=text_columns)
    append(table, columns, cases)
    table.caption = " ".join(
        dict.fromkeys([caption, *(c.note for c in columns if c.shown and c.note)])
    ).strip()
    return table


def append(table: Table, columns: Sequence[Column], cases: Sequence[list[Sample]]) -> None:
    """`cases` has a sample for each of the table's rows, in their order."""
    for column in columns:
        heading = column.heading
        while heading in table.columns:
            heading += " (option)"
        table.columns = [*table.columns, heading]
        if table.groups:
            table.groups = [*table.groups, ""]
        cells = chain.from_iterable(map(column.cells, cases))
        table.blocks = [[[*row, next(cells)] for row in block] for block in table.blocks]
        if not column.shown:
            table.csv_only = [*table.csv_only, heading]
        if column.follows:
            table.shown_after = table.shown_after | {heading: column.follows}
        if column.dispensable:
            table.dispensable = [*table.dispensable, [heading]]
