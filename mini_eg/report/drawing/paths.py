"""The iterates of a problem in the plane."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mini_eg.checks import Array
from mini_eg.metrics import PATH_SERIES
from mini_eg.report import comparable
from mini_eg.report.drawing import names, style
from mini_eg.report.items import Plot
from mini_eg.report.runs import Runs, Sample, grouped

MAX_PROBLEMS = 6
# In inches.
PANEL_SIDE = 0.95
_RAN_OFF = ("diverged", "non_finite")


def paths(runs: Runs) -> Iterator[Plot]:
    """A column for each problem and a row for each method, since paths that cycle would hide the others."""
    kept = [sample for sample in runs.samples if PATH_SERIES[0] in sample.series()]
    if not (kept := comparable.drawn(runs, kept, "itr")):
        return
    looks, cases = style.styles_of(runs), grouped(kept, lambda sample: sample.case)
    labels, shown = list(dict.fromkeys(sample.label for sample in kept)), list(cases.items())[:MAX_PROBLEMS]
    size = PANEL_SIDE * len(shown) + 0.6, PANEL_SIDE * len(labels) + 0.6
    figure = Figure(figsize=size, layout="constrained")
    grid = figure.subplots(len(labels), len(shown), squeeze=False)
    for column, (case, samples) in zip(grid.T, shown, strict=True):
        centre, reach = _window(samples)
        for panel in column:
            xlim, ylim = centre[:, None] + [-reach, reach]
            panel.set(xlim=xlim, ylim=ylim, xticks=[], yticks=[], aspect="equal")
            panel.spines[:].set(visible=True, color="#cccccc")
        # A title would be wrapped again, to leave room for ticks that these panels do not have.
        column[0].xaxis.set_label_position("top")
        column[0].set_xlabel(f"{style.plain(style.wrapped(case, 15))}\n(width {2 * reach:.2g})", fontsize=8)
        for sample in samples:
            _draw(column[labels.index(sample.label)], sample, looks[sample.label]["color"])
    for panel, label in zip(grid[:, 0], dict.fromkeys(map(names.of_method, kept)), strict=True):
        panel.set_ylabel(style.plain(style.wrapped(label, 12)), fontsize=8)
    caption = (
        "The iterates of the first trial. A circle marks the start, a star a run that converged, and a cross "
        "the end of one that did not. The panels of a column show the same square, centred on the end of the "
        "best run."
    )
    if len(shown) < len(cases):
        caption += f" Only the first {MAX_PROBLEMS} problems are drawn."
    yield Plot(figure, caption, "paths")


def _points(sample: Sample) -> Array:
    return np.nan_to_num([sample.series()[name] for name in PATH_SERIES]).T.clip(-1e150, 1e150)


def _window(samples: list[Sample]) -> tuple[Array, float]:
    """The centre and half-width of a square that holds a typical path, whatever the wildest ones do."""
    if not (stayed := [sample for sample in samples if sample["status"][0] not in _RAN_OFF]):
        return (start := _points(samples[0])[0]), 10 * (np.abs(start).max() or 1.0)
    centre = _points(min(stayed, key=comparable.standing))[-1]
    return centre, 1.2 * (float(np.median([np.abs(_points(s) - centre).max() for s in stayed])) or 1.0)


def _draw(panel: Any, sample: Sample, colour: str) -> None:
    points, status = _points(sample), sample["status"][0]
    panel.plot(*points.T, color=colour, linewidth=0.7)
    panel.plot(*points[0], "o", color=style.BLACK, markerfacecolor="white")
    if status in _RAN_OFF:
        panel.text(0.5, 0.05, "diverged", ha="center", fontsize=8, transform=panel.transAxes)
    else:
        panel.plot(*points[-1], "*" if status == "converged" else "X", color=style.BLACK, markersize=6)
