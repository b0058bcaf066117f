"""Our means over the published ones, each with its interval."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from mini_eg.frames.sample import Sample
from mini_eg.report.drawing import style
from mini_eg.report.items import Plot
from mini_eg.verdicts import selection
from mini_eg.verdicts.pooling import MethodColumn
from mini_eg.verdicts.statistics.equivalence import MARGIN

# In cases: the most that the methods of one case spread to either side of it, and the step between them.
_SPREAD, _STEP = 0.35, 0.17
# In characters: the room for all the labels along a panel that has the figure's whole width.
_LABELS = 100


def plot(panels: Mapping[str, Sequence[MethodColumn]], what: str, suffix: str) -> Iterator[Plot]:
    """`panels` has the columns to draw under each title. `what` says what their numbers are."""
    drawn = {title: kept for title, columns in panels.items() if (kept := [*filter(_has_ratios, columns)])}
    if not drawn:
        return
    figure, axes = style.panels(len(drawn), columns=2, height=1.85 if len(drawn) > 2 else 2.4)
    if len(drawn) > 1:
        figure.set_figwidth(9)
    looks: dict[str, dict[str, Any]] = {}
    for panel, (title, columns) in zip(axes, drawn.items(), strict=True):
        for column in columns:
            method = next(iter(column.cells)).method
            looks.setdefault(column.label, style.method_style(method) | {"linestyle": ""})
        _draw(panel, columns, looks, _LABELS // min(len(drawn), 2))
        panel.set(title=style.plain(title), ylabel="Ours / paper")
    style.shared_legend(figure)
    caption = (
        f"Our {what} over the published ones, with 90% intervals, which are cut off at the panel's edge. "
        "A number is equivalent if its whole interval lies in the shaded margin."
    )
    cells = [cell for columns in panels.values() for column in columns for cell in column.cells.values()]
    if any(cell.inferred for cell in cells):
        caption += " A hollow marker is one that a setting was fitted to."
    if left_out := sum(math.isnan(cell.ratio) for cell in cells):
        caption += f" Left out as capped or not comparable: {left_out}."
    yield Plot(figure, caption, suffix)


def _has_ratios(column: MethodColumn) -> bool:
    return any(not math.isnan(cell.ratio) for cell in column.cells.values())


def _places(columns: Sequence[MethodColumn]) -> tuple[str, dict[Sample, str]]:
    """The axis's label, and each sample's place on it: the options in which the published rows differ."""
    cases = {sample: column.evidence.rows[sample].case for column in columns for sample in column.cells}
    names = dict.fromkeys(name for case in cases.values() for name in case)
    varying = [name for name in names if len({repr(case.get(name)) for case in cases.values()}) > 1]
    if not varying:
        return "", {sample: sample.case for sample in cases}
    return ", ".join(varying), {
        sample: " ".join(selection.text_of(value) for name in varying for value in case.get(name, ()))
        for sample, case in cases.items()
    }


def _draw(panel: Any, columns: Sequence[MethodColumn], looks: dict[str, dict[str, Any]], room: int) -> None:
    axis_label, places = _places(columns)
    order = {place: i for i, place in enumerate(dict.fromkeys(places.values()))}
    step, farthest = min(_STEP, 2 * _SPREAD / len(columns)), 1.0
    for i, column in enumerate(columns):
        look, offset = looks[column.label], step * (i - (len(columns) - 1) / 2)
        x, ratio, low, high, is_inferred = np.array(
            [
                (order[places[sample]] + offset, c.ratio, c.low, c.high, bool(c.inferred))
                for sample, c in column.cells.items()
            ]
        ).T
        panel.vlines(x, low, high, color=look["color"], linewidth=0.9)
        panel.plot(x, ratio, label=style.plain(column.label), **look)
        panel.plot(x[is_inferred > 0], ratio[is_inferred > 0], markerfacecolor="white", **look)
        farthest = max(farthest, math.exp(np.nanmax(np.abs(np.log(ratio)))))
    reach = max(2.3, 1.3 * farthest)
    ticks = _powers_of_two(reach)
    panel.axhspan(1 / MARGIN, MARGIN, color=style.SKY, alpha=0.2, linewidth=0)
    panel.axhline(1, color=style.GREY, linewidth=0.7, zorder=1)
    panel.set(yscale="log", ylim=(1 / reach, reach), xlim=(-0.5, len(order) - 0.5))
    panel.set_xlabel(style.plain(axis_label))
    panel.set_yticks(ticks, [f"{tick:g}" if tick >= 1 else f"1/{1 / tick:g}" for tick in ticks])
    labels = [textwrap.fill(place, room // len(order) or 1, break_long_words=False) for place in order]
    panel.set_xticks(range(len(order)), [*map(style.plain, labels)])
    panel.minorticks_off()
    panel.xaxis.grid(False)


def _powers_of_two(reach: float) -> list[float]:
    """From 1/reach to reach. Of more than seven, only about five are kept."""
    highest = int(math.log2(reach))
    step = 1 if highest <= 3 else highest // 2
    return [2.0**power for power in range(-highest, highest + 1) if power % step == 0]
