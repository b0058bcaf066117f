"""Our iteration counts against the papers', in one figure."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import NullFormatter

from mini_eg.report.drawing import style
from mini_eg.report.items import Comparison, Plot, Verdict
from mini_eg.report.statistics.equivalence import MARGIN

_LOOKS = {
    Verdict.INCONCLUSIVE: (style.ORANGE, "s"),
    Verdict.EQUIVALENT: (style.GREEN, "o"),
    Verdict.DIFFERS: (style.WINE, "X"),
}


def plot(counts: list[Comparison]) -> Iterator[Plot]:
    cells = [cell for cell in counts if not math.isnan(cell.ratio)]
    if not cells:
        return
    figure, (parity, ratios) = style.panels(2, height=3.9)
    figure.set_figwidth(9)
    means = [mean for cell in cells for mean in (cell.published, cell.measured)]
    ends = np.array([min(means) / 1.5, max(means) * 1.5])
    for panel, line in ((parity, ends), (ratios, np.ones(2))):
        panel.fill_between(ends, line / MARGIN, line * MARGIN, color=style.SKY, alpha=0.25, linewidth=0)
        panel.plot(ends, line, color=style.GREY, linewidth=0.7)
        panel.set(xscale="log", yscale="log", xlim=ends, xlabel="The paper's iterations")
    for verdict, (colour, marker) in _LOOKS.items():
        for is_inferred in (False, True):
            group = [c for c in cells if c.verdict == verdict and bool(c.inferred) == is_inferred]
            if not group:
                continue
            x, ratio, low, high = np.array([(c.published, c.ratio, c.low, c.high) for c in group]).T
            label = f"{verdict}{', inferred from' * is_inferred} ({len(group)})"
            face = "white" if is_inferred else colour
            for panel, scale in ((parity, x), (ratios, 1)):
                panel.vlines(x, low * scale, high * scale, color=colour, linewidth=0.6, alpha=0.6)
                panel.plot(
                    x, ratio * scale, marker, color=colour, markerfacecolor=face, markersize=3.5, label=label
                )
    parity.set(ylabel="Our iterations", ylim=ends)
    ratios.set(ylabel="Ours / the paper's")
    ratios.set_yticks(ticks := [0.25, 0.5, 1 / MARGIN, 1, MARGIN, 2, 4], [f"{tick:g}" for tick in ticks])
    ratios.yaxis.set_minor_formatter(NullFormatter())
    style.shared_legend(figure)
    yield Plot(
        figure,
        "Mean iteration counts, ours against the papers', with 90% intervals; on the right, the same as "
        "ratios. A cell is equivalent if its whole interval lies in the shaded margin. Hollow markers "
        f"are the cells that we inferred a setting from. {len(counts) - len(cells)} cells that are capped "
        "or not comparable are left out.",
        "parity",
    )
