"""Claims as a forest plot: each part's effect and interval, against what is claimed."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mini_eg.report.columns import blocks_of
from mini_eg.report.drawing import style
from mini_eg.report.items import Plot
from mini_eg.verdicts.claims.parts import Ratios
from mini_eg.verdicts.claims.wording import lead_text
from mini_eg.verdicts.words import Verdict

_COLOURS = {Verdict.HOLDS: "#006B4E", Verdict.HOLDS_IN_PART: "#9A6700", Verdict.DOES_NOT_HOLD: "#B34700"}
_UNDECIDED = "#555555"
_CLAIMED: dict[str, Any] = {"color": style.SKY, "alpha": 0.2, "linewidth": 0}
_ROW: dict[str, Any] = {"marker": "|", "color": "#999999", "markersize": 5, "linestyle": ""}
_PAPER: dict[str, Any] = {
    "marker": "D",
    "color": style.BLACK,
    "fillstyle": "none",
    "markeredgewidth": 0.7,
    "linestyle": "",
}
# Wider limits than these would squeeze the ratios near 1, on which verdicts turn.
_WIDEST = 0.1, 100.0
_TICKS = 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100
# In inches: a line's height, the room below the lines, and the figure's width.
_LINE, _FOOT, _WIDTH = 0.17, 0.8, 9.5
# As shares of the width: where the panel, the effects and the verdicts begin.
_PANEL, _EFFECTS, _VERDICTS = 0.4, 0.7, 0.835
# In characters: the room for a claim's words, and for a part's name.
_HEADING, _NAME = 135, 60
# In lines.
_GAP = 0.4


def plot(claims: pd.DataFrame, subject: str, suffix: str) -> Iterator[Plot]:
    """From rows of the frame `claims`. `subject` opens the caption, as in "The claims"."""
    groups = [
        (_heading(rows[0]), rows) for rows in blocks_of(claims.dropna(subset="ratios"), "experiment", "id")
    ]
    if not groups:
        return
    parts = [row.ratios for _, rows in groups for row in rows]
    lines = sum(_GAP + len(heading) for heading, _ in groups) + sum(len(_name(part)) for part in parts)
    figure = Figure(figsize=(_WIDTH, height := lines * _LINE + _FOOT))
    panel = figure.add_axes((_PANEL, _FOOT / height, _EFFECTS - _PANEL - 0.015, 1 - _FOOT / height))
    limits = _limits(parts)
    ticks = [tick for tick in _TICKS if limits[0] <= tick <= limits[1]]
    panel.set(xscale="log", xlim=limits, ylim=(lines - _GAP, -_GAP), yticks=[])
    panel.set_xlabel("Ratio, on a log scale")
    panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.minorticks_off()
    panel.spines["left"].set_visible(False)
    y = -1.0
    for heading, rows in groups:
        y += _GAP
        for line in heading:
            y += 1
            _write(panel, 0.005, y, line, weight="bold", bbox={"color": "white", "pad": 1})
        for row in rows:
            _draw(panel, y + 1, row, limits)
            for line in _name(row.ratios):
                y += 1
                _write(panel, 0.02, y, line)
    keys = _keys(parts)
    figure.legend(keys.values(), keys, loc="lower center", ncols=len(keys))
    caption = f"{subject} that are about a ratio."
    if any(part.is_about_time and not math.isnan(part.effect.published.value) for part in parts):
        caption += " Where ours is in work, the paper's own is in time."
    yield Plot(figure, f"{caption} An arrow marks a ratio beyond the axis.", suffix, subject)


def _heading(row: Any) -> list[str]:
    return textwrap.wrap(": ".join(filter(None, [row.where, row.says])), _HEADING)


def _name(part: Ratios) -> list[str]:
    return textwrap.wrap(part.name, _NAME) or [""]


def _limits(parts: Sequence[Ratios]) -> tuple[float, float]:
    shown = [1.0]
    for part in parts:
        shown += [part.lowest, part.effect.published.value, *part.effect.ratio.interval()]
        shown += [lead.ratio.value for lead in part.leads]
    low, high = min(np.nanmin(shown) / 1.3, 0.45), max(np.nanmax(shown) * 1.3, 2.2)
    return max(low, _WIDEST[0]), min(high, _WIDEST[1])


def _keys(parts: Sequence[Ratios]) -> dict[str, Any]:
    keys: dict[str, Any] = {"Ours, with its 90% interval": Line2D([], [], marker="o", color=_UNDECIDED)}
    if any(len(part.leads) > 1 for part in parts):
        keys["A single row"] = Line2D([], [], **_ROW)
    if not all(math.isnan(part.effect.published.value) for part in parts):
        in_time = " (in time, beside work)" if any(part.is_about_time for part in parts) else ""
        keys[f"The paper's own{in_time}"] = Line2D([], [], **_PAPER)
    return keys | {"What is claimed": Patch(**_CLAIMED)}


def _write(panel: Any, x: float, y: float, text: str, **look: Any) -> None:
    """`x` is a share of the figure's width."""
    box = panel.get_position()
    across = panel.get_yaxis_transform()
    panel.text((x - box.x0) / box.width, y, style.plain(text), transform=across, va="center", size=8, **look)


def _draw(panel: Any, y: float, row: Any, limits: tuple[float, float]) -> None:
    part, colour = row.ratios, _COLOURS.get(row.part_verdict, _UNDECIDED)
    panel.fill_between(np.clip([part.lowest, part.highest], *limits), y - 0.5, y + 0.5, **_CLAIMED)
    if len(part.leads) > 1:
        panel.plot([lead.ratio.value for lead in part.leads], [y] * len(part.leads), **_ROW)
    if not math.isnan(part.effect.published.value):
        panel.plot(part.effect.published.value, y, zorder=3, **_PAPER)
    marker = "<" if row.effect < limits[0] else ">" if row.effect > limits[1] else "o"
    panel.plot([row.low, row.high], [y, y], color=colour, linewidth=1.6)
    panel.plot(np.clip(row.effect, *limits), y, marker, color=colour, markersize=4, clip_on=False)
    _write(panel, _EFFECTS, y, lead_text(part.effect))
    _write(panel, _VERDICTS, y, row.part_verdict, color=colour)
