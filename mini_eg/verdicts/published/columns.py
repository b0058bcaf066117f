"""Find the header of a paper's table, of one row or two, and say what each column holds."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from mini_eg.datasets.numerals import is_text
from mini_eg.datasets.tables.parser import TextRow
from mini_eg.datasets.text import quoted
from mini_eg.errors import DataError
from mini_eg.verdicts.published import typeset
from mini_eg.verdicts.published.headings import METHOD, Vocabulary

# Titles and notes above a table are few, and a cell far below them is no heading.
_HEADER_WITHIN = 100
_NO_METHOD = (
    "If each line is of one method, name its column `method`, as with rename: {Name: method}. If each method "
    "has a column, say what its cells hold, as with cells: [itr, nf]. If each has several, put its name in a "
    "row above the first of them. If the columns were not told apart, set the option delimiter."
)


class Results(NamedTuple):
    """A column of numbers. `names` has those of one cell. `method` and `case` are empty if its line says."""

    position: int
    heading: str
    names: tuple[str | None, ...]
    method: str = ""
    case: str = ""


class Layout(NamedTuple):
    """`keys` names, by position, the columns that give a line's method, its case and its notes."""

    header: TextRow
    body: list[TextRow]
    keys: dict[int, str]
    results: list[Results]

    @property
    def is_wide(self) -> bool:
        return any(column.method or column.case for column in self.results)


def layout_of(rows: list[TextRow], vocabulary: Vocabulary, ignored: Sequence[str | int]) -> Layout:
    upper, lower = _header_rows(rows, vocabulary)
    # A table of several pages repeats its header.
    body = [row for row in rows[rows.index(lower) + 1 :] if row.cells not in (upper, lower.cells)]
    if not body:
        raise DataError(f"no row follows the header on line {lower.line}.")
    pairs = list(zip_longest(upper, lower.cells, fillvalue=""))
    header = TextRow(lower.line, [below or above for above, below in pairs])
    left_out = {str(column).strip().casefold() for column in ignored}
    keys: dict[int, str] = {}
    results: list[Results] = []
    for i, headings in enumerate(_headings(pairs, vocabulary)):
        is_ignored = left_out & {str(i), str(i - len(pairs)), *map(str.casefold, headings)}
        if is_ignored or None in map(vocabulary.renamed, headings):
            continue
        if not header.cells[i]:
            _refuse_values_without_a_name(i, body)
        elif names := _numbers_under(headings, vocabulary):
            results.append(Results(i, " ".join(headings), names, *_titles(headings, vocabulary)))
        else:
            keys[i] = vocabulary.meaning(headings[-1]) or vocabulary.renamed(headings[-1]) or ""
    placed = (_placed(column, METHOD in keys.values(), vocabulary) for column in results)
    layout = Layout(header, body, keys, [column for column in placed if column])
    _refuse_doubts(layout, vocabulary)
    return layout


def _header_rows(rows: list[TextRow], vocabulary: Vocabulary) -> tuple[list[str], TextRow]:
    """The upper row's cells, if there is one, and the lower row. Lines above them are titles."""

    def has_method(row: TextRow) -> bool:
        return METHOD in map(vocabulary.meaning, row.cells)

    def measures(row: TextRow) -> list[tuple[str | None, ...]]:
        return [*filter(None, map(vocabulary.numbers_under, row.cells))]

    signs: list[Callable[[TextRow], object]] = [lambda row: has_method(row) and measures(row), measures]
    if vocabulary.cells:
        signs = [lambda row: any(map(vocabulary.meaning, row.cells)), lambda row: any(row.cells[1:])]
    top = rows[:_HEADER_WITHIN]
    i = next((i for is_header in (*signs, has_method) for i, row in enumerate(top) if is_header(row)), None)
    if i is None:
        raise DataError(f"no line names a column `method` or a measure. {_NO_METHOD}")
    row = rows[i]
    is_complete = has_method(row) and measures(row)
    if not is_complete and rows[i + 2 :] and _continues_header(row, rows[i + 1], vocabulary):
        return row.cells, rows[i + 1]
    names = measures(row) or [(cell,) for cell in row.cells if cell]
    needs_titles = len(set(names)) < len(names) or (measures(row) and not is_complete)
    return (rows[i - 1].cells if i and needs_titles else []), row


def _continues_header(upper: TextRow, lower: TextRow, vocabulary: Vocabulary) -> bool:
    """Whether the second row names measures, or has only names below a heading that spans columns."""
    if any(map(vocabulary.numbers_under, lower.cells[1:])):
        return True
    last_heading = max(i for i, cell in enumerate(upper.cells) if cell)
    if not any(lower.cells[last_heading:]):
        return False
    parts = (typeset.without_bound(part) for cell in lower.cells for part in typeset.parts(cell))
    has_spans = not all(upper.cells) or len(set(upper.cells)) < len(upper.cells)
    return has_spans and all(is_text(part) and not typeset.is_failure(part) for part in parts if part)


def _headings(pairs: list[tuple[str, str]], vocabulary: Vocabulary) -> Iterator[list[str]]:
    """Each column's, from the top. An empty upper cell repeats the one to its left."""
    spanning = ""
    for above, below in pairs:
        spanning = above or spanning
        meaning = vocabulary.meaning(below or above)
        if not below or (meaning and not vocabulary.is_number(meaning)):
            spanning = ""
        yield [heading for heading in (spanning, below or above) if heading]


def _numbers_under(headings: list[str], vocabulary: Vocabulary) -> tuple[str | None, ...]:
    if named := next(filter(None, map(vocabulary.numbers_under, reversed(headings))), ()):
        return named
    if vocabulary.meaning(headings[-1]):
        return ()
    return tuple(name if vocabulary.is_number(name) else None for name in vocabulary.cells)


def _titles(headings: list[str], vocabulary: Vocabulary) -> list[str]:
    """The headings that name no measure. That of a method is the lower one, unless it sets an option."""
    titles = [heading for heading in reversed(headings) if not vocabulary.numbers_under(heading)]
    return sorted(titles, key=lambda title: "=" in title)


def _placed(column: Results, has_method_column: bool, vocabulary: Vocabulary) -> Results | None:
    """With its titles renamed. Where the lines give the method, every title is of the case."""
    method, case = column.method, column.case
    if has_method_column:
        method, case = "", ", ".join(filter(None, (case, method)))
    named = vocabulary.case_named(case)
    return None if named is None else column._replace(method=vocabulary.renamed(method) or "", case=named)


def _refuse_values_without_a_name(position: int, body: list[TextRow]) -> None:
    """A column with no name must be empty, or be the first and count the rows."""
    cells = [row.cells[position] if position < len(row.cells) else "" for row in body]
    if position == 0 and any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1)):
        return
    for row, cell in zip(body, cells, strict=True):
        if cell:
            raise DataError(
                f"line {row.line} has {quoted(cell)} in a column with no name. Name it, quote any cell that "
                f"holds the delimiter, or leave it out with the option ignore_columns: [{position}]."
            )


def _refuse_doubts(layout: Layout, vocabulary: Vocabulary) -> None:
    line = layout.header.line
    if not layout.results:
        raise DataError(
            f"line {line} has no column of results. Name one {', '.join(vocabulary.measures)}, or say what "
            "the cells hold, as with cells: [itr, nf]."
        )
    for column in layout.results:
        if not column.method and METHOD not in layout.keys.values():
            raise DataError(
                f"line {line}: no column `method` and no heading says whose {quoted(column.heading)} is. "
                f"{_NO_METHOD}"
            )
    titled = {column.names for column in layout.results if column.case}
    if bare := next(
        (column for column in layout.results if column.names in titled and not column.case), None
    ):
        raise DataError(
            f"line {line}: no case stands above {quoted(bare.heading)} in column {bare.position + 1}. Put "
            "the name of each case above the first of its columns."
        )
    # An unknown column has a refusal of its own, which says how to rename it.
    held = [name for name in layout.keys.values() if vocabulary.meaning(name)]
    for column in layout.results:
        held += [
            " of ".join(filter(None, (name, column.method, column.case))) for name in column.names if name
        ]
    if twice := next((name for i, name in enumerate(held) if name in held[:i]), None):
        raise DataError(
            f"line {line} has two columns for {twice}. Keep one, rename one, or put the name of each method "
            "or case above the first of its columns."
        )
