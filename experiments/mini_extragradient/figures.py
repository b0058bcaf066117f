"""Figures 1 to 4 of the Mini-Extragradient paper."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import NullFormatter

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped, of_method
from mini_eg.frames.sample import Sample
from mini_eg.report import origin
from mini_eg.report.drawing import footnote, scales, style
from mini_eg.report.drawing.convergence import convergence
from mini_eg.report.drawing.style import panels, plain, shared_legend
from mini_eg.report.items import Item, Plot
from mini_eg.report.summary import results_table
from mini_eg.verdicts.claims import leads
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.statistics.digits import with_interval

from ..both_papers import layout
from .claims import TOP_SHARE

MEASURES = {"tcpu": "Tcpu (s)", "itr": "Itr", "nf": "NF"}


def top_rank(runs: Runs) -> Iterator[Item]:
    ranked = [sample for sample in runs.samples if "rank" in sample.series()]
    if ranked:
        figure, axes = panels(2 * len(ranked), columns=2, height=2.7)
        caption = "Watchdog-Max's watched component, in the first trial."
        for sample, left, right in zip(ranked, axes[::2], axes[1::2], strict=True):
            caption += _draw_ranks(sample, left, right)
        shared_legend(figure)
        footnote.add(figure, _on_first_trials(runs, ranked))
        yield Plot(figure, caption)
    if len(ranked) < len(runs.samples):
        yield from convergence(runs.cases, "nfev", "convergence")


def _on_first_trials(runs: Runs, shown: list[Sample]) -> list[str]:
    trials = ["Only the first trial is drawn."] if any(sample.trials > 1 for sample in shown) else []
    return [*trials, *origin.unsolved(runs.only(shown)), *footnote.on_the_store(runs)]


def _draw_ranks(sample: Sample, left: Any, right: Any) -> str:
    series = sample.series()
    rank, components = series["rank"], int(series["components"][0])
    k, resets = np.arange(1, rank.size + 1), np.flatnonzero(np.diff(series["resets"], prepend=0))
    colour = style.method_style(sample.method)["color"]
    left.plot(k, rank, color=colour, label="Watched component")
    right.semilogy(k, series["largest"], color=style.BLUE, linestyle="--", label="Largest component")
    right.semilogy(k, series["watched"], color=colour, zorder=1.9)
    left.axhline(TOP_SHARE * components, color=style.GREY, linestyle=":", label=f"Top {TOP_SHARE:.0%}")
    for panel, values in ((left, rank), (right, series["watched"])):
        panel.plot(k[resets], values[resets], "o", color=style.BLACK, fillstyle="none", label="Reset")
        panel.set(xlabel="Iteration", title=plain(sample.case))
    left.set(ylabel=f"Rank among {components} components", ylim=(0, None))
    right.set(ylabel="$|F_i(x_k)|$")
    return f" On {sample.case}: worst rank {rank.max():.0f}, last rank {rank[-1]:.0f}, resets: {resets.size}."


def recovery(runs: Runs) -> Iterator[Item]:
    recovered = [sample for sample in runs.samples if "true_signal" in sample.series()]
    for i, sample in enumerate(recovered):
        series = sample.series()
        truth, signal = series["true_signal"], series["signal"]
        colour = style.method_style(sample.method)["color"]
        figure, axes = panels(4, columns=1, height=1.25)
        axes[1].plot(series["measurements"], color=style.GREY, linewidth=0.7)
        axes[1].set(title="Noisy measurements", xlim=(0, series["measurements"].size))
        for panel, values, title, shade in (
            (axes[0], truth, "True signal", style.BLACK),
            (axes[2], signal, f"Recovered by {plain(sample.label)}", colour),
            (axes[3], signal - truth, "Error", colour),
        ):
            spikes = np.flatnonzero(np.abs(values) > 1e-6)
            panel.axhline(0, color=shade, linewidth=0.7)
            panel.vlines(spikes, 0, values[spikes], color=shade)
            panel.plot(spikes, values[spikes], "o", color=shade, markersize=3)
            panel.set(title=title, xlim=(0, truth.size))
            panel.margins(y=0.15)
        axes[2].sharey(axes[0])
        axes[3].set(xlabel="Index")
        footnote.add(figure, _on_first_trials(runs, [sample]))
        found = np.abs(signal) > 1e-6
        yield Plot(
            figure,
            f"Signal recovery on {sample.case}. It finds {np.count_nonzero(truth[found])} of the "
            f"{np.count_nonzero(truth)} spikes, and {np.count_nonzero(truth[found] == 0)} false ones. The "
            f"relative error, {np.linalg.norm(signal - truth) / np.linalg.norm(truth):.2f}, includes the "
            "LASSO's shrinkage.",
            suffix=str(i + 1) if i else "",
        )
    if len(recovered) < len(runs.samples):
        yield from convergence(runs.cases, "nfev", "convergence")


def _measures(runs: Runs) -> dict[str, str]:
    """Times are drawn only if every method that ran has them."""
    is_timed = comparable.are_timed(runs.samples)
    return {column: title for column, title in MEASURES.items() if is_timed or column != "tcpu"}


def _left_out(runs: Runs) -> list[str]:
    return [comparable.not_drawn_by_nf(runs.samples), *origin.unsolved(runs), *footnote.on_the_store(runs)]


def _cost(sample: Sample, column: str) -> float:
    """The mean, or NaN if some run is unsolved, since what that one spent is not the cost of solving."""
    return np.nan if sample.unsolved.any() else sample.mean(column)


def bars(runs: Runs) -> Iterator[Item]:
    measures = _measures(runs)
    figure, axes = panels(len(measures) * len(runs.cases), columns=len(measures), height=3.1)
    # The figure's own values are lost, so those of Table 2 stand in for them.
    table2 = layout.evidence_of(runs, "mini_eg_table2")
    looks, remaining = style.styles(runs.samples), iter(axes)
    marks = []
    for case, rivals in runs.cases.items():
        for (column, title), panel in zip(measures.items(), remaining, strict=False):
            samples = comparable.on(column, rivals)
            _draw_bars(panel, samples, column, looks)
            marks += _mark_the_published(panel, table2, samples, column)
            speedup = _speedup(table2, samples, column)
            panel.text(1, 1, speedup, transform=panel.transAxes, ha="right", va="top")
            panel.set(ylabel=title, title=plain(case) if column == "itr" else "")
            # The speedup is written above the bars.
            panel.set_ylim(0, 1.25 * panel.get_ylim()[1])
    caption = "Mean ± one standard deviation, and EG's mean over Watchdog-Max's with its 90% interval. "
    caption += f"Trials: {_outcomes(runs.samples)}."
    if marks:
        figure.legend(marks[:1], ["Published in Table 2"], loc="outside lower center")
        caption += " The published times come from other code and hardware."
    footnote.add(figure, _left_out(runs))
    yield Plot(figure, caption)
    yield results_table(runs)


def _draw_bars(panel: Any, samples: list[Sample], column: str, looks: dict[str, dict[str, Any]]) -> None:
    panel.bar(
        range(len(samples)),
        [_cost(sample, column) for sample in samples],
        yerr=[sample.deviation(column) for sample in samples],
        color=[looks[sample.label]["color"] for sample in samples],
        capsize=3,
        width=0.65,
    )
    panel.set_xticks(range(len(samples)), [plain(s.label) for s in samples], rotation=20, ha="right")
    panel.xaxis.grid(False)
    panel.set_xlim(-0.6, max(len(samples), 1) - 0.4)
    for place in (place for place, sample in enumerate(samples) if sample.unsolved.any()):
        panel.text(place, 0.02, "unsolved", transform=panel.get_xaxis_transform(), rotation=90, ha="center")


def _mark_the_published(panel: Any, table2: Evidence, samples: list[Sample], column: str) -> list[Any]:
    """Returns what it drew, for the legend."""
    theirs = [table2.rows.get(sample, layout.NO_ROW).value(column) for sample in samples]
    if np.isnan(theirs).all():
        return []
    beside_the_error_bars = np.arange(len(samples)) + 0.2
    return panel.plot(beside_the_error_bars, theirs, "D", color=style.BLACK, markerfacecolor="white")


def _speedup(table2: Evidence, samples: list[Sample], column: str) -> str:
    slow, fast = of_method(samples, "eg"), of_method(samples, "watchdog_max")
    if not (slow and fast) or slow.unconverged or fast.unconverged:
        return ""
    if not (ours := leads.of_means(slow, fast, column)):
        return ""
    theirs = table2.published_ratio(slow, fast, column)
    digits = "g" if column == "tcpu" else ".1f"
    return f"Ours: {with_interval(ours)}" + (f"\nPaper: {theirs:{digits}}×" if theirs > 0 else "")


def beta_sweep(runs: Runs) -> Iterator[Item]:
    measures = _measures(runs)
    figure, axes = panels(len(measures) * len(runs.cases), columns=len(measures))
    remaining = iter(axes)
    for case, rivals in runs.cases.items():
        for (column, title), panel in zip(measures.items(), remaining, strict=False):
            samples = comparable.on(column, rivals)
            sweeps = grouped(samples, lambda sample: sample.method).values()
            for sweep in sweeps:
                _draw_sweep(panel, sweep, column)
            # Skipped and unsolved runs leave nothing to scale the axes by.
            if not any(_cost(sample, column) > 0 and "beta" in sample.method_options for sample in samples):
                panel.set(xlim=(0.05, 0.9995))
            if not any(_cost(sample, column) > 0 for sample in samples):
                panel.set(ylim=(1, 10))
            panel.set(xscale="logit", yscale="log", xlabel="β", ylabel=title)
            panel.set(title=plain(case) if column == "itr" else "")
            panel.set_xticks([0.1, 0.5, 0.9, 0.99, 0.999], ["0.1", "0.5", "0.9", "0.99", "0.999"])
            panel.xaxis.set_minor_formatter(NullFormatter())
            panel.tick_params(axis="x", which="minor", length=0)
            for sweep in sweeps:
                _mark_the_unsolved(panel, sweep)
    shared_legend(figure)
    footnote.add(figure, _left_out(runs))
    caption = (
        "Means against the step fraction β, on a logit axis. A band runs from the best trial to the worst. "
    )
    yield Plot(figure, caption + f"Trials: {_outcomes(runs.samples)}.")
    yield results_table(runs)


def _draw_sweep(panel: Any, sweep: list[Sample], column: str) -> None:
    look, label = style.method_style(sweep[0].method), plain(sweep[0].method_label)
    if not (sweep := [sample for sample in sweep if _cost(sample, column) > 0]):
        return
    if "beta" not in sweep[0].method_options:
        panel.axhline(sweep[0].mean(column), label=label, **look)
        return
    sweep = sorted(sweep, key=lambda sample: sample.method_options["beta"])
    betas, means = [s.method_options["beta"] for s in sweep], [s.mean(column) for s in sweep]
    best, worst = ([end(sample.measured(column)) for sample in sweep] for end in (min, max))
    panel.fill_between(betas, best, worst, color=look["color"], alpha=0.18, linewidth=0)
    panel.plot(betas, means, label=label, **look)


def _mark_the_unsolved(panel: Any, sweep: list[Sample]) -> None:
    betas = [s.method_options["beta"] for s in sweep if s.unsolved.any() and "beta" in s.method_options]
    colour = style.method_style(sweep[0].method)["color"]
    scales.mark_ends(panel, np.array(betas), np.full(len(betas), np.inf), colour, style.UNSOLVED)


def _outcomes(samples: list[Sample]) -> str:
    return " or ".join(dict.fromkeys(sample.outcome for sample in samples))
