"""What a command prints of an experiment: its findings, its own table in short, and where its files are."""

import itertools
import shutil
import textwrap
from collections.abc import Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from mini_eg.report import wins
from mini_eg.report.draft import files_of
from mini_eg.report.items import Priority
from mini_eg.report.manifest import Section
from mini_eg.report.page.scorecard import TYPED
from mini_eg.report.tables import MISSING, listed

MOST_ROWS, MOST_FINDINGS = 30, 10
NARROWEST = 100
WIDEST_CELL = 40
# Of a table with a row for each case: the rows that are shown, and the numbers of each method.
MOST_CASES, MOST_NUMBERS = 12, 2


def lines(section: Section, out: Path) -> Iterator[str]:
    yield f"\n{_printable(section.title)}\n"
    if table := _main_table(section):
        yield from _wide_table(table, _width()) if table.get("is_by_case") else _table(table, _width())
        yield ""
    for block in section.blocks:
        if "table" in block and block["name"] == f"{section.name}_{wins.SUFFIX}":
            yield from _table(block["table"], _width())
            yield ""
    yield from map(wrapped, [*section.chief_notes, *_sentences(section)])
    yield from map(_printable, section.warnings)
    yield from _file_lists(section, out)


def _main_table(section: Section) -> dict[str, Any] | None:
    """The one that has the experiment's name, or else the first."""
    tables = {block["name"]: block["table"] for block in section.all_blocks if "table" in block}
    return tables.get(section.name, next(iter(tables.values()), None))


def _sentences(section: Section) -> list[str]:
    findings = [block["finding"] for block in section.blocks if "finding" in block]
    if len(findings) > MOST_FINDINGS:
        findings[MOST_FINDINGS:] = [f"The page has {len(findings) - MOST_FINDINGS} more findings."]
    claims = [f"{claim['verdict']}  {section.name}: {claim['says']} ({TYPED})" for claim in section.claims]
    return [*findings, *claims, *section.verdicts, *section.against_reference]


def _file_lists(section: Section, out: Path) -> Iterator[str]:
    files = files_of(section.all_blocks)
    for heading, kind, others in (("Tables", ".md", "csv, tex"), ("Figures", ".pdf", "png")):
        if paths := [str(out / file) for file in files if file.endswith(kind)]:
            text = f"{heading}: {', '.join(paths)} (also {others})"
            yield textwrap.fill(
                text, _width(), subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
            )


def wrapped(text: str) -> str:
    return textwrap.fill(_printable(text), _width())


def _width() -> int:
    return max(shutil.get_terminal_size((120, 0)).columns, NARROWEST)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _wide_table(table: dict[str, Any], width: int) -> Iterator[str]:
    """The first cases, with one cell such as 47/143 for each method, and then a line on the rest."""
    rows, keys = _rows(table), table["text_columns"]
    owners = [name for name, count in table["groups"] for _ in range(count)]
    measures = [*map(_printable, table["columns"])]
    kept = list(dict.fromkeys(measures[keys:]))[:MOST_NUMBERS]
    methods = list(dict.fromkeys(owners[keys:]))
    places = {place: i for i, place in enumerate(zip(owners, measures, strict=False))}

    def cell(row: list[str], method: str) -> str:
        return "/".join(row[places[method, name]] if (method, name) in places else MISSING for name in kept)

    # Methods that do not fit continue below, since an author's own comes last.
    while methods:
        grid = [[*measures[:keys], *map(_printable, methods)]]
        grid += [[*row[:keys], *(cell(row, method) for method in methods)] for row in rows[:MOST_CASES]]
        set_lines, hidden = _typeset(grid, keys, width, least=keys + 1)
        methods = methods[len(methods) - hidden :]
        yield from [*set_lines, ""] if methods else set_lines
    missing = [name for name in dict.fromkeys(measures[keys:]) if name not in kept]
    if len(rows) > MOST_CASES:
        missing.append(f"{len(rows) - MOST_CASES} more of the {len(rows)} cases")
    rest = f" The files under Tables below also have {listed(missing)}." if missing else ""
    yield wrapped(f"Each cell has {'/'.join(kept)}.{rest}")


def _table(table: dict[str, Any], width: int) -> Iterator[str]:
    """As many rows and columns as fit, and then a line on the rest."""
    all_rows, text_columns = _rows(table), table["text_columns"]
    priorities = table["priorities"] or [Priority.OTHER] * len(all_rows)
    rows = _shortened(all_rows, priorities)
    grid, names = [_headings(table), *rows], [row[0] for row in rows]
    # A first column that repeats the name of a problem becomes a line above that problem's rows.
    is_grouped = text_columns > 1 and len(set(names)) < len(names)
    if is_grouped:
        grid, text_columns = [row[1:] for row in grid], text_columns - 1
    set_lines, hidden_columns = _typeset(grid, text_columns, width)
    yield from _under_names(set_lines, names) if is_grouped else set_lines
    if len(rows) < len(all_rows):
        which = (
            ", with your best method and its best rival in each case"
            if Priority.ESSENTIAL in priorities
            else ""
        )
        yield f"Only {len(rows)} of the {len(all_rows)} rows are shown{which}."
    counts = {"row": len(all_rows) - len(rows), "column": hidden_columns}
    if missing := [f"{n} more {what if n == 1 else what + 's'}" for what, n in counts.items() if n]:
        yield f"The files under Tables below have {' and '.join(missing)}."


def _typeset(grid: list[list[str]], text_columns: int, width: int, least: int = 1) -> tuple[list[str], int]:
    """A line for each row, with at `least` so many columns, and the number of those that do not fit."""
    columns = [_aligned(_cut(column), i < text_columns) for i, column in enumerate(zip(*grid, strict=True))]
    ends = itertools.accumulate(len(column[0]) + 2 for column in columns)
    fitting = max(least, sum(end <= width for end in ends))
    return ["  ".join(row).rstrip() for row in zip(*columns[:fitting], strict=True)], len(columns) - fitting


def _under_names(set_lines: list[str], names: list[str]) -> Iterator[str]:
    heading, *rows = set_lines
    yield f"  {heading}"
    for name, group in itertools.groupby(zip(names, rows, strict=True), key=itemgetter(0)):
        yield name
        yield from (f"  {row}" for _, row in group)


def _rows(table: dict[str, Any]) -> list[list[str]]:
    """A star marks what is bold."""
    rows = (row for block in table["blocks"] for row in block)
    return [[_printable(text) + ("*" if bold else "") for text, bold in row] for row in rows]


def _headings(table: dict[str, Any]) -> list[str]:
    groups = [name for name, count in table["groups"] for _ in range(count)] or [""] * len(table["columns"])
    return [
        _printable(f"{group} {name}".strip()) for group, name in zip(groups, table["columns"], strict=True)
    ]


def _shortened(rows: list[list[str]], priorities: list[Priority]) -> list[list[str]]:
    """All the essential rows stay, and as many others as there is room for."""
    room = max(MOST_ROWS, priorities.count(Priority.ESSENTIAL))
    kept = sorted(range(len(rows)), key=priorities.__getitem__, reverse=True)[:room]
    return [rows[i] for i in sorted(kept)]


def _cut(column: Sequence[str]) -> Sequence[str]:
    """Long cells lose their middle, unless two that differ would then look alike."""
    half = WIDEST_CELL // 2
    cut = [text if len(text) <= WIDEST_CELL else f"{text[: half - 2]}..{text[-half:]}" for text in column]
    return cut if len(set(cut)) == len(set(column)) else column


def _aligned(column: Sequence[str], is_text: bool) -> list[str]:
    size = max(map(len, column))
    return [cell.ljust(size) if is_text else cell.rjust(size) for cell in column]
