"""The iterates of a problem in the plane."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.metrics import PATH_SERIES
from mini_eg.report import comparable
from mini_eg.report.drawing import names, style
from mini_eg.report.items import Plot
from mini_eg.report.runs import Runs, Sample, grouped
from mini_eg.report.tables import listed

MAX_PANELS = 4
# In half-widths of the panel: about three turns around its centre.
_LONG_PATH = 20
_RAN_OFF = ("diverged", "non_finite")


def paths(runs: Runs) -> Iterator[Plot]:
    """A panel for each case, with a curve for each method."""
    able = [sample for sample in runs.samples if PATH_SERIES[0] in sample.series()]
    if not able:
        return
    cases = grouped(able, lambda sample: sample.case)
    chosen = _chosen_cases(cases)
    candidates = [sample for sample in able if sample.case in chosen]
    shown = comparable.drawn(runs, candidates, "itr")
    if not shown:
        return
    panels, looks = grouped(shown, lambda sample: sample.case), style.styles_of(runs)
    figure, axes = style.panels(len(panels), 2, fit_a_page=True)
    sentences = [
        "The iterates of the first trial. A circle marks the start, a star the end of a run that converged, "
        "and a cross the end of one that did not."
    ]
    for panel, (case, samples) in zip(axes, panels.items(), strict=True):
        panel.set_title(style.plain(case))
        _draw(panel, samples, looks)
        if diverged := [names.of_method(sample) for sample in samples if _ran_off(sample)]:
            sentences.append(f"On {case}, {listed(diverged)} diverged.")
    if len(panels) < len(cases):
        sentences.append("The table has the other problems.")
    style.shared_legend(figure)
    yield Plot(figure, style.caption(*sentences, comparable.left_out(runs, shown, candidates)), "paths")


def _chosen_cases(cases: dict[str, list[Sample]]) -> list[str]:
    """Each problem gets a panel before any gets a second."""
    firsts: dict[str, str] = {}
    for case, samples in cases.items():
        firsts.setdefault(samples[0].problem, case)
    return sorted(cases, key=lambda case: case not in firsts.values())[:MAX_PANELS]


def _ran_off(sample: Sample) -> bool:
    return sample["status"][0] in _RAN_OFF


def _points(sample: Sample) -> Array:
    return np.nan_to_num([sample.series()[name] for name in PATH_SERIES]).T.clip(-1e150, 1e150)


def _window(samples: list[Sample]) -> tuple[Array, float]:
    """The centre and half-width of a square that holds a typical path, whatever the wildest ones do."""
    stayed = [sample for sample in samples if not _ran_off(sample)]
    if not stayed:
        start = _points(samples[0])[0]
        return start, 10 * (np.abs(start).max() or 1.0)
    centre = _points(min(stayed, key=comparable.standing))[-1]
    reaches = [np.abs(_points(sample) - centre).max() for sample in stayed]
    return centre, 1.2 * (float(np.median(reaches)) or 1.0)


def _draw(panel: Any, samples: list[Sample], looks: dict[str, Any]) -> None:
    (x, y), reach = _window(samples)
    panel.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), aspect="equal")
    panel.grid(visible=False)
    for sample in samples:
        points, look = _points(sample), looks[sample.label]
        # A path that winds many times would hide the others, so it is thin and lies beneath them.
        length = np.abs(np.diff(points.clip([x - reach, y - reach], [x + reach, y + reach]), axis=0)).sum()
        weight = {"linewidth": 0.5, "zorder": 1} if length > _LONG_PATH * reach else {}
        panel.plot(*points.T, label=style.plain(names.of_method(sample)), **look | weight | {"marker": ""})
        panel.scatter(*points[0], s=25, facecolors="white", edgecolors=style.BLACK, zorder=4)
        if sample["status"][0] == "converged":
            panel.scatter(*points[-1], s=40, marker="*", color=style.BLACK, zorder=4)
        elif not _ran_off(sample):
            panel.scatter(*points[-1], s=40, marker="X", color=look["color"], zorder=4)
