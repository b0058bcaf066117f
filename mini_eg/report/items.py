"""What a report script yields. All strings are plain text; each writer escapes them for its own format."""

import itertools
import math
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from mini_eg.verdicts.words import Agreement, Verdict

__all__ = [
    "Agreement",
    "Claim",
    "Comparison",
    "Entry",
    "Finding",
    "Item",
    "Plot",
    "Table",
    "TableRow",
    "Verdict",
]


class Priority(IntEnum):
    """Which rows the terminal keeps: a user's best method and its best rival, then their other methods."""

    OTHER = 0
    OWN = 1
    ESSENTIAL = 2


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
    reader of a paper, and `remarks` for its author: LaTeX leaves those out. Outside the CSV, the columns
    in `csv_only` are dropped, and each column in `shown_after` moves to follow the one it names. These
    fields name a column by its group and its heading.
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
    hides_blank_columns: bool = False
    # Rows, counted from zero through all the blocks, that only the CSV has.
    csv_only_rows: list[int] = field(default_factory=list)
    shown_after: dict[str, str] = field(default_factory=dict)
    # Outside the CSV, other headings for some columns.
    relabelled: dict[str, str] = field(default_factory=dict)
    # Sets of columns that LaTeX leaves out, one set after another, if that keeps the table in fewer pieces.
    dispensable: list[list[str]] = field(default_factory=list)
    # The mathematics that LaTeX sets in place of each of these labels.
    tex: dict[str, str] = field(default_factory=dict)
    # For each row, if some matter more than others.
    priorities: list[Priority] = field(default_factory=list)
    # A few words, for a list of tables.
    title: str = ""
    # Whether what stands between dollar signs in the caption is mathematics.
    caption_has_mathematics: bool = False
    # Whether it has a row for each case and a group for each method. LaTeX sets it as a longtable.
    is_by_case: bool = False


@dataclass
class Plot:
    figure: Any
    caption: str
    suffix: str = ""
    title: str = ""


@dataclass
class Finding:
    text: str


@dataclass
class Claim:
    """A verdict of its author's own, for the scorecard. `where` cites the paper.

    A statement that is split has one of these for each `part`. The `effect` is the ratio that was measured,
    from `low` to `high`. `published` and `times` say what the paper's table and a clock give for it.
    """

    statement: str
    measured: str
    verdict: Verdict | str
    where: str = ""
    times: str = ""
    source: str = ""
    part: str = ""
    effect: float = math.nan
    low: float = math.nan
    high: float = math.nan
    published: str = ""
    note: str = ""


@dataclass
class Comparison:
    """A published mean beside a measured one, with a verdict of its author's own, to which `detail` adds.

    The ratio ours/paper lies from `low` to `high`. `inferred` names a setting that was fitted to the number.
    `percentile` places it among values of ours, which `among` describes.
    """

    case: str
    method: str
    published: float
    measured: float
    trials: int
    verdict: Agreement | str
    detail: str
    ratio: float = math.nan
    low: float = math.nan
    high: float = math.nan
    inferred: str = ""
    source: str = ""
    percentile: float = math.nan
    among: str = ""


Item = Table | Plot | Finding | Claim | Comparison


def entries(row: TableRow) -> list[Entry]:
    return [entry if isinstance(entry, Entry) else Entry(entry) for entry in row]


def spans(groups: list[str]) -> list[tuple[str, int]]:
    return [(heading, len(list(run))) for heading, run in itertools.groupby(groups)]
