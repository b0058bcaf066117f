"""What a report script yields. All strings are plain text; each writer escapes them for its own format."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any


@dataclass(frozen=True)
class Entry:
    """A table cell. CSV gets the unrounded `value`, if there is one."""

    text: str
    value: float | None = None
    bold: bool = False


TableRow = list[Entry | str]


@dataclass
class Table:
    """`blocks` are runs of rows with a rule between them. `groups` gives each column its upper heading."""

    caption: str
    columns: list[str]
    blocks: list[list[TableRow]]
    groups: list[str] | None = None
    text_columns: int = 2
    notes: list[str] = field(default_factory=list)
    suffix: str = ""


@dataclass
class Plot:
    figure: Any
    caption: str
    suffix: str = ""


@dataclass
class Finding:
    text: str


class Verdict(StrEnum):
    HOLDS = "holds"
    PARTLY = "holds in part"
    FAILS = "does not hold"
    MATCHES = "matches"
    DIFFERS = "differs"
    NOT_COMPARABLE = "not comparable"


@dataclass
class Claim:
    statement: str
    measured: str
    verdict: Verdict


@dataclass
class Comparison:
    """A published iteration count beside ours. `detail` gives the range that would match, or the obstacle."""

    case: str
    method: str
    published: float
    measured: float
    trials: int
    verdict: Verdict
    detail: str


Item = Table | Plot | Finding | Claim | Comparison
