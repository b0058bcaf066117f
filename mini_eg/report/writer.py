"""From samples to files: run a report function, and write what it yields."""

import base64
import io
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import matplotlib

from mini_eg.harness.files import safe_name, write_atomically
from mini_eg.report import tables
from mini_eg.report.drawing import style
from mini_eg.report.items import Claim, Comparison, Finding, Item, Plot, Table

# An item as the page's template takes it.
Block = dict[str, Any]


def render(
    items: Callable[[], Iterable[Item]], name: str, out: Path | None, notes: Iterable[str] = ()
) -> list[Block]:
    """Files go under `out`, if there is one, named `name` and the item's suffix. Each table gets `notes`."""
    blocks: list[Block] = []
    with matplotlib.rc_context(style.RC):
        for item in items():
            stem = safe_name("_".join(filter(None, [name, getattr(item, "suffix", "")])))
            if isinstance(item, Table):
                item.notes = [*item.notes, *notes]
                if out:
                    write_table(item, out / "results" / stem)
                blocks.append({"table": table_context(item), "name": stem})
            elif isinstance(item, Plot):
                png = _draw(item, out / "figures" / stem if out else None)
                blocks.append({"png": base64.b64encode(png).decode(), "caption": item.caption})
            elif isinstance(item, Finding):
                blocks.append({"finding": item.text})
            elif isinstance(item, Claim):
                blocks.append({"claim": asdict(item)})
            elif isinstance(item, Comparison):
                blocks.append({"comparison": asdict(item)})
    return blocks


def write_table(table: Table, stem: Path) -> None:
    write_atomically(stem.with_suffix(".md"), tables.to_markdown(table))
    write_atomically(stem.with_suffix(".csv"), tables.to_csv(table))
    if not table.is_prose:
        write_atomically(stem.with_suffix(".tex"), tables.to_latex(table, stem.name))


def table_context(table: Table) -> dict[str, Any]:
    return {
        "caption": table.caption,
        "groups": tables.spans(table.groups or []),
        "columns": table.columns,
        "text_columns": table.text_columns,
        "blocks": [
            [[(e.text, e.bold) for e in tables.entries(row)] for row in block] for block in table.blocks
        ],
        "notes": table.notes,
    }


def _draw(plot: Plot, stem: Path | None) -> bytes:
    png, pdf = io.BytesIO(), io.BytesIO()
    # Laying out is the slow part, and once is enough.
    if engine := plot.figure.get_layout_engine():
        engine.execute(plot.figure)
        plot.figure.set_layout_engine(None)
    plot.figure.savefig(png, format="png")
    if stem:
        plot.figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        write_atomically(stem.with_suffix(".png"), png.getvalue())
        write_atomically(stem.with_suffix(".pdf"), pdf.getvalue())
    return png.getvalue()
