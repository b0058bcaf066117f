"""A metric against work: the median over the trials, in the band of their quartiles."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.report import comparable
from mini_eg.report.drawing import style
from mini_eg.report.items import Plot
from mini_eg.report.runs import Runs, Sample, grouped

AXES = {"nit": "Iterations", "nfev": "Evaluations (NF)", "cpu_time": "CPU seconds"}
_WORDS = {"nit": "iterations", "nfev": "evaluations", "cpu_time": "CPU time"}
_COLUMNS = {"nit": "itr", "nfev": "nf", "cpu_time": "tcpu"}
_NAMES = {
    "residual": "Residual",
    "gap": "Gap",
    "mean_gap": "Gap at the mean",
    "distance": "Distance to solution",
}
MAX_PANELS = 16
GRID_POINTS = 200
# What stands for zero on a logarithmic axis.
ZERO = 1e-200


def convergence_of(runs: Runs, metric: str, axis: str) -> Iterator[Plot]:
    """Of the user's methods and their rivals."""
    able = _traced(comparable.on(_COLUMNS[axis], runs.samples), metric, axis)
    cases = grouped(able, lambda sample: sample.case)
    chosen = {case: comparable.drawn(runs, samples, _COLUMNS[axis]) for case, samples in cases.items()}
    suffix = axis if metric == "residual" else f"{metric}_{axis}"
    note = comparable.left_out(runs, (s for samples in chosen.values() for s in samples), able)
    if axis == "nfev":
        note += _beyond_nf(runs.samples)
    for plot in convergence(chosen, axis, suffix, 2 if len(cases) <= 6 else 3, metric=metric, report=runs):
        yield replace(plot, caption=plot.caption + note)


def convergence(
    cases: dict[str, list[Sample]],
    axis: str,
    suffix: str = "",
    columns: int = 3,
    logarithmic: bool = True,
    metric: str = "residual",
    report: Runs | None = None,
) -> Iterator[Plot]:
    """A panel for each case. Yields nothing if no trace can be compared on this axis.

    As part of a general `report`, it has that report's colours, and the width of a paper's text.
    """
    everything = [sample for samples in cases.values() for sample in samples]
    traced = grouped(_traced(comparable.on(_COLUMNS[axis], everything), metric, axis), id)
    able = {
        case: kept for case, samples in cases.items() if (kept := [s for s in samples if id(s) in traced])
    }
    if not able:
        return
    shown = dict(list(able.items())[:MAX_PANELS])
    samples = [sample for own in shown.values() for sample in own]
    looks, name = (
        style.styles_within(report.samples if report else samples, samples),
        _NAMES.get(metric, metric),
    )
    figure, axes = style.panels(len(shown), columns if len(shown) <= 12 else 4, fit_a_page=report is not None)
    for panel, (case, own) in zip(axes, shown.items(), strict=True):
        panel.set(title=style.plain(case), xlabel=AXES[axis], ylabel=style.plain(name))
        _draw(panel, own, looks, metric, axis, logarithmic)
    style.shared_legend(figure)
    caption = f"{name} against {_WORDS[axis]}."
    if any(sample.trials > 1 for sample in samples):
        caption += (
            " A line is the median over the trials, and its band runs between their quartiles. A run that has"
            " ended keeps its last value, and a marker shows where half of them have ended."
        )
    else:
        caption += " A marker shows where each run ended."
    if any(min(line.get_ydata()) < 2 * ZERO < panel.get_ylim()[0] for panel in axes for line in panel.lines):
        caption += " A curve that leaves by the foot of its panel has reached zero."
    if len(shown) < len(able):
        caption += f" Only the first {MAX_PANELS} problems are drawn."
    yield Plot(figure, caption + (_beyond_nf(everything) if axis == "nfev" else ""), suffix)


def _traced(samples: list[Sample], metric: str, axis: str) -> list[Sample]:
    return [s for s in samples if any({axis, metric} <= s.series(i).keys() for i in range(s.trials))]


def _beyond_nf(samples: list[Sample]) -> str:
    names = ", ".join(comparable.beyond_nf(samples))
    return (
        f" Not drawn, because NF leaves out their Newton solves or library calls: {names}." if names else ""
    )


def _draw(
    panel: Any, samples: list[Sample], looks: dict[str, Any], metric: str, axis: str, logarithmic: bool
) -> None:
    traces = {sample: _traces(sample, metric, axis, logarithmic) for sample in samples}
    values = np.concatenate([[], *(y for own in traces.values() for _, y in own)])
    # Rounding can take a gap just below zero, but a metric with a real sign needs a linear axis.
    is_signed = not (values > 0).any() or values.min() < -1e-9 * values.max()
    is_signed = is_signed and metric != "residual"
    floor = -np.inf if is_signed else max(samples[0].config["tol"] / 100 * (metric == "residual"), ZERO)
    for sample, own in traces.items():
        if own:
            x, low, median, high = band([(x, np.maximum(y, floor)) for x, y in own], logarithmic, is_signed)
            look = looks[sample.label]
            panel.plot(x, median, label=style.plain(sample.label), markevery=[len(x) - 1], **look)
            if len(own) > 1:
                panel.fill_between(x, low, high, color=look["color"], alpha=0.18, linewidth=0)
    if not panel.lines:
        return
    panel.set(xscale="log" if logarithmic else "linear", yscale="linear" if is_signed else "log")
    curves = [line.get_ydata() for line in panel.lines]
    if not is_signed and (shown := values[values > 0].clip(floor)).size:
        # A run that diverges would flatten all the others, and one that reaches zero leaves by the foot.
        ceiling = 1e3 * max(curve[0] for curve in curves)
        if panel.get_ylim()[1] > ceiling or (floor == ZERO and (values <= 0).any()):
            panel.set_ylim(shown.min() / 5, max(min(2 * shown.max(), ceiling), shown.min()))
    # Over many decades they say nothing, and they take most of the time to draw.
    if not (logarithmic and np.ptp(np.log10(panel.get_xlim())) < 1):
        panel.minorticks_off()


def _traces(sample: Sample, metric: str, axis: str, logarithmic: bool) -> list[tuple[Array, Array]]:
    found = []
    for series in map(sample.series, range(sample.trials)):
        if axis in series and metric in series:
            kept = np.isfinite(series[metric]) & ((series[axis] > 0) | (not logarithmic))
            if kept.any():
                # Matplotlib's ticks overflow on the largest numbers.
                found.append((series[axis][kept], np.clip(series[metric][kept], -1e150, 1e150)))
    return found


def band(traces: list[tuple[Array, Array]], logarithmic: bool, is_signed: bool) -> tuple[Array, ...]:
    """The abscissae, and there the lower quartile, the median and the upper quartile of the traces."""
    if len(traces) == 1:
        x, y = traces[0]
        return x, y, y, y
    start = max(x[0] for x, _ in traces)
    end = max(start, float(np.quantile([x[-1] for x, _ in traces], 0.5, method="higher")))
    grid = (np.geomspace if logarithmic else np.linspace)(start, end, GRID_POINTS)
    # Between two stored points, a trace is the straight line that its axis would show.
    to_axis, from_axis = (np.array, np.array) if is_signed else (np.log, np.exp)
    values = from_axis([np.interp(grid, x, to_axis(y)) for x, y in traces])
    return grid, *np.quantile(values, [0.25, 0.5, 0.75], axis=0)
