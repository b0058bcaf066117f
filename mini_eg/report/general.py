"""The report that any grid gets: a table, convergence plots and performance profiles."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mini_eg.report.drawing.style import panels, plain, shared_legend, styles
from mini_eg.report.items import Item, Plot, Table, TableRow
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.tables import MISSING, number, seconds

AXES = {"nit": "Iterations", "nfev": "Evaluations (NF)", "cpu_time": "CPU seconds"}
CLOCKS = {
    "tcpu": ("Tcpu (s)", ", and is not part of Tcpu."),
    "total": ("Total (s)", ". The total runs from the arrays to the answer: construction, set-up and solve."),
}
MAX_PANELS = 16
MAX_LINES = 30


def report(runs: Runs) -> Iterator[Item]:
    yield summary_table(runs)
    for axis in ("nfev", "cpu_time"):
        yield from convergence(runs.cases, axis, suffix=axis)
    yield from performance_profiles(runs)


def best(samples: list[Sample], column: str) -> Sample | None:
    """The lowest mean, among the methods whose runs all converged."""
    solved = [sample for sample in samples if not sample.unconverged and sample.mean(column) > 0]
    return min(solved, key=lambda sample: sample.mean(column), default=None)


def clock(runs: Runs) -> str:
    return "total" if any(sample.clock == "total" for sample in runs.samples) else "tcpu"


def summary_table(runs: Runs) -> Table:
    blocks, time = [], clock(runs)
    for case, samples in runs.cases.items():
        fastest, leanest = best(samples, time), best(samples, "nf")
        block: list[TableRow] = [
            [
                case,
                sample.label,
                sample.outcome,
                seconds(sample.mean(time), sample is fastest),
                seconds(sample.mean("setup_time") or math.nan),
                number(sample.mean("itr")),
                number(sample.median("itr")),
                number(sample.mean("nf"), bold=sample is leanest) if sample.mean("nf") else MISSING,
                number(sample.mean("residual"), ".2e"),
            ]
            for sample in samples
        ]
        blocks.append(block)
    heading, meaning = CLOCKS[time]
    return Table(
        "Means over all trials, converged or not. Bold: the best among the methods that always converged. "
        f"Set-up is the cost of the problem's constants{meaning}",
        ["Problem", "Method", "Trials", heading, "Set-up (s)", "Itr", "Median Itr", "NF", "Residual"],
        blocks,
        text_columns=3,
        notes=_beyond_nf(runs),
    )


def _beyond_nf(runs: Runs) -> list[str]:
    """A warning against reading NF as the whole cost, where it is not."""
    counts = ("newton_steps", "factorisations")
    labels = dict.fromkeys(
        s.method_label for s in runs.samples if any(s.infos(name).any() for name in counts)
    )
    return [f"NF leaves out the Newton solves of {', '.join(labels)}; the times do not."] if labels else []


def convergence(
    cases: dict[str, list[Sample]], axis: str, suffix: str = "", columns: int = 3, logarithmic: bool = True
) -> Iterator[Plot]:
    """The residual in each case's first trial. Yields nothing if no trace is stored."""
    traced = {case: [s for s in samples if axis in s.series()] for case, samples in cases.items()}
    traced = {case: samples for case, samples in traced.items() if samples}
    if not traced:
        return
    shown = {case: samples[:MAX_LINES] for case, samples in list(traced.items())[:MAX_PANELS]}
    looks = styles([sample for samples in shown.values() for sample in samples])
    figure, axes = panels(len(shown), columns if len(shown) <= 12 else 4)
    for panel, (case, samples) in zip(axes, shown.items(), strict=True):
        floor = max(samples[0].config["tol"] / 100, 1e-300)
        panel.set(title=plain(case), xlabel=AXES[axis], ylabel="Residual", yscale="log")
        for sample in samples:
            series = sample.series()
            kept = np.isfinite(series["residual"]) & ((series[axis] > 0) | (not logarithmic))
            if kept.any():
                x, y = series[axis][kept], np.maximum(series["residual"][kept], floor)
                panel.plot(x, y, label=plain(sample.label), markevery=[len(x) - 1], **looks[sample.label])
        if logarithmic and panel.lines:
            panel.set_xscale("log")
        _cut_off_divergence(panel, floor)
        # Over many decades they say nothing, and they take most of the time to draw.
        if not (logarithmic and panel.lines and np.ptp(np.log10(panel.get_xlim())) < 1.5):
            panel.minorticks_off()
    shared_legend(figure)
    caption = (
        f"The residual against {AXES[axis].replace('Eval', 'eval').replace('It', 'it')} in the first trial."
    )
    caption += " A marker shows where each run ended."
    if shown != traced:
        caption += f" Only the first {MAX_PANELS} problems and {MAX_LINES} methods are drawn."
    yield Plot(figure, caption, suffix)


def _cut_off_divergence(panel: Any, floor: float) -> None:
    curves = [line.get_ydata() for line in panel.lines]
    if curves and max(map(max, curves)) > (ceiling := 1e3 * max(curve[0] for curve in curves)):
        panel.set_ylim(max(floor, min(map(min, curves)) / 5), ceiling)


def performance_ratios(runs: Runs, column: str) -> dict[str, list[float]]:
    """Each method's cost over the best cost, on each instance that it accepts. A failure costs infinity."""
    ratios: dict[str, list[float]] = {}
    for samples in runs.cases.values():
        costs: dict[int, dict[str, float]] = {}
        for sample in (
            sample for sample in samples if sample.measured(column).size or not sample.measured("itr").size
        ):
            for seed, status, cost in zip(sample["seed"], sample["status"], sample[column], strict=True):
                # An outside solver may have no NF to compare, and another machine's run has no time.
                if status != "skipped" and cost != 0 and not (status == "converged" and math.isnan(cost)):
                    costs.setdefault(seed, {})[sample.label] = cost if status == "converged" else math.inf
        for trial in costs.values():
            lowest = min(trial.values())
            for label, cost in trial.items():
                ratios.setdefault(label, []).append(cost / lowest if cost < math.inf else math.inf)
    return ratios


def performance_profiles(runs: Runs) -> Iterator[Plot]:
    looks = styles(runs.samples)
    figure, axes = panels(2, height=3.0)
    for panel, column, title in zip(axes, ("nf", clock(runs)), ("Evaluations (NF)", "CPU time"), strict=True):
        ratios = dict(list(performance_ratios(runs, column).items())[:MAX_LINES])
        widest = 2 * max((r for values in ratios.values() for r in values if r < math.inf), default=1)
        factors = np.geomspace(1, widest, 400)
        for label, values in ratios.items():
            share = np.searchsorted(np.sort(values), factors, side="right") / len(values)
            panel.step(factors, share, where="post", label=plain(label), markevery=57, **looks[label])
        panel.set(title=title, xscale="log", xlim=(1, widest), ylim=(-0.02, 1.03))
        panel.set(xlabel="Factor of the best method", ylabel="Share of runs solved")
    shared_legend(figure)
    yield Plot(
        figure,
        "Dolan-Moré performance profiles: the share of a method's runs that converged within a given factor "
        "of the best method on the same instance. Each method is judged on the problems that it ran."
        + "".join(f" {note}" for note in _beyond_nf(runs)),
        "profile",
    )
