"""From samples to files: run a report function, and collect what it yields."""

import copy
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from dataclasses import asdict
from typing import Any

from mini_eg.frames.runs import Runs
from mini_eg.harness.files import safe_name
from mini_eg.report import origin, recognition, tables
from mini_eg.report.items import Claim, Comparison, Finding, Item, Plot, Table, spans
from mini_eg.report.output import Output
from mini_eg.report.painting import Painted, Painter, paint

# An item as the page's template takes it.
Block = dict[str, Any]
# On the page, a table with a cell of more characters than this wraps its text.
SENTENCE = 50
# So does one with this many columns, or with more characters than this in its columns' longest cells.
MANY_COLUMNS, LONG_ROW = 10, 150


def render(
    items: Callable[[], Iterable[Item]],
    name: str,
    out: Output | None,
    runs: Runs | None = None,
    painter: Painter = paint,
) -> list[Block]:
    """Files go to `out`, if there is one, named `name` and the item's suffix. A block lists its `files`.

    Each table gets columns for the options of these runs, and notes on where they come from.
    Call `wait_for_pictures` before you use the blocks on the page.
    """
    # Imported here, so that a command that has nothing to draw does not wait for them.
    import matplotlib

    from mini_eg.report.drawing import style

    blocks: list[Block] = []
    with matplotlib.rc_context(style.RC):
        made = list(items())
        findings = [item.text for item in made if isinstance(item, Finding)]
        for item in made:
            stem = safe_name("_".join(filter(None, [name, getattr(item, "suffix", "")])))
            if out and isinstance(item, Table | Plot):
                stem = out.free_stem("results" if isinstance(item, Table) else "figures", stem)
            if isinstance(item, Table):
                blocks.append(_table_block(item, stem, out, runs, findings if stem == name else []))
            elif isinstance(item, Plot):
                blocks.append(_plot_block(item, stem, out, runs, painter))
            elif isinstance(item, Finding):
                blocks.append({"finding": item.text})
            elif isinstance(item, Claim):
                blocks.append({"claim": asdict(item)})
            elif isinstance(item, Comparison):
                blocks.append({"comparison": asdict(item)})
    return blocks


def wait_for_pictures(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block.get("png"), Future):
            block["png"] = block["png"].result()
        if isinstance(block.get("png"), Painted):
            block["png"] = block["png"].for_the_page


def _table_block(
    table: Table, stem: str, out: Output | None, runs: Runs | None, findings: list[str]
) -> Block:
    if runs and runs.samples:
        table = annotated(table, runs)
    files = add_table(table, stem, out, findings) if out else []
    return {"table": table_context(table), "name": stem, "files": files}


def _plot_block(plot: Plot, stem: str, out: Output | None, runs: Runs | None, painter: Painter) -> Block:
    from mini_eg.report.drawing import footnote, style

    footnote.add(plot.figure, footnote.on_the_store(runs) if runs else [])
    style.set_mathematics(plot.figure, runs.looks.tex if runs else {})
    style.fit_titles(plot.figure)
    painted = painter(plot.figure, out is not None)
    if out:
        out.add_figure(stem, painted)
    files = [f"figures/{stem}.pdf", f"figures/{stem}.png"] if out else []
    return {"png": painted, "caption": plot.caption, "files": files}


def annotated(table: Table, runs: Runs) -> Table:
    table = copy.deepcopy(table)
    rows = recognition.Rows(table, runs)
    table.essential_rows = rows.essential()
    rows.show_options()
    table.tex = dict(runs.looks.tex) | table.tex
    table.notes += [*origin.for_readers(runs), *origin.warnings(runs)]
    table.remarks += [*origin.edges(runs), *origin.skips(runs), origin.note(runs)]
    return table


def add_table(table: Table, stem: str, out: Output, findings: Sequence[str] = ()) -> list[str]:
    """Returns its files. The findings open the Markdown one."""
    texts = {"md": tables.to_markdown(table, findings), "csv": tables.to_csv(table)}
    if not table.is_prose:
        texts["tex"] = tables.to_latex(table, stem)
    for kind, text in texts.items():
        out.add(f"results/{stem}.{kind}", text)
    return [f"results/{stem}.{kind}" for kind in texts]


def table_context(table: Table) -> dict[str, Any]:
    table = tables.for_readers(table)
    rows = [tables.entries(row) for block in table.blocks for row in block]
    width = sum(max(len(cell.text) for cell in column) for column in zip(*rows, strict=False))
    return {
        "is_wide": len(table.columns) >= MANY_COLUMNS or width > LONG_ROW,
        "has_sentences": any(len(cell.text) > SENTENCE for row in rows for cell in row),
        "caption": table.caption,
        "groups": spans(table.groups or []),
        "columns": table.columns,
        "text_columns": table.text_columns,
        "blocks": [
            [[(e.text, e.bold) for e in tables.entries(row)] for row in block] for block in table.blocks
        ],
        "essential_rows": table.essential_rows,
        "notes": [*table.notes, *table.remarks],
    }
