"""The iterates of a problem in the plane."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.metrics import PATH_SERIES
from mini_eg.report import prominence
from mini_eg.report.drawing import footnote, names, style
from mini_eg.report.items import Plot
from mini_eg.report.tables import some_of
from mini_eg.verdicts import ranking

MAX_PANELS = 4
# In half-widths of the panel: about three turns around its centre.
_LONG_PATH = 20
_DIVERGED = ("diverged", "non_finite")
_CAPTION = (
    "The iterates of the first trial. A circle marks the start, a star the end of a run that converged, "
    "and a cross the end of one that did not."
)


def paths(runs: Runs) -> Iterator[Plot]:
    """A panel for each case, with a curve for each method. Many cases fill several figures."""
    drawable = [sample for sample in runs.samples if PATH_SERIES[0] in sample.series()]
    cases = [*grouped(prominence.drawn(runs, drawable, "itr"), lambda sample: sample.case).values()]
    pages = [cases[first : first + MAX_PANELS] for first in range(0, len(cases), MAX_PANELS)]
    for number, panels in enumerate(pages, 1):
        figure, axes = style.panels(len(panels), 2, fit_a_page=True)
        for panel, samples in zip(axes, panels, strict=True):
            panel.set_title(style.plain(samples[0].case))
            _draw(panel, samples, style.styles_of(runs))
        style.shared_legend(figure)
        shown = [sample for samples in panels for sample in samples]
        notes = footnote.left_out(
            runs, shown, {*drawable} - {*shown}, f"this is figure {number} of {len(pages)}"
        )
        footnote.add(figure, [*notes, *_notes_on_runs(shown)])
        yield Plot(figure, _CAPTION, "paths" if number == 1 else f"paths_{number}")


def _notes_on_runs(samples: list[Sample]) -> Iterator[str]:
    if any(sample.trials > 1 for sample in samples):
        yield "Only the first trial is drawn."
    for case, diverged in grouped(filter(_has_diverged, samples), lambda sample: sample.case).items():
        yield f"On {case}, {some_of(map(names.of_method, diverged))} diverged."
    if cut := [names.of_method(s) for s in samples if not _has_diverged(s) and not _has_whole_path(s)]:
        yield f"The stored path of {some_of(cut)} ends before the run does."


def _has_whole_path(sample: Sample) -> bool:
    return len(_points(sample)) >= sample["itr"][0]


def _has_diverged(sample: Sample) -> bool:
    return sample["status"][0] in _DIVERGED


def _points(sample: Sample) -> Array:
    points = np.array([sample.series()[name] for name in PATH_SERIES]).T
    return points[~np.isnan(points).any(axis=1)].clip(-1e150, 1e150)


def _window(samples: list[Sample]) -> tuple[Array, float]:
    """The centre and half-width of a square that holds the median path. Longer paths may leave it."""
    stayed = [sample for sample in samples if not _has_diverged(sample)]
    if not stayed:
        start = _points(samples[0])[0]
        return start, 10 * (np.abs(start).max() or 1.0)
    centre = _points(min(stayed, key=ranking.standing))[-1]
    reaches = [np.abs(_points(sample) - centre).max() for sample in stayed]
    return centre, 1.2 * (float(np.median(reaches)) or 1.0)


def _draw(panel: Any, samples: list[Sample], styles: dict[str, Any]) -> None:
    (x, y), reach = _window(samples)
    panel.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), aspect="equal")
    panel.grid(visible=False)
    for sample in samples:
        points, look = _points(sample), styles[sample.label]
        # A path that winds many times would hide the others, so it is thin and lies beneath them.
        length = np.abs(np.diff(points.clip([x - reach, y - reach], [x + reach, y + reach]), axis=0)).sum()
        weight = {"linewidth": 0.5, "zorder": 1} if length > _LONG_PATH * reach else {}
        panel.plot(*points.T, label=style.plain(names.of_method(sample)), **look | weight | {"marker": ""})
        panel.scatter(*points[0], s=25, facecolors="white", edgecolors=style.BLACK, zorder=4)
        if _has_diverged(sample) or not _has_whole_path(sample):
            continue
        if sample["status"][0] == "converged":
            panel.scatter(*points[-1], s=40, marker="*", color=style.BLACK, zorder=4)
        else:
            panel.scatter(*points[-1], s=40, marker="x", color=look["color"], zorder=4, gid=style.UNSOLVED)
