"""Our iteration counts over the papers', with a panel for each table."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mini_eg.report.drawing import style
from mini_eg.report.items import Plot
from mini_eg.report.statistics.equivalence import MARGIN

from .. import papers
from .cells import TABLES, Cells, Column

_ROWS = {"mini_eg_table1": "Data set", "mini_eg_table2": "Measurements N, nonzeros K"}


def plot(cells: Cells) -> Iterator[Plot]:
    drawn = [name for name in TABLES if any(not math.isnan(cell.ratio) for cell in cells.of(name))]
    if not drawn:
        return
    figure, axes = style.panels(len(drawn), columns=2, height=1.85)
    figure.set_figwidth(9)
    looks: dict[str, dict[str, Any]] = {}
    for panel, name in zip(axes, drawn, strict=True):
        columns = [c for c in cells.columns(name) if any(not math.isnan(cell.ratio) for _, cell in c.cells)]
        for column in columns:
            looks.setdefault(column.label, style.method_style(column.cells[0][0].method) | {"linestyle": ""})
        _draw(panel, columns, looks)
        paper, _, rest = TABLES[name].partition(" ")
        panel.set(title=f"{paper} paper, Table {rest}", xlabel=_ROWS.get(name, "n"), ylabel="Ours / paper")
    style.shared_legend(figure)
    left_out = sum(math.isnan(cell.ratio) for cell in cells.of())
    yield Plot(
        figure,
        "Our mean iteration counts over the published ones, with 90% intervals, which are cut off at the "
        "panel's edge. A count is equivalent if its whole interval lies in the shaded margin. Hollow markers "
        f"are counts that we inferred a setting from. {left_out} that are capped or not comparable are left "
        "out.",
        "parity",
    )


def _draw(panel: Any, columns: list[Column], looks: dict[str, dict[str, Any]]) -> None:
    rows = [*dict.fromkeys(papers.row_of(sample) for column in columns for sample, _ in column.cells)]
    farthest = 1.0
    for i, column in enumerate(columns):
        look, offset = looks[column.label], 0.17 * (i - (len(columns) - 1) / 2)
        x, ratio, low, high, is_inferred = np.array(
            [
                (rows.index(papers.row_of(sample)) + offset, c.ratio, c.low, c.high, bool(c.inferred))
                for sample, c in column.cells
            ]
        ).T
        panel.vlines(x, low, high, color=look["color"], linewidth=0.9)
        panel.plot(x, ratio, label=column.label, **look)
        panel.plot(x[is_inferred > 0], ratio[is_inferred > 0], markerfacecolor="white", **look)
        farthest = max(farthest, math.exp(np.nanmax(np.abs(np.log(ratio)))))
    reach = max(2.3, 1.3 * farthest)
    powers = int(math.log2(reach))
    ticks = [2.0**power for power in range(-powers, powers + 1) if powers <= 3 or power % (powers // 2) == 0]
    panel.axhspan(1 / MARGIN, MARGIN, color=style.SKY, alpha=0.2, linewidth=0)
    panel.axhline(1, color=style.GREY, linewidth=0.7, zorder=1)
    panel.set(yscale="log", ylim=(1 / reach, reach), xlim=(-0.5, len(rows) - 0.5))
    panel.set_yticks(ticks, [f"{tick:g}" if tick >= 1 else f"1/{1 / tick:g}" for tick in ticks])
    panel.set_xticks(range(len(rows)), [row.replace(" ", "\n") for row in rows])
    panel.minorticks_off()
    panel.xaxis.grid(False)
