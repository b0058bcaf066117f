"""Format numbers for tables, and write a table as Markdown, LaTeX or CSV."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from mini_eg.report import captions, latex, longtable
from mini_eg.report.items import Entry, Table, TableRow, entries

MISSING = "–"
# From here on a number gets an exponent, as the residual of a run that diverged must.
_LARGEST_IN_FULL = 1e12


def number(value: float, layout: str = ".1f", bold: bool = False) -> Entry:
    if math.isnan(value):
        return Entry(MISSING)
    is_too_long = abs(value) >= _LARGEST_IN_FULL and layout.endswith(("f", "%"))
    return Entry(format(value, ".1e" if is_too_long else layout), value, bold)


def seconds(value: float, bold: bool = False) -> Entry:
    """Three significant digits, with no exponent."""
    decimals = max(0, 2 - math.floor(math.log10(value))) if 0 < value < math.inf else 0
    return number(value, f".{decimals}f", bold)


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def some_of(names: Iterable[str], most: int = 3) -> str:
    """The first few of the distinct names, and how many more there are."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > most + 1:
        distinct[most:] = [f"{len(distinct) - most} more"]
    return listed(distinct)


def for_readers(table: Table) -> Table:
    """The columns that are shown outside the CSV, in the order in which they are."""
    blocks = _shown_blocks(table)
    order, is_text = _reading_order(table)
    rows = [row for block in blocks for row in block]
    hidden = {i for i, heading in enumerate(_flat_headings(table)) if heading in table.csv_only}
    hidden |= {i for i in order if table.hides_blank_columns and _is_blank(i, rows)}
    order = [i for i in order if i not in hidden] or order
    return replace(
        table,
        columns=[table.relabelled.get(table.columns[i], table.columns[i]) for i in order],
        groups=[table.groups[i] for i in order] if table.groups else None,
        blocks=[[_picked(row, order) for row in block] for block in blocks if block],
        text_columns=len([i for i in order if is_text[i]]),
        priorities=[priority for i, priority in enumerate(table.priorities) if i not in table.csv_only_rows],
        relabelled={},
        csv_only=[],
        csv_only_rows=[],
        shown_after={},
    )


def _shown_blocks(table: Table) -> list[list[list[Entry]]]:
    numbers = itertools.count()
    return [
        [entries(row) for row in block if next(numbers) not in table.csv_only_rows] for block in table.blocks
    ]


def _reading_order(table: Table) -> tuple[list[int], list[bool]]:
    """The columns' indices after the moves of `shown_after`, and for each index whether it is set as text."""
    headings = _flat_headings(table)
    order = list(range(len(headings)))
    is_text = [i < table.text_columns for i in order]
    for name, neighbour in reversed(table.shown_after.items()):
        # A user's report may have dropped or renamed columns of a table that it got from us.
        if {name, neighbour} <= set(headings):
            moved, anchor = headings.index(name), headings.index(neighbour)
            order.remove(moved)
            order.insert(order.index(anchor) + 1, moved)
            is_text[moved] = is_text[anchor]
    return order, is_text


def _is_blank(column: int, rows: list[list[Entry]]) -> bool:
    return bool(rows) and all(row[column].text in ("", MISSING) for row in rows if column < len(row))


def _picked(row: list[Entry], columns: list[int]) -> TableRow:
    return [row[i] if i < len(row) else "" for i in columns]


def full_heading(group: str, heading: str) -> str:
    return f"{group} {heading}".strip()


def _flat_headings(table: Table) -> list[str]:
    groups = table.groups or [""] * len(table.columns)
    return [*map(full_heading, groups, table.columns)]


def _one_line(text: str) -> str:
    return " ".join(text.split())


def markdown_text(text: str) -> str:
    text = _one_line(text).replace("&", "&amp;").replace("<", "&lt;")
    # An underscore inside a word is not emphasis.
    return re.sub(r"[\\`*|\[\]$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _markdown_caption(table: Table) -> str:
    if table.caption_has_mathematics:
        return captions.written(table.caption, markdown_text, captions.markdown_formula)
    return markdown_text(table.caption)


def to_markdown(table: Table, findings: Sequence[str] = ()) -> str:
    def line(row: TableRow) -> str:
        cells = (f"**{markdown_text(e.text)}**" if e.bold else markdown_text(e.text) for e in entries(row))
        return f"| {' | '.join(cells)} |"

    table = for_readers(table)
    rule = "|" + "---|" * table.text_columns + "--:|" * (len(table.columns) - table.text_columns)
    body = [line([*_flat_headings(table)]), rule, *(line(row) for block in table.blocks for row in block)]
    paragraphs = [*filter(None, [*map(markdown_text, findings), _markdown_caption(table)]), "\n".join(body)]
    paragraphs += map(markdown_text, [*table.notes, *table.remarks])
    return "\n\n".join(paragraphs) + "\n"


def to_latex(table: Table, label: str = "") -> str:
    """`\\ref{tab:LABEL}` gives its number. Of a table that is too wide, the dispensable columns go first."""
    if table.is_by_case:
        return longtable.longtables(for_readers(table), label)
    versions = [for_readers(table)]
    for headings in table.dispensable:
        versions.append(_without(versions[-1], headings))
    chosen = min(versions, key=latex.pieces)
    if left_out := [name for name in _flat_headings(versions[0]) if name not in _flat_headings(chosen)]:
        chosen.notes = [*chosen.notes, f"Left out for lack of room: {listed(left_out)}."]
    return latex.floats(chosen, label)


def _without(table: Table, headings: Sequence[str]) -> Table:
    kept = [i for i, heading in enumerate(_flat_headings(table)) if heading not in headings]
    return replace(
        table,
        columns=[table.columns[i] for i in kept],
        groups=[table.groups[i] for i in kept] if table.groups else None,
        blocks=[[[row[i] for i in kept] for row in block] for block in table.blocks],
        text_columns=sum(i < table.text_columns for i in kept),
    )


def _csv_cell(entry: Entry) -> str:
    if entry.value is not None:
        return f"{entry.value:.10g}"
    text = entry.text if entry.full_text is None else entry.full_text
    # A spreadsheet would run text that starts like a formula, unless that is a number.
    if re.fullmatch(r"[+-][\d.]+([eE][+-]?\d+)?", text):
        return text
    return "" if text == MISSING else re.sub(r"^(?=\s*[=+\-@]|[\t\r])", "'", text)


def to_csv(table: Table) -> str:
    output = io.StringIO()
    rows: list[TableRow] = [[*_flat_headings(table)], *itertools.chain.from_iterable(table.blocks)]
    csv.writer(output, lineterminator="\n").writerows(map(_csv_cell, entries(row)) for row in rows)
    return output.getvalue()
