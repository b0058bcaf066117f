"""One figure for a sweep of an option over more cases than a figure has panels."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from mini_eg.checks import Array
from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import COSTS, Sample
from mini_eg.harness.plan.model import View
from mini_eg.report.drawing import names, scales, style


class Sweep(NamedTuple):
    """The samples of each of its `cases`, and the option's value in each sample."""

    cases: Sequence[list[Sample]]
    option_values: Mapping[Sample, Any]


def summed_up(sweep: Sweep, view: View, name: str, styles: dict[str, Any]) -> tuple[Figure, list[str]]:
    """The figure and the sentences of its footnote. `name` is the metric's, and `styles` the curves'."""
    is_cost = view.metric in COSTS
    results = {sample: each for case in sweep.cases for sample, each in _results(case, view.metric).items()}
    figure, (values_panel, solved_panel) = style.panels(2, 2, fit_a_page=True)
    for panel in (values_panel, solved_panel):
        places = scales.lay_out(panel, [sweep.option_values[sample] for sample in results], view.xscale)
        panel.set_xlabel(style.plain(names.of_option(view.against)))
    curves = {
        label: dict(sorted(grouped(curve, lambda sample: places[sweep.option_values[sample]]).items()))
        for label, curve in grouped(results, lambda sample: names.of_sweep(sample, view.against)).items()
    }
    spreads = {
        label: np.array([_spread([results[sample] for sample in point]) for point in points.values()])
        for label, points in curves.items()
    }
    finite = np.concatenate([spread[np.isfinite(spread)] for spread in spreads.values()])
    suits_log = scales.suits_a_log_scale([finite], sweep.cases[0][0].prefers_more(view.metric))
    limits = scales.range_of(finite, view.yscale == "log" if view.yscale else suits_log)
    values_panel.set(yscale="log" if limits.is_log else "linear", ylim=limits.ends)
    values_panel.set_ylabel(style.plain(f"{name}\nover the case's least" if is_cost else name))
    solved_panel.set(ylim=(-0.02, 1.05), ylabel="Share of runs solved")
    for label, points in curves.items():
        x, look = np.array([*points]), styles[label]
        median, low, high = spreads[label].T
        solved = np.array([1 - np.concatenate([s.unsolved for s in at]).mean() for at in points.values()])
        values_panel.plot(x, limits.clipped(median), label=style.plain(label), **look)
        values_panel.vlines(x, limits.clipped(low), limits.clipped(high), color=look["color"], linewidth=0.9)
        scales.mark_unsolved(values_panel, x[solved < 1], median[solved < 1], look)
        scales.mark_ends(values_panel, x, median, look["color"], style.UNSOLVED if is_cost else style.FAILED)
        is_outside = np.array([any(s.ended_outside(view.metric).any() for s in at) for at in points.values()])
        scales.mark_outside(values_panel, x[is_outside], median[is_outside], label, look["color"])
        solved_panel.plot(x, solved, label=style.plain(label), **look)
    scales.number(values_panel.yaxis)
    sentences = [
        f"The median and the quartiles over {len(sweep.cases)} cases.",
        f"{'An unsolved' if is_cost else 'A failed'} run counts as the worst.",
    ]
    if any(len(point) < len(sweep.cases) for points in curves.values() for point in points.values()):
        sentences.append("Some points have only some of the cases.")
    return figure, sentences


def _results(case: list[Sample], metric: str) -> dict[Sample, Array]:
    """Each run's value. A cost is divided by the least on its case, so that all cases weigh alike."""
    values = {sample: sample.ranked(metric) for sample in case}
    if metric not in COSTS:
        return values
    costs = np.concatenate([*values.values()])
    usable = costs[np.isfinite(costs) & (costs > 0)]
    least = usable.min() if usable.size else 1.0
    return {sample: np.maximum(own / least, 1.0) for sample, own in values.items()}


def _spread(results: list[Array]) -> list[float]:
    """The median and the quartiles. Nothing can be interpolated beside an infinite value."""
    values = np.concatenate(results)
    quartiles = np.quantile(values, [0.25, 0.75], method="linear" if np.isfinite(values).all() else "nearest")
    return [float(np.median(values)), *quartiles]
