"""A table as LaTeX floats, in type of at least 8 pt. One that is too large is turned or split."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mini_eg.report import captions
from mini_eg.report.items import Entry, Table, TableRow, entries, spans
from mini_eg.report.latex_text import latex_text, with_mathematics
from mini_eg.report.latex_width import text_width

# In points: the text block of the article class, less a float's margins, and a line of 8 pt type.
LINE_WIDTH, TEXT_HEIGHT, LINE_HEIGHT = 345.0, 530.0, 9.5
# The least space on each side of a column, and the lines that the headings and rules of a tabular take.
PADDING, HEADER_LINES = 3.0, 5
# In points. The text of a wider cell is wrapped.
WIDEST_CELL = 150.0

Blocks = list[tuple[str, list[list[Entry]]]]


class _Float(NamedTuple):
    blocks: Blocks
    # The columns of each of its tabulars.
    tabulars: list[list[int]]


class _Arrangement(NamedTuple):
    table: Table
    widths: list[float]
    layout: list[_Float]
    is_turned: bool

    def pieces(self) -> tuple[int, bool]:
        return sum(len(each.tabulars) for each in self.layout), self.is_turned


def pieces(table: Table) -> tuple[int, bool]:
    """How many tabulars the table takes, and whether it has to be turned. Less is better."""
    return _arranged(table).pieces()


def _arranged(table: Table) -> _Arrangement:
    """The arrangement with the fewest tabulars: upright or turned, with block names above or beside."""
    as_it_is: Blocks = [("", [entries(row) for row in block]) for block in table.blocks if block]
    found = []
    for shape, blocks in (_with_headings(table), (table, as_it_is)):
        rows = [row for _, block in blocks for row in block]
        widths = [_column_width(heading, [row[i] for row in rows]) for i, heading in enumerate(shape.columns)]
        for is_turned in (False, True):
            found.append(_Arrangement(shape, widths, _layout(shape, blocks, widths, is_turned), is_turned))
    return min(found, key=_Arrangement.pieces)


def floats(table: Table, label: str) -> str:
    """The table as LaTeX source. If it takes several floats, they share one number."""
    arranged, lines = _arranged(table), [needs_line(table, "booktabs,graphicx")]
    for number in range(len(arranged.layout)):
        body = _float_body(arranged, number, label)
        if arranged.is_turned:
            turn = rf"\rotatebox{{90}}{{\begin{{minipage}}{{{TEXT_HEIGHT:.0f}pt}}\centering"
            body = [turn, *body, r"\end{minipage}}"]
        lines += [r"\begin{table}[htbp]", r"\centering", *body, r"\end{table}"]
    return "\n".join([*lines, ""])


def needs_line(table: Table, packages: str) -> str:
    """The comment that opens a file. A caption's mathematics may use such symbols as those of amssymb."""
    for_caption = "" if _caption(table) == latex_text(table.caption) else ",amsmath,amssymb"
    return rf"% Needs \usepackage{{{packages}{for_caption}}}"


def _caption(table: Table) -> str:
    if table.caption_has_mathematics:
        return captions.written(table.caption, latex_text, captions.latex_formula)
    return latex_text(table.caption)


def caption_line(table: Table, label: str) -> str:
    return rf"\caption{{{_caption(table)}}}" + (rf"\label{{tab:{label}}}" if label else "")


def _float_body(arranged: _Arrangement, number: int, label: str) -> list[str]:
    """The lines inside one float. The first float has the caption, and the last has the notes."""
    table, widths, layout, is_turned = arranged
    page, tabulars = layout[number]
    if number == 0:
        lines = [rf"{caption_line(table, label)}\smallskip"]
    else:
        lines = [r"\tablename~\thetable, continued.\par\smallskip"]
    width = TEXT_HEIGHT if is_turned else LINE_WIDTH
    slack = min((width - _tabular_width(table, widths, columns)) / (2 * len(columns)) for columns in tabulars)
    padding = PADDING + min(max(slack - 0.1, 0), PADDING)
    lines.append(rf"\footnotesize\setlength{{\tabcolsep}}{{{padding:.1f}pt}}")
    for columns in tabulars:
        if columns is not tabulars[0]:
            lines.append(r"\par\medskip")
        lines += _tabular(table, page, columns, widths)
    if table.notes and number == len(layout) - 1:
        lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{{latex_text(' '.join(table.notes))}}}")
    return lines


def _layout(table: Table, blocks: Blocks, widths: list[float], is_turned: bool) -> list[_Float]:
    """The table's floats. Its tabulars share one float if they fit, and else each has floats of its own."""
    width, height = (TEXT_HEIGHT, LINE_WIDTH) if is_turned else (LINE_WIDTH, TEXT_HEIGHT)
    tabulars = _split_columns(table, widths, width)
    # The caption is in 10 pt type.
    caption, notes = 1.3 * _line_count(table.caption, 0.8 * width), _line_count(" ".join(table.notes), width)
    room = int(height / LINE_HEIGHT - caption - notes)
    if len(stacked := _split_rows(blocks, room // len(tabulars) - HEADER_LINES)) == 1:
        return [_Float(stacked[0], tabulars)]
    return [
        _Float(page, [columns])
        for columns in tabulars
        for page in _split_rows(blocks, max(room - HEADER_LINES, 4))
    ]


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
    rest.tex = table.tex | {
        f"{kind}: {label}": f"{latex_text(kind)}: {tex}" for label, tex in table.tex.items()
    }
    return rest, [(f"{kind}: {block[0][0].text}", [row[1:] for row in block]) for block in blocks]


def _line_count(text: str, width: float) -> int:
    return 1 if text_width(text) <= width else math.ceil(1.2 * text_width(text) / width)


def _heading_lines(heading: str, width: float) -> list[str]:
    """The heading's words, on as few lines as this width allows."""
    lines: list[str] = []
    for word in heading.split():
        if lines and text_width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _column_width(heading: str, cells: list[Entry]) -> float:
    widest = max((text_width(cell.text, cell.bold) for cell in cells), default=0.0)
    return max([widest, text_width(heading) / 2, *map(text_width, heading.split())])


def _tabular_width(table: Table, widths: list[float], columns: list[int]) -> float:
    taken = 0.0
    for heading, count in spans([table.groups[i] if table.groups else "" for i in columns]):
        spanned, columns = columns[:count], columns[count:]
        taken += max(
            sum(min(widths[i], WIDEST_CELL) + 2 * PADDING for i in spanned), text_width(heading) + 2 * PADDING
        )
    return taken


def _split_columns(table: Table, widths: list[float], width: float) -> list[list[int]]:
    """The columns of each tabular. Each repeats those that name a row, and keeps a group whole if it can."""

    total = partial(_tabular_width, table, widths)
    groups = table.groups or [""] * len(widths)
    keys = list(range(min(max(table.text_columns, 1), len(widths))))
    while len(keys) > 1 and total(keys) > 0.6 * width:
        keys.pop()
    units: list[list[int]] = []
    for i in range(len(keys), len(widths)):
        if units and groups[i] and groups[i] == groups[i - 1] and total([*keys, *units[-1], i]) <= width:
            units[-1].append(i)
        else:
            units.append([i])

    def filled(limit: float) -> list[list[int]]:
        tabulars = [[*keys]]
        for unit in units:
            if tabulars[-1] != keys and total(tabulars[-1] + unit) > limit:
                tabulars.append([*keys])
            tabulars[-1] += unit
        return tabulars

    # The narrowest limit that needs no more tabulars gives tabulars of like width.
    fewest = len(filled(width))
    return next(p for share in range(50, 101) if len(p := filled(width * share / 100)) == fewest)


def _split_rows(blocks: Blocks, room: int) -> list[Blocks]:
    """The blocks of each page, which has `room` lines. A block is split only if no page can hold it."""

    def height(row: list[Entry]) -> int:
        return max(_line_count(cell.text, WIDEST_CELL) for cell in row)

    pages: list[Blocks] = [[]]
    used = 0.0
    for heading, rows in blocks:
        overhead = 0.5 + (_line_count(heading, LINE_WIDTH * 0.9) if heading else 0)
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


def _tabular(table: Table, blocks: Blocks, columns: list[int], widths: list[float]) -> Iterator[str]:
    def typeset(text: str) -> str:
        return with_mathematics(text, table.tex, latex_text)

    def wrapped(text: str, width: float) -> str:
        return rf"\parbox[t]{{{width:.0f}pt}}{{\raggedright {text}\strut}}"

    def line(row: TableRow) -> str:
        texts = []
        for cell in entries([row[i] for i in columns]):
            text = rf"\textbf{{{typeset(cell.text)}}}" if cell.bold else typeset(cell.text)
            texts.append(
                wrapped(text, WIDEST_CELL) if text_width(cell.text, cell.bold) > WIDEST_CELL else text
            )
        return " & ".join(texts) + r" \\"

    def heading(i: int) -> str:
        if table.columns[i] in table.tex:
            return table.tex[table.columns[i]]
        lines = [latex_text(text) for text in _heading_lines(table.columns[i], min(widths[i], WIDEST_CELL))]
        stacked = r"\\".join(lines)
        return rf"\shortstack[{sides[i]}]{{{stacked}}}" if len(lines) > 1 else stacked

    sides = {i: "l" if i < table.text_columns else "r" for i in columns}
    yield rf"\begin{{tabular}}{{{''.join(sides.values())}}}"
    yield r"\toprule"
    if table.groups and any(table.groups[i] for i in columns):
        names, rules, end = [], "", 0
        for name, count in spans([table.groups[i] for i in columns]):
            names.append(rf"\multicolumn{{{count}}}{{c}}{{{latex_text(name)}}}")
            rules += rf"\cmidrule(lr){{{end + 1}-{end + count}}}" if name else ""
            end += count
        yield from (" & ".join(names) + r" \\", rules)
    yield " & ".join(map(heading, columns)) + r" \\"
    for name, rows in blocks:
        yield r"\midrule"
        if name:
            text = rf"\emph{{{typeset(name)}}}"
            text = wrapped(text, LINE_WIDTH * 0.9) if text_width(name) > LINE_WIDTH * 0.9 else text
            yield rf"\multicolumn{{{len(columns)}}}{{l}}{{{text}}} \\"
        yield from (line([*row]) for row in rows)
    yield from (r"\bottomrule", r"\end{tabular}")
