"""What a report script yields. All strings are plain text; each writer escapes them for its own format."""

from dataclasses import dataclass, field
from typing import Any

from mini_eg.report.statistics.verdict import Claim, Comparison, Verdict

__all__ = ["Claim", "Comparison", "Entry", "Finding", "Item", "Plot", "Table", "TableRow", "Verdict"]


@dataclass(frozen=True)
class Entry:
    """A table cell. CSV gets the unrounded `value`, if there is one."""

    text: str
    value: float | None = None
    bold: bool = False


TableRow = list[Entry | str]


@dataclass
class Table:
    """`blocks` are runs of rows with a rule between them. `groups` gives each column its upper heading.

    One that `is_prose` has whole sentences in its cells, and gets no LaTeX file.
    """

    caption: str
    columns: list[str]
    blocks: list[list[TableRow]]
    groups: list[str] | None = None
    text_columns: int = 2
    notes: list[str] = field(default_factory=list)
    suffix: str = ""
    is_prose: bool = False


@dataclass
class Plot:
    figure: Any
    caption: str
    suffix: str = ""


@dataclass
class Finding:
    text: str


Item = Table | Plot | Finding | Claim | Comparison
