"""What a report script yields. All strings are plain text; each writer escapes them for its own format."""

import itertools
from dataclasses import dataclass, field
from typing import Any

from mini_eg.verdicts.words import Claim, Comparison, Verdict

__all__ = ["Claim", "Comparison", "Entry", "Finding", "Item", "Plot", "Table", "TableRow", "Verdict"]


@dataclass(frozen=True)
class Entry:
    """A table cell. In place of its text, CSV gets the unrounded `value` or the `full_text`, if any."""

    text: str
    value: float | None = None
    bold: bool = False
    full_text: str | None = None

    def __post_init__(self) -> None:
        # A report function may give NumPy's scalars, which the page's JSON cannot hold.
        object.__setattr__(self, "text", str(self.text))
        object.__setattr__(self, "bold", bool(self.bold))


TableRow = list[Entry | str]


@dataclass
class Table:
    """`blocks` are runs of rows with a rule between them. `groups` gives each column its upper heading.

    One that `is_prose` has whole sentences in its cells, and gets no LaTeX file. `notes` are for the
    reader of a paper, and `remarks` for its author: LaTeX leaves those out. Outside the CSV, empty columns
    and those in `csv_only` are dropped, and each column in `shown_after` moves to follow the one it names.
    """

    caption: str
    columns: list[str]
    blocks: list[list[TableRow]]
    groups: list[str] | None = None
    text_columns: int = 2
    notes: list[str] = field(default_factory=list)
    suffix: str = ""
    is_prose: bool = False
    remarks: list[str] = field(default_factory=list)
    csv_only: list[str] = field(default_factory=list)
    # Rows, counted from zero through all the blocks, that only the CSV has.
    csv_only_rows: list[int] = field(default_factory=list)
    shown_after: dict[str, str] = field(default_factory=dict)
    # Outside the CSV, other headings for some columns.
    relabelled: dict[str, str] = field(default_factory=dict)
    # Sets of columns that LaTeX leaves out, one set after another, if that keeps the table in fewer pieces.
    dispensable: list[list[str]] = field(default_factory=list)
    # The mathematics that LaTeX sets in place of each of these labels.
    tex: dict[str, str] = field(default_factory=dict)
    # Rows that the terminal keeps, however many it leaves out.
    essential_rows: list[int] = field(default_factory=list)
    # Whether it already has its columns for the options that were swept or tuned.
    has_options: bool = False


@dataclass
class Plot:
    figure: Any
    caption: str
    suffix: str = ""


@dataclass
class Finding:
    text: str


Item = Table | Plot | Finding | Claim | Comparison


def entries(row: TableRow) -> list[Entry]:
    return [entry if isinstance(entry, Entry) else Entry(entry) for entry in row]


def spans(groups: list[str]) -> list[tuple[str, int]]:
    return [(heading, len(list(run))) for heading, run in itertools.groupby(groups)]
