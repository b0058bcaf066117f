"""A paper's claims as a forest plot: each part's effect and interval, against what is claimed."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mini_eg.report.drawing import style
from mini_eg.report.items import Claim, Plot, Verdict
from mini_eg.report.statistics.parts import Part, Ratios, size

_COLOURS = {
    Verdict.HOLDS: "#006B4E",
    Verdict.ON_AVERAGE: "#006B4E",
    Verdict.PARTLY: "#9A6700",
    Verdict.FAILS: "#B34700",
    Verdict.CONTRADICTED: "#B34700",
}
_UNDECIDED = "#555555"
_LIMITS = 0.4, 60
_CLAIMED = {"color": style.SKY, "alpha": 0.2, "linewidth": 0}
_ROW = {"marker": "|", "color": "#999999", "markersize": 5, "linestyle": ""}
_PAPER = {"marker": "D", "color": style.BLACK, "fillstyle": "none", "markeredgewidth": 0.7, "linestyle": ""}
# In inches: a line's height, the room below the lines, and the figure's width.
_LINE, _FOOT, _WIDTH = 0.17, 0.8, 9.5
# As shares of the width: where the panel, the effects and the verdicts begin.
_PANEL, _EFFECTS, _VERDICTS = 0.365, 0.665, 0.83


def plot(paper: str, suffix: str, judged: list[tuple[Claim, Part]]) -> Iterator[Plot]:
    ratios = [(claim, part) for claim, part in judged if isinstance(part, Ratios)]
    if not ratios:
        return
    groups = [[*group] for _, group in groupby(ratios, lambda pair: pair[0].statement)]
    lines = len(ratios) + 1.4 * len(groups)
    figure = Figure(figsize=(_WIDTH, height := lines * _LINE + _FOOT))
    panel = figure.add_axes((_PANEL, _FOOT / height, _EFFECTS - _PANEL - 0.015, 1 - _FOOT / height))
    panel.set(xscale="log", xlim=_LIMITS, ylim=(lines - 0.4, -0.4), yticks=[])
    panel.set_xlabel("Ratio, on a log scale")
    panel.set_xticks(ticks := [0.5, 1, 2, 5, 10, 20, 50], [f"{tick:g}" for tick in ticks])
    panel.minorticks_off()
    panel.spines["left"].set_visible(False)
    y = -1.0
    for group in groups:
        y += 1.4
        heading = f"{group[0][0].where}: {group[0][0].statement}"
        _write(panel, 0.005, y, heading, weight="bold", bbox={"color": "white", "pad": 1})
        for claim, part in group:
            _draw(panel, y := y + 1, claim, part)
    keys = {
        "Ours, with its 90% interval": Line2D([], [], marker="o", color=_UNDECIDED),
        "A single row": Line2D([], [], **_ROW),  # type: ignore[arg-type]
        "The paper's own table": Line2D([], [], **_PAPER),  # type: ignore[arg-type]
        "What is claimed": Patch(**_CLAIMED),  # type: ignore[arg-type]
    }
    figure.legend(keys.values(), keys, loc="lower center", ncols=len(keys))
    yield Plot(
        figure,
        f"The claims of the {paper} paper that are about a ratio. Where ours is in work, the paper's own is "
        "in time. An arrow marks a ratio beyond the axis.",
        suffix,
    )


def _write(panel: Any, x: float, y: float, text: str, **look: Any) -> None:
    """`x` is a share of the figure's width."""
    box = panel.get_position()
    across = panel.get_yaxis_transform()
    panel.text((x - box.x0) / box.width, y, style.plain(text), transform=across, va="center", size=8, **look)


def _draw(panel: Any, y: float, claim: Claim, part: Ratios) -> None:
    colour = _COLOURS.get(claim.verdict, _UNDECIDED)
    claimed = np.clip([part.lowest, part.highest], *_LIMITS)
    panel.fill_between(claimed, y - 0.5, y + 0.5, **_CLAIMED)
    if len(part.leads) > 1:
        panel.plot([lead.ratio.value for lead in part.leads], [y] * len(part.leads), **_ROW)
    if not math.isnan(part.effect.published):
        panel.plot(part.effect.published, y, zorder=3, **_PAPER)
    marker = "<" if claim.effect < _LIMITS[0] else ">" if claim.effect > _LIMITS[1] else "o"
    panel.plot([claim.low, claim.high], [y, y], color=colour, linewidth=1.6)
    panel.plot(np.clip(claim.effect, *_LIMITS), y, marker, color=colour, markersize=4, clip_on=False)
    _write(panel, 0.02, y, part.name)
    _write(panel, _EFFECTS, y, size(part.effect))
    _write(panel, _VERDICTS, y, claim.verdict, color=colour)
