"""Each tuned method's result against the values that tuning tried."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.model import ALL
from mini_eg.report import prominence
from mini_eg.report.drawing import footnote, names, scales, style, ties
from mini_eg.report.items import Plot
from mini_eg.report.tried import is_score_maximised, median_score, score_name
from mini_eg.verdicts import ranking

# A figure with no more panels and methods than these is drawn whole. A larger one keeps its fullest panels.
_ALL_PANELS, _ALL_METHODS = 6, 8
_SOME_PANELS = 4

# Each tuned sample, with the tuning samples that differ from it in at most one option.
Curves = dict[Sample, list[Sample]]
# The curves of each panel, by case and option.
Panels = dict[tuple[str, str], Curves]


def sensitivity(runs: Runs) -> Iterator[Plot]:
    """A panel for each case and option."""
    if not (everything := _curves(runs)):
        return
    panels = everything
    if len(panels) > _ALL_PANELS or len({sample.label for sample in _tuned_samples(panels)}) > _ALL_METHODS:
        panels = _with_the_best_methods(runs, panels)
    if len(everything) > _ALL_PANELS and ALL not in runs.rivals:
        panels = _the_fullest(panels)
    styles = style.styles_of(runs)
    figure, axes = style.panels(len(panels), 2, fit_a_page=True)
    for panel, ((case, option), curves) in zip(axes, panels.items(), strict=True):
        panel.set(title=style.plain(case), xlabel=style.plain(names.of_option(option)))
        _draw(panel, option, curves, styles)
    sentences = [
        "Each method's result on the tuning seeds, against the values that were tried. A ring marks the "
        "value that was chosen, and a cross on the edge one whose runs mostly failed or, in a panel of "
        "evaluations, did not converge. Among values that converge, the one with the fewest evaluations is "
        "chosen. Any other tuned option has its chosen value.",
        *ties.show(axes),
    ]
    style.shared_legend(figure)
    by_nf = [sample for curves in panels.values() if _shows_nf(curves) for sample in curves]
    notes = [
        *_note_on_omitted_curves(panels, everything),
        *comparable.nf_note(by_nf),
        *footnote.on_the_store(runs),
    ]
    footnote.add(figure, [footnote.outside(figure), *notes])
    yield Plot(figure, " ".join(sentences), "tuning")


def _note_on_omitted_curves(panels: Panels, everything: Panels) -> Iterator[str]:
    if panels != everything:
        yield (
            f"Only {len(_tuned_samples(panels))} of {len(_tuned_samples(everything))} curves are drawn, in "
            f"{len(panels)} of {len(everything)} panels; {footnote.ALL_METHODS}, and the tuning table has "
            "every setting with its unsolved runs."
        )


def _curves(runs: Runs) -> Panels:
    found: Panels = {}
    for sample in filter(comparable.has_run, runs.samples):
        tried = ranking.tried_for(runs, sample) if sample.grid else []
        for option in sample.grid:
            others = {name: sample.method_options[name] for name in sample.grid if name != option}
            if sweep := [other for other in tried if others.items() <= other.method_options.items()]:
                found.setdefault((sample.case, option), {})[sample] = sweep
    return found


def _tuned_samples(panels: Panels) -> list[Sample]:
    return [sample for curves in panels.values() for sample in curves]


def _the_fullest(panels: Panels) -> Panels:
    """The few panels to keep: first those with the user's methods, and then those with the most curves."""
    ranked = sorted(panels, key=lambda key: (not any(s.is_users for s in panels[key]), -len(panels[key])))
    return {key: curves for key, curves in panels.items() if key in ranked[:_SOME_PANELS]}


def _with_the_best_methods(runs: Runs, panels: Panels) -> Panels:
    samples = _tuned_samples(panels)
    # The rivals that the experiment names may all be untuned.
    drawn = prominence.drawn(runs, samples, "nf") or prominence.drawn(replace(runs, rivals=()), samples, "nf")
    kept = {key: {s: sweep for s, sweep in curves.items() if s in drawn} for key, curves in panels.items()}
    return {key: curves for key, curves in kept.items() if curves}


def _shows_nf(curves: Curves) -> bool:
    """Like tuning itself, a panel compares NF if each method converges at its best, and otherwise scores."""
    return all(any(sample.mostly_converges for sample in sweep) for sweep in curves.values())


def _results(curves: Curves) -> tuple[dict[Sample, float], str, bool]:
    """The result of each setting that was tried, the name of that measure, and whether more is better."""
    tried = [sample for sweep in curves.values() for sample in sweep]
    if _shows_nf(curves):
        return {sample: sample.median("nf") for sample in tried}, names.of_metric("nf", None), False
    name = score_name(tried).replace("_", " ").capitalize()
    return {sample: median_score(sample) for sample in tried}, name, is_score_maximised(tried[0])


def _draw(panel: Any, option: str, curves: Curves, styles: dict[str, Any]) -> None:
    results, name, prefers_more = _results(curves)
    shows_nf = _shows_nf(curves)
    values = np.array([value for value in results.values() if math.isfinite(value)])
    is_log = scales.suits_a_log_scale([values], prefers_more)
    # A setting that all but diverges would flatten the others.
    lowest = [min(results[sample] for sample in sweep) for sweep in curves.values()]
    typical = max(*lowest, float(np.median([*results.values()])))
    limits = scales.range_of(values, is_log, math.inf if prefers_more else typical)
    panel.set(ylabel=style.plain(name), yscale="log" if is_log else "linear", ylim=limits.ends)
    places = scales.lay_out(panel, [sample.method_options[option] for sample in results])
    for tuned, sweep in curves.items():
        sweep = sorted(sweep, key=lambda sample: places[sample.method_options[option]])
        x = np.array([places[sample.method_options[option]] for sample in sweep])
        y, look = np.array([results[sample] for sample in sweep]), styles[tuned.label]
        panel.plot(x, limits.clipped(y), label=style.plain(names.of_method(tuned)), **look)
        is_chosen = np.isfinite(y) & (x == places.get(tuned.method_options[option]))
        ring = {"s": 70, "facecolors": "none", "edgecolors": look["color"], "gid": style.CHOSEN}
        panel.scatter(x[is_chosen], y[is_chosen], **ring)
        has_unsolved = np.array([sample.unsolved.any() for sample in sweep])
        scales.mark_unsolved(panel, x[has_unsolved], y[has_unsolved], look)
        is_outside = np.array(
            [not shows_nf and any(s.ended_outside(m).any() for m in s.rank_by) for s in sweep]
        )
        scales.mark_outside(panel, x[is_outside], y[is_outside], names.of_method(tuned), look["color"])
        scales.mark_ends(panel, x, y, look["color"], style.UNSOLVED if shows_nf else style.FAILED)
    scales.number(panel.yaxis)
