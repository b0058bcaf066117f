"""A table with a row for each case as a LaTeX longtable, which never splits a method's columns."""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from mini_eg.report import latex
from mini_eg.report.items import Entry, Table, entries
from mini_eg.report.latex_text import latex_text, with_mathematics
from mini_eg.report.latex_width import text_width

# In points: the least and the most space on each side of a column.
_LEAST_PADDING, _MOST_PADDING = 1.5, 5.0
# In points: a cell that is wider is wrapped, and a method's name may take this much before it is.
_WIDEST_CELL, _NAME_ROOM = 110.0, 70.0
# A turned page has margins of 2 cm, whatever the document's are. The long side of US letter then leaves this.
_TURNED_WIDTH = 680.0
_OWN_MARGINS = (
    r"\clearpage",
    r"\setlength{\textheight}{\dimexpr\paperheight-4cm}\setlength{\textwidth}{\dimexpr\paperwidth-4cm}",
    r"\setlength{\oddsidemargin}{\dimexpr2cm-1in}\setlength{\evensidemargin}{\oddsidemargin}",
    r"\setlength{\topmargin}{\dimexpr2cm-1in-\headheight-\headsep}",
)
# The end of a landscape sets the height of the next page, which must be the document's own again.
_DOCUMENTS_MARGINS = r"\begin{landscape}\end{landscape}"


class _Page(NamedTuple):
    """`size` is that of the type, in points, and `scale` its width over that of 8 pt type."""

    width: float
    size: int
    scale: float


_UPRIGHT = _Page(latex.LINE_WIDTH, 8, 1.0)
_PAGES = (_UPRIGHT, _Page(_TURNED_WIDTH, 8, 1.0), _Page(_TURNED_WIDTH, 7, 0.945))


class _Columns:
    """The widths of a table's columns in 8 pt type. `groups` has the columns of each method."""

    def __init__(self, table: Table) -> None:
        rows = [entries(row) for block in table.blocks for row in block]
        self.names = table.groups or [""] * len(table.columns)
        self.keys = list(range(table.text_columns))
        others = range(table.text_columns, len(table.columns))
        self.groups = [list(group) for _, group in itertools.groupby(others, self.names.__getitem__)]
        self._widths = [
            min(_WIDEST_CELL, max([text_width(heading), *(text_width(r[i].text, r[i].bold) for r in rows)]))
            for i, heading in enumerate(table.columns)
        ]

    def span(self, group: list[int]) -> float:
        """The width of a method's columns, or of its name if that needs more."""
        name = min(text_width(self.names[group[0]]), _NAME_ROOM)
        return max(name, sum(self._widths[i] for i in group))

    def padding(self, groups: list[list[int]], page: _Page) -> float:
        """The space that is left for each side of each column."""
        taken = sum(self._widths[i] for i in self.keys) + sum(map(self.span, groups))
        return (page.width - page.scale * taken) / (2 * (len(self.keys) + sum(map(len, groups))))

    def shared_out(self, page: _Page) -> list[list[list[int]]]:
        """The groups of each longtable: as few longtables as fit, with like numbers of methods."""
        for most in range(len(self.groups), 1, -1):
            size = math.ceil(len(self.groups) / math.ceil(len(self.groups) / most))
            parts = [self.groups[first : first + size] for first in range(0, len(self.groups), size)]
            if all(self.padding(part, page) >= _LEAST_PADDING for part in parts):
                return parts
        return [[group] for group in self.groups] or [[]]


def longtables(table: Table, label: str) -> str:
    """Upright if it fits, and else on turned pages. Methods that do not fit there continue it below."""
    columns = _Columns(table)

    def drawbacks(page: _Page) -> tuple[bool, int]:
        parts = columns.shared_out(page)
        return any(columns.padding(part, page) < _LEAST_PADDING for part in parts), len(parts)

    page = min(_PAGES, key=drawbacks)
    lines = [
        rf"\fontsize{{{page.size}}}{{{page.size + 1.3}}}\selectfont",
        r"\setlength{\LTcapwidth}{\linewidth}",
    ]
    for number, groups in enumerate(columns.shared_out(page)):
        if number:
            lines.append(r"\addtocounter{table}{-1}")
        lines += _longtable(table, columns, groups, page, "" if number else latex.caption_line(table, label))
    if table.notes:
        lines.append(rf"{{\raggedright\noindent {latex_text(' '.join(table.notes))}\par}}")
    if page is _UPRIGHT:
        return "\n".join(
            [latex.needs_line(table, "booktabs,longtable"), r"\begingroup", *lines, r"\endgroup", ""]
        )
    opening = [latex.needs_line(table, "booktabs,longtable,pdflscape"), r"\begingroup", *_OWN_MARGINS]
    turned = [r"\begin{landscape}", *lines, r"\end{landscape}"]
    return "\n".join([*opening, *turned, r"\endgroup", _DOCUMENTS_MARGINS, ""])


def _longtable(
    table: Table, columns: _Columns, groups: list[list[int]], page: _Page, caption: str
) -> Iterator[str]:
    shown = [*columns.keys, *itertools.chain.from_iterable(groups)]
    padding = min(max(columns.padding(groups, page) - 0.1, 0.5), _MOST_PADDING)
    continued = rf"\multicolumn{{{len(shown)}}}{{l}}{{\tablename~\thetable, continued.}}"
    headings = [*_headings(table, columns, groups, shown, page)]
    yield rf"\setlength{{\tabcolsep}}{{{padding:.2f}pt}}"
    yield rf"\begin{{longtable}}{{{''.join('l' if i in columns.keys else 'r' for i in shown)}}}"
    yield from (rf"{caption or continued} \\", *headings, r"\endfirsthead")
    yield from (rf"{continued} \\", *headings, r"\endhead")
    yield from (r"\bottomrule", r"\endfoot")
    for number, block in enumerate(table.blocks):
        if number:
            yield r"\addlinespace[3pt]"
        for row in map(entries, block):
            yield " & ".join(_cell(table, row[i], page) for i in shown) + r" \\"
    yield r"\end{longtable}"


def _headings(
    table: Table, columns: _Columns, groups: list[list[int]], shown: list[int], page: _Page
) -> Iterator[str]:
    names, rules = [""] * len(columns.keys), ""
    for group in groups:
        name = _set(table, Entry(columns.names[group[0]]), columns.span(group), page, r"\centering")
        names.append(rf"\multicolumn{{{len(group)}}}{{c}}{{{name}}}")
        first = shown.index(group[0]) + 1
        rules += rf"\cmidrule(lr){{{first}-{first + len(group) - 1}}}"
    yield from (r"\toprule", " & ".join(names) + r" \\", rules)
    yield " & ".join(_cell(table, Entry(table.columns[i]), page) for i in shown) + r" \\"
    yield r"\midrule"


def _cell(table: Table, entry: Entry, page: _Page) -> str:
    return _set(table, entry, _WIDEST_CELL, page, r"\raggedright")


def _set(table: Table, entry: Entry, room: float, page: _Page, alignment: str) -> str:
    """Text that is wider than `room` is wrapped."""
    text = with_mathematics(entry.text, table.tex, partial(_breakable, room=room))
    if entry.bold:
        text = rf"\textbf{{{text}}}"
    if text_width(entry.text, entry.bold) <= room:
        return text
    return rf"\parbox[t]{{{room * page.scale:.1f}pt}}{{{alignment}\hspace{{0pt}}{text}\strut}}"


def _breakable(text: str, room: float) -> str:
    """A word that no line could hold may break anywhere."""
    return " ".join(
        latex_text(word) if text_width(word) <= room else r"\allowbreak{}".join(map(latex_text, word))
        for word in text.split()
    )
