"""A metric against work: the median over the trials, in the band of their quartiles."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mini_eg.checks import Array
from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness.cell import OUTSIDE, ROUNDING_DISTANCE
from mini_eg.harness.plan.model import View
from mini_eg.metrics import BUILT_IN
from mini_eg.report import prominence
from mini_eg.report.drawing import footnote, names, scales, style, ties
from mini_eg.report.drawing.scales import WORST, ZERO
from mini_eg.report.items import Plot

AXES = {"nit": "Iterations", "nfev": "Evaluations (NF)", "cpu_time": "CPU seconds"}
_AXES_IN_WORDS = {"nit": "iterations", "nfev": "evaluations", "cpu_time": "CPU time"}
_COST_OF_AXIS = {"nit": "itr", "nfev": "nf", "cpu_time": "tcpu"}
MAX_PANELS = 16
GRID_POINTS = 200
_MOST_STRUCK_OUT = 10

Panel = TypeVar("Panel")


class Trace(NamedTuple):
    """One run's curve. A failed run's ends on the worst value.

    `outside` has the x of each point at which the iterate lies outside the set.
    """

    x: Array
    y: Array
    has_failed: bool
    is_unsolved: bool
    outside: Sequence[float] = ()


def first_panels(panels: Iterable[tuple[str, Panel]], view: View) -> dict[str, Panel]:
    """At most MAX_PANELS, keyed by title. An author who names cases, or asks for all, gets every panel."""
    return dict([*panels][: None if view.cases else MAX_PANELS])


def convergence_of(runs: Runs, view: View) -> Iterator[Plot]:
    """The figure that `view` asks for, with the user's methods and their best rivals."""
    metric, axis = view.metric, view.against
    cost = _COST_OF_AXIS[axis]
    drawable = _traced(comparable.on(cost, runs.samples), metric, axis)
    cases = grouped(drawable, lambda sample: sample.case)
    if any(sample.is_users for sample in drawable):
        # A user's method meets its best rivals in each panel.
        chosen = {case: prominence.drawn(runs, samples, cost) for case, samples in cases.items()}
    else:
        chosen = grouped(prominence.drawn(runs, drawable, cost), lambda sample: sample.case)
    notes = []
    if axis == "nfev":
        notes.append(comparable.not_drawn_by_nf(runs.samples))
    elif axis == "cpu_time" and comparable.clock(runs) == "total":
        notes.append("Unlike the table's times, these leave out construction and constants such as L.")
    suffix = axis if metric == "residual" else f"{metric}_{axis}"
    panels = first_panels(chosen.items(), view)
    shown = {sample for samples in panels.values() for sample in samples}
    for plot in _plot(panels, view, 2 if len(cases) <= 6 else 3, runs):
        footnote.add(plot.figure, footnote.left_out(runs, shown, {*drawable} - shown))
        yield Plot(plot.figure, style.caption(plot.caption, *notes), suffix)


def convergence(
    cases: dict[str, list[Sample]],
    axis: str,
    suffix: str = "",
    columns: int = 3,
    logarithmic: bool = True,
) -> Iterator[Plot]:
    """The residual, in a panel for each case. Yields nothing if no trace can be compared on this axis."""
    everything = [sample for samples in cases.values() for sample in samples]
    drawable = _traced(comparable.on(_COST_OF_AXIS[axis], everything), "residual", axis)
    kept = {
        case: found for case, samples in cases.items() if (found := [s for s in samples if s in drawable])
    }
    note = comparable.not_drawn_by_nf(everything) if axis == "nfev" else ""
    view = View("residual", axis, "log" if logarithmic else "linear")
    missing = [
        s.label if s.case in kept else s.case
        for s in everything
        if s not in drawable and comparable.has_run(s)
    ]
    for plot in _plot(kept, view, columns, runs=None):
        footnote.add(plot.figure, [footnote.without_values(missing)])
        yield Plot(plot.figure, style.caption(plot.caption, note), suffix)


def _plot(cases: dict[str, list[Sample]], view: View, columns: int, runs: Runs | None) -> Iterator[Plot]:
    """Given `runs`, the figure has that experiment's colours and the width of a paper's text."""
    if not cases:
        return
    name = names.of_metric(view.metric, runs)
    samples = [sample for rivals in cases.values() for sample in rivals]
    styles = style.styles_of(runs) if runs else style.styles(samples)
    figure, axes = style.panels(len(cases), columns if len(cases) <= 12 else 4, fit_a_page=runs is not None)
    traces = {case: _traces_of_case(rivals, view) for case, rivals in cases.items()}
    prefers_more = samples[0].prefers_more(view.metric)
    values = [_values_before_failures(of_case) for of_case in traces.values() if of_case]
    suits_log = scales.suits_a_log_scale(values, prefers_more)
    view = view._replace(yscale=view.yscale or ("log" if suits_log else "linear"))
    for panel, (case, of_case) in zip(axes, traces.items(), strict=True):
        panel.set(title=style.plain(case), xlabel=AXES[view.against], ylabel=style.plain(name))
        _draw(panel, of_case, styles, view)
    sentences = [
        f"{name} against {_AXES_IN_WORDS[view.against]}.",
        *_how_to_read(samples, view),
        *ties.show(axes),
    ]
    style.shared_legend(figure)
    footnote.add(figure, [footnote.outside(figure)])
    yield Plot(figure, " ".join(sentences))


def _how_to_read(samples: list[Sample], view: View) -> Iterator[str]:
    if any(sample.trials > 1 for sample in samples):
        yield (
            "A line is the median over the trials, and its band runs between their quartiles. A run that has "
            "ended keeps its last value. A marker shows where half of them have converged, or else where the "
            "last has ended."
        )
    else:
        yield "A marker shows where each run ended."
    if any(sample.failed(view.metric).any() for sample in samples):
        yield scales.FAILURES


def _traced(samples: list[Sample], metric: str, axis: str) -> list[Sample]:
    """The samples that traced the metric, and their rivals whose runs all failed before tracing it."""
    traced = [s for s in samples if any({axis, metric} <= s.series(i).keys() for i in range(s.trials))]
    cases = {sample.case for sample in traced}
    return [s for s in samples if s in traced or (s.case in cases and s.failed(metric).all())]


def _values_before_failures(traces: dict[Sample, list[Trace]]) -> Array:
    """The finite values of the traces. A failed run gives only its start, lest it flatten the others."""
    return _finite([t.y[:1] if t.has_failed else t.y for trials in traces.values() for t in trials])


def _draw(panel: Any, traces: dict[Sample, list[Trace]], styles: dict[str, Any], view: View) -> None:
    if not traces:
        return
    is_log_x = view.xscale != "linear"
    values, floor = _values_and_floor(traces, view)
    bands = {sample: _quartile_band(trials, is_log_x, floor) for sample, trials in traces.items()}
    limits = _limits(traces, [curve for _, *curves in bands.values() for curve in curves], values, view)
    panel.set(xscale="log" if is_log_x else "linear", yscale=view.yscale, ylim=limits.ends)
    for sample, (x, low, median, high) in bands.items():
        look, label = styles[sample.label], style.plain(names.of_method(sample))
        has_unsolved = sample.unsolved.any()
        marked = [] if has_unsolved else [len(x) - 1]
        panel.plot(x, limits.clipped(median), label=label, markevery=marked, **look)
        if len(traces[sample]) > 1:
            shade = {"color": look["color"], "alpha": 0.18, "linewidth": 0}
            panel.fill_between(x, limits.clipped(low), limits.clipped(high), **shade)
        if has_unsolved:
            scales.mark_unsolved(panel, x[-1:], median[-1:], look)
        struck_out = _points_outside(x, traces[sample])
        scales.mark_outside(panel, x[struck_out], median[struck_out], names.of_method(sample), look["color"])
        has_failed = scales.is_failure(median)
        scales.mark_ends(panel, x[has_failed][:1] if has_failed[-1] else x[-1:], median[-1:], look["color"])
    scales.number(panel.xaxis)
    scales.number(panel.yaxis)


def _points_outside(x: Array, traces: list[Trace]) -> Any:
    """The indices of a few points of the curve, at which some run is outside the set."""
    outside = [place for trace in traces for place in trace.outside]
    found = np.unique(np.searchsorted(x, outside).clip(max=x.size - 1))
    return found[np.linspace(0, found.size - 1, min(found.size, _MOST_STRUCK_OUT)).round().astype(int)]


def _values_and_floor(traces: dict[Sample, list[Trace]], view: View) -> tuple[Array, float | None]:
    """The values that the y axis can show and, on a log scale, the floor to which a zero is raised."""
    values = _values_before_failures(traces)
    if view.yscale != "log":
        return values, None
    positive = values[values > 0]
    lowest = positive.min(initial=1)
    first = next(iter(traces))
    if view.metric == "residual" == first.stop and (tol := first.config["tol"]):
        # Far below the tolerance, a residual says nothing more, so the axis ends there.
        positive, lowest = np.maximum(values, tol / 100), min(lowest, tol / 100)
    # A zero is drawn well below the foot of the panel.
    return positive, max(lowest / 1e8, ZERO)


def _limits(
    traces: dict[Sample, list[Trace]], curves: list[Array], values: Array, view: View
) -> scales.Range:
    """The y range around the curves, but no wider than the `values` that the axis can show."""
    drawn = _finite(curves)
    if values.size:
        drawn = drawn.clip(values.min(), values.max())
    starts = _finite([trace.y[:1] for trials in traces.values() for trace in trials])
    is_rising = next(iter(traces)).prefers_more(view.metric)
    return scales.range_of(drawn, view.yscale == "log", np.inf if is_rising else starts.max(initial=0))


def _finite(curves: list[Array]) -> Array:
    values = np.concatenate(curves)
    return values[~scales.is_failure(values) & ~np.isnan(values)]


def _traces_of_case(samples: list[Sample], view: View) -> dict[Sample, list[Trace]]:
    """Each sample's traces. A run that left no point is placed where the earliest trace begins."""
    found = {sample: trials for sample in samples if (trials := _traces(sample, view))}
    first = min((trace.x[0] for trials in found.values() for trace in trials if trace.x.size), default=1.0)
    return {
        sample: [trace if trace.x.size else trace._replace(x=np.array([first])) for trace in trials]
        for sample, trials in found.items()
    }


def _traces(sample: Sample, view: View) -> list[Trace]:
    worst = -WORST if sample.prefers_more(view.metric) else WORST
    found, ended_outside = [], sample.ended_outside(view.metric)
    for trial, (has_failed, is_unsolved) in enumerate(
        zip(sample.failed(view.metric), sample.unsolved, strict=True)
    ):
        series = sample.series(trial)
        if {view.metric, view.against} <= series.keys():
            x, y = series[view.against], series[view.metric]
        else:
            x = y = np.empty(0)
        # A run that has ended keeps its last point for ever.
        outside = [np.inf] if ended_outside[trial] else []
        if OUTSIDE in series and view.metric in sample.metrics and view.metric not in BUILT_IN:
            is_outside = (series[OUTSIDE][: x.size] > ROUNDING_DISTANCE) & (
                (x > 0) | (view.xscale == "linear")
            )
            outside += x[is_outside].tolist()
        x, y = x[np.isfinite(y)], y[np.isfinite(y)].clip(-WORST, WORST)
        kept = (x > 0) | (view.xscale == "linear")
        if has_failed:
            # It jumps to the worst value just after its last point.
            found.append(Trace(np.r_[x[kept], x[kept][-1:] * (1 + 1e-9)], np.r_[y[kept], worst], True, True))
        elif kept.any():
            found.append(Trace(x[kept], y[kept], False, is_unsolved, outside))
        elif y.size:
            # It ended at zero, which a logarithmic axis lacks.
            found.append(Trace(x[kept], y[-1:], False, is_unsolved, outside))
    return found


def _quartile_band(traces: list[Trace], is_log_x: bool, floor: float | None) -> tuple[Array, ...]:
    """The abscissae, and there the lower quartile, the median and the upper quartile of the traces.

    With a `floor`, the values are for a logarithmic axis.
    """
    heights = [trace.y if floor is None else np.maximum(trace.y, floor) for trace in traces]
    if len(traces) == 1:
        return traces[0].x, heights[0], heights[0], heights[0]
    last = max(trace.x[-1] for trace in traces)
    ends = [last if trace.is_unsolved else trace.x[-1] for trace in traces]
    start = max(trace.x[0] for trace in traces)
    end = max(start, float(np.quantile(ends, 0.5, method="higher")))
    grid = (np.geomspace if is_log_x else np.linspace)(start, end, GRID_POINTS)
    # Between two stored points, a trace is the straight line that its axis would show.
    to_axis, from_axis = (np.array, np.array) if floor is None else (np.log, np.exp)
    values = from_axis([np.interp(grid, t.x, to_axis(y)) for t, y in zip(traces, heights, strict=True)])
    return grid, *np.quantile(values, [0.25, 0.5, 0.75], axis=0)
