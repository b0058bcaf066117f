"""Format numbers for tables, and write a table as Markdown, LaTeX or CSV."""

import csv
import io
import itertools
import math
import re

from mini_eg.report.items import Entry, Table, TableRow

MISSING = "–"

_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        **{character: f"{{{character}}}" for character in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "–": "--",
        "²": r"$^2$",
        "√": r"$\surd$",
        **{
            character: f"${command}$"
            for character, command in zip(
                "×±≤‖βγρεΨ",
                [r"\times", r"\pm", r"\le", r"\|", r"\beta", r"\gamma", r"\rho", r"\varepsilon", r"\Psi"],
                strict=True,
            )
        },
    }
)


def number(value: float, layout: str = ".1f", bold: bool = False) -> Entry:
    return Entry(MISSING) if math.isnan(value) else Entry(format(value, layout), value, bold)


def seconds(value: float, bold: bool = False) -> Entry:
    """Three significant digits, with no exponent."""
    decimals = max(0, 2 - math.floor(math.log10(value))) if 0 < value < math.inf else 0
    return number(value, f".{decimals}f", bold)


def entries(row: TableRow) -> list[Entry]:
    return [entry if isinstance(entry, Entry) else Entry(entry) for entry in row]


def spans(groups: list[str]) -> list[tuple[str, int]]:
    return [(heading, len(list(run))) for heading, run in itertools.groupby(groups)]


def _flat_headings(table: Table) -> list[str]:
    groups = table.groups or [""] * len(table.columns)
    return [f"{group} {column}".strip() for group, column in zip(groups, table.columns, strict=True)]


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _markdown_text(text: str) -> str:
    text = _one_line(text).replace("&", "&amp;").replace("<", "&lt;")
    # An underscore inside a word is not emphasis.
    return re.sub(r"[\\`*|\[\]$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def to_markdown(table: Table) -> str:
    def line(row: TableRow) -> str:
        cells = (f"**{_markdown_text(e.text)}**" if e.bold else _markdown_text(e.text) for e in entries(row))
        return f"| {' | '.join(cells)} |"

    rule = "|" + "---|" * table.text_columns + "--:|" * (len(table.columns) - table.text_columns)
    body = [line([*_flat_headings(table)]), rule, *(line(row) for block in table.blocks for row in block)]
    paragraphs = [_markdown_text(table.caption), "\n".join(body), *map(_markdown_text, table.notes)]
    return "\n\n".join(paragraphs) + "\n"


def _latex_text(text: str) -> str:
    return _one_line(text).translate(_LATEX)


def to_latex(table: Table) -> str:
    def line(row: TableRow) -> str:
        cells = (
            rf"\textbf{{{_latex_text(e.text)}}}" if e.bold else _latex_text(e.text) for e in entries(row)
        )
        return " & ".join(cells) + r" \\"

    alignment = "l" * table.text_columns + "r" * (len(table.columns) - table.text_columns)
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{_latex_text(table.caption)}}}\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
    ]
    if table.groups:
        headings, rules, end = [], "", 0
        for heading, width in spans(table.groups):
            headings.append(rf"\multicolumn{{{width}}}{{c}}{{{_latex_text(heading)}}}")
            rules += rf"\cmidrule(lr){{{end + 1}-{end + width}}}" if heading else ""
            end += width
        lines += [" & ".join(headings) + r" \\", rules]
    lines.append(line([*table.columns]))
    for block in table.blocks:
        lines += [r"\midrule", *map(line, block)]
    lines += [r"\bottomrule", r"\end{tabular}}"]
    lines += [rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {_latex_text(n)}}}" for n in table.notes]
    return "\n".join([*lines, r"\end{table}", ""])


def _csv_cell(entry: Entry) -> str:
    if entry.value is not None:
        return f"{entry.value:.10g}"
    # A spreadsheet would run text that starts like a formula.
    return "" if entry.text == MISSING else re.sub(r"^(?=\s*[=+\-@]|[\t\r])", "'", entry.text)


def to_csv(table: Table) -> str:
    output = io.StringIO()
    rows: list[TableRow] = [[*_flat_headings(table)], *itertools.chain.from_iterable(table.blocks)]
    csv.writer(output, lineterminator="\n").writerows(map(_csv_cell, entries(row)) for row in rows)
    return output.getvalue()


WRITERS = {"md": to_markdown, "tex": to_latex, "csv": to_csv}
