"""A table as LaTeX floats, in type of at least 8 pt. One that is too wide or too long is split."""

import math
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from mini_eg.report.items import Entry, Table, TableRow, entries, spans
from mini_eg.report.latex_text import latex_text

# In points: the text block of the article class, and the least space on each side of a column.
LINE_WIDTH, PADDING = 345.0, 3.0
# The lines of 8 pt type that fit on its page, with room for a float's own margins.
PAGE_LINES = 52
# The lines that the headings and the rules of one tabular take.
RULES = 6
# A longer text is wrapped.
WIDEST_CELL = 150.0

# The widths of Computer Modern's characters at 8 pt, rounded up. Bold ones are a sixth wider.
_WIDTHS = {
    character: width
    for characters, width in {
        "ijlf.,:;'![]|": 2.6,
        " -()Irst": 3.4,
        "cez": 3.8,
        "0123456789ago/*–†$": 4.3,
        "bdhknpquvxyJS_": 4.75,
        "wABCDEFGHKLNOPQRTUVXYZ=+±×&<>": 6.7,
    }.items()
    for character in characters
}
_OTHER_WIDTH, _BOLD = 8.0, 1.17

Blocks = list[tuple[str, list[list[Entry]]]]


def floats(table: Table, label: str) -> str:
    """A long table becomes several floats with one number. A wide one is split between its columns."""
    table, blocks = _with_headings(table)
    rows = [row for _, block in blocks for row in block]
    widths = [_column_width(heading, [row[i] for row in rows]) for i, heading in enumerate(table.columns)]
    parts = _parts(table, widths)
    slack = min((LINE_WIDTH - _total(table, widths, part)) / (2 * len(part)) for part in parts)
    padding, notes = PADDING + min(max(slack - 0.1, 0), PADDING), " ".join(table.notes)
    words = 1.3 * _lines(table.caption, LINE_WIDTH * 0.8) + _lines(notes, LINE_WIDTH)
    room = int(PAGE_LINES - words)
    if len(stacked := _pages(blocks, room // len(parts) - RULES)) == 1:
        pages = [(stacked[0], parts)]
    else:
        pages = [(page, [part]) for part in parts for page in _pages(blocks, max(room - RULES, 4))]
    lines = [r"% Needs \usepackage{booktabs}"]
    for number, (page, shown) in enumerate(pages, 1):
        lines += [r"\begin{table}[htbp]", r"\centering"]
        if number == 1:
            anchor = rf"\label{{tab:{label}}}" if label else ""
            lines.append(rf"\caption{{{latex_text(table.caption)}}}{anchor}\smallskip")
        else:
            lines.append(r"\tablename~\thetable, continued.\par\smallskip")
        lines.append(rf"\footnotesize\setlength{{\tabcolsep}}{{{padding:.1f}pt}}")
        for part in shown:
            lines += [*([] if part is shown[0] else [r"\par\medskip"]), *_tabular(table, page, part, widths)]
        if notes and number == len(pages):
            lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{{latex_text(notes)}}}")
        lines.append(r"\end{table}")
    return "\n".join([*lines, ""])


def _with_headings(table: Table) -> tuple[Table, Blocks]:
    """A first column that only repeats the name of each block becomes a line above that block."""
    blocks = [[entries(row) for row in block] for block in table.blocks if block]
    names = [{row[0].text for row in block} for block in blocks]
    is_repeated = all(len(name) == 1 for name in names) and any(len(block) > 1 for block in blocks)
    if not is_repeated or table.text_columns < 2:
        return table, [("", block) for block in blocks]
    kind = table.columns[0]
    rest = replace(
        table,
        columns=table.columns[1:],
        groups=table.groups and table.groups[1:],
        text_columns=table.text_columns - 1,
    )
    return rest, [(f"{kind}: {block[0][0].text}", [row[1:] for row in block]) for block in blocks]


def _width(text: str, bold: bool = False) -> float:
    def of(character: str) -> float:
        is_spelled_out = latex_text(character).startswith("{[}U+")
        return (
            40.0 if is_spelled_out else _WIDTHS.get(unicodedata.normalize("NFD", character)[0], _OTHER_WIDTH)
        )

    return sum(map(of, text)) * (_BOLD if bold else 1)


def _lines(text: str, width: float) -> int:
    return 1 if _width(text) <= width else math.ceil(1.2 * _width(text) / width)


def _heading_lines(heading: str, width: float) -> list[str]:
    """Its words, on as few lines as this width allows."""
    lines: list[str] = []
    for word in heading.split():
        if lines and _width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _column_width(heading: str, cells: list[Entry]) -> float:
    widest = max((_width(cell.text, cell.bold) for cell in cells), default=0.0)
    return max([widest, _width(heading) / 2, *map(_width, heading.split())])


def _total(table: Table, widths: list[float], columns: list[int]) -> float:
    taken = 0.0
    for heading, count in spans([table.groups[i] if table.groups else "" for i in columns]):
        own, columns = columns[:count], columns[count:]
        taken += max(
            sum(min(widths[i], WIDEST_CELL) + 2 * PADDING for i in own), _width(heading) + 2 * PADDING
        )
    return taken


def _parts(table: Table, widths: list[float]) -> list[list[int]]:
    """The columns of each tabular. Those that name a row are in all, and a group stays whole if it can."""

    total = partial(_total, table, widths)
    groups = table.groups or [""] * len(widths)
    keys = list(range(min(max(table.text_columns, 1), len(widths))))
    while len(keys) > 1 and total(keys) > 0.6 * LINE_WIDTH:
        keys.pop()
    units: list[list[int]] = []
    for i in range(len(keys), len(widths)):
        if units and groups[i] and groups[i] == groups[i - 1] and total([*keys, *units[-1], i]) <= LINE_WIDTH:
            units[-1].append(i)
        else:
            units.append([i])

    def filled(limit: float) -> list[list[int]]:
        parts = [[*keys]]
        for unit in units:
            if parts[-1] != keys and total(parts[-1] + unit) > limit:
                parts.append([*keys])
            parts[-1] += unit
        return parts

    # The narrowest limit that needs no more parts gives parts of like width.
    fewest = len(filled(LINE_WIDTH))
    return next(p for share in range(50, 101) if len(p := filled(LINE_WIDTH * share / 100)) == fewest)


def _pages(blocks: Blocks, room: int) -> list[Blocks]:
    def height(row: list[Entry]) -> int:
        return max(_lines(cell.text, WIDEST_CELL) for cell in row)

    pages: list[Blocks] = [[]]
    used = 0.0
    for heading, rows in blocks:
        overhead = 0.5 + (_lines(heading, LINE_WIDTH * 0.9) if heading else 0)
        if used and used + overhead + min(sum(map(height, rows)), room - overhead) > room:
            pages.append([])
            used = 0
        pages[-1].append((heading, []))
        used += overhead
        for row in rows:
            if pages[-1][-1][1] and used + height(row) > room:
                pages.append([(heading, [])])
                used = overhead
            pages[-1][-1][1].append(row)
            used += height(row)
    return pages


def _tabular(table: Table, blocks: Blocks, part: list[int], widths: list[float]) -> Iterator[str]:
    def wrapped(text: str, width: float) -> str:
        return rf"\parbox[t]{{{width:.0f}pt}}{{\raggedright {text}\strut}}"

    def line(row: TableRow) -> str:
        texts = []
        for cell in entries([row[i] for i in part]):
            text = rf"\textbf{{{latex_text(cell.text)}}}" if cell.bold else latex_text(cell.text)
            texts.append(wrapped(text, WIDEST_CELL) if _width(cell.text, cell.bold) > WIDEST_CELL else text)
        return " & ".join(texts) + r" \\"

    def heading(i: int) -> str:
        lines = [latex_text(text) for text in _heading_lines(table.columns[i], min(widths[i], WIDEST_CELL))]
        stacked = r"\\".join(lines)
        return rf"\shortstack[{sides[i]}]{{{stacked}}}" if len(lines) > 1 else stacked

    sides = {i: "l" if i < table.text_columns else "r" for i in part}
    yield rf"\begin{{tabular}}{{{''.join(sides.values())}}}"
    yield r"\toprule"
    if table.groups and any(table.groups[i] for i in part):
        names, rules, end = [], "", 0
        for name, count in spans([table.groups[i] for i in part]):
            names.append(rf"\multicolumn{{{count}}}{{c}}{{{latex_text(name)}}}")
            rules += rf"\cmidrule(lr){{{end + 1}-{end + count}}}" if name else ""
            end += count
        yield from (" & ".join(names) + r" \\", rules)
    yield " & ".join(map(heading, part)) + r" \\"
    for name, rows in blocks:
        yield r"\midrule"
        if name:
            text = rf"\emph{{{latex_text(name)}}}"
            text = wrapped(text, LINE_WIDTH * 0.9) if _width(name) > LINE_WIDTH * 0.9 else text
            yield rf"\multicolumn{{{len(part)}}}{{l}}{{{text}}} \\"
        yield from (line([*row]) for row in rows)
    yield from (r"\bottomrule", r"\end{tabular}")
