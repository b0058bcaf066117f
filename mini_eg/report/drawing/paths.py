"""The iterates of a problem in the plane."""

from collections.abc import Iterator

from mini_eg.metrics import PATH_SERIES
from mini_eg.report import comparable
from mini_eg.report.drawing import style
from mini_eg.report.items import Plot
from mini_eg.report.runs import Runs, grouped

MAX_PANELS = 36


def paths(runs: Runs) -> Iterator[Plot]:
    """A row for each problem and a panel for each method, since paths that cycle would hide the others."""
    kept = [sample for sample in runs.samples if PATH_SERIES[0] in sample.series()]
    kept = comparable.drawn(runs, kept, "itr")
    labels = list(dict.fromkeys(sample.label for sample in kept))
    cases = list(grouped(kept, lambda sample: sample.case).items())[: MAX_PANELS // max(len(labels), 1)]
    if not cases:
        return
    looks = style.styles(kept)
    figure, axes = style.panels(len(cases) * len(labels), len(labels), height=1.7)
    figure.set_figwidth(max(style.PAGE_WIDTH, 1.6 * len(labels)))
    for row, (case, samples) in enumerate(cases):
        panels = dict(zip(labels, axes[row * len(labels) :], strict=False))
        panels[labels[0]].set_ylabel(style.plain(style.wrapped(case, 22)))
        for label, panel in panels.items():
            panel.set_title(style.plain(label) if row == 0 else "")
            panel.locator_params(nbins=3)
        for sample in samples:
            x, y = (sample.series()[name].clip(-1e150, 1e150) for name in PATH_SERIES)
            panel, colour = panels[sample.label], looks[sample.label]["color"]
            panel.plot(x, y, color=colour, linewidth=0.7)
            panel.plot(x[0], y[0], "o", color=style.BLACK, markerfacecolor="white")
            panel.plot(
                x[-1], y[-1], "*" if sample["status"][0] == "converged" else "X", color=style.BLACK, ms=7
            )
        for label in panels.keys() - {sample.label for sample in samples}:
            panels[label].set(xticks=[], yticks=[], frame_on=False)
            panels[label].text(0.5, 0.5, "not run", ha="center", transform=panels[label].transAxes)
    yield Plot(
        figure,
        "The iterates of the first trial. A circle marks the start, a star a run that converged, and a cross "
        "the end of one that did not.",
        "paths",
    )
