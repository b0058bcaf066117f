"""Our means over the published ones, each with its interval."""

import math
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mini_eg.report.drawing import style
from mini_eg.report.items import Plot
from mini_eg.verdicts import selection
from mini_eg.verdicts.statistics.equivalence import MARGIN

# In cases: the most that the methods of one case spread to either side of it, and the step between them.
_SPREAD, _STEP = 0.35, 0.17
# In characters: the room for all the labels along a panel that has the figure's whole width.
_LABELS = 100


def plot(panels: Mapping[str, pd.DataFrame], what: str, suffix: str) -> Iterator[Plot]:
    """`panels` has the rows of the frame `published` to draw under each title. `what` names their numbers."""
    drawn = {title: columns for title, numbers in panels.items() if (columns := _by_method(numbers))}
    if not drawn:
        return
    figure, axes = style.panels(len(drawn), columns=2, height=1.85 if len(drawn) > 2 else 2.4)
    if len(drawn) > 1:
        figure.set_figwidth(9)
    looks: dict[str, dict[str, Any]] = {}
    for panel, (title, columns) in zip(axes, drawn.items(), strict=True):
        for label, column in columns.items():
            looks.setdefault(label, style.method_style(column["method"].iloc[0]) | {"linestyle": ""})
        _draw(panel, columns, looks, _LABELS // min(len(drawn), 2))
        panel.set(title=style.plain(title), ylabel="Ours / paper")
    style.shared_legend(figure)
    caption = (
        f"Our {what} over the published ones, with 90% intervals, which are cut off at the panel's edge. "
        "A number is equivalent if its whole interval lies in the shaded margin."
    )
    numbers = pd.concat(panels.values())
    if (numbers["inferred"] != "").any():
        caption += " A hollow marker is one that a setting was fitted to."
    if left_out := numbers["ratio"].isna().sum():
        caption += f" Left out as capped or not comparable: {left_out}."
    yield Plot(figure, caption, suffix, f"Our {what} over the published ones")


def _by_method(numbers: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By label, the numbers of each method that has some ratio."""
    groups = numbers.groupby("method_label", sort=False)
    return {str(label): column for label, column in groups if column["ratio"].notna().any()}


def _places(numbers: pd.DataFrame) -> tuple[str, "pd.Series[str]"]:
    """The axis's label, and each number's place on it: the options in which the published rows differ."""
    cases = numbers["options"]
    names = dict.fromkeys(name for case in cases for name in case)
    varying = [name for name in names if len({repr(case.get(name)) for case in cases}) > 1]
    if not varying:
        return "", numbers["case"]
    return ", ".join(varying), cases.map(
        lambda case: " ".join(selection.text_of(value) for name in varying for value in case.get(name, ()))
    )


def _draw(panel: Any, columns: dict[str, pd.DataFrame], looks: dict[str, dict[str, Any]], room: int) -> None:
    axis_label, places = _places(pd.concat(columns.values()))
    order = {place: i for i, place in enumerate(dict.fromkeys(places))}
    step, farthest = min(_STEP, 2 * _SPREAD / len(columns)), 1.0
    for i, (label, column) in enumerate(columns.items()):
        look, offset = looks[label], step * (i - (len(columns) - 1) / 2)
        x, ratio = places[column.index].map(order).to_numpy() + offset, column["ratio"].to_numpy()
        is_inferred = (column["inferred"] != "").to_numpy()
        panel.vlines(x, column["low"], column["high"], color=look["color"], linewidth=0.9)
        panel.plot(x, ratio, label=style.plain(label), **look)
        panel.plot(x[is_inferred], ratio[is_inferred], markerfacecolor="white", **look)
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
