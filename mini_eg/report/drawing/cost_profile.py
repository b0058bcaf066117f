"""The Dolan-Moré profile of one cost, as a paper prints it: exact stairs on a log₂ axis."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib import ticker

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.model import ALL
from mini_eg.report import prominence
from mini_eg.report.drawing import footnote, names, style, ties
from mini_eg.report.drawing.profiles import MAX_CLASSES
from mini_eg.report.items import Plot
from mini_eg.report.tables import some_of
from mini_eg.verdicts.profiles import TIMING_RULE, contenders, performance_ratios, stairs

_COSTS_IN_WORDS = {"itr": "iterations", "nf": "evaluations", "tcpu": "CPU time"}
# The axis ends at this multiple of the largest logarithm, so that the last stair shows.
_OVERHANG = 1.1
# The distance between a curve's markers, as a share of the panel's diagonal.
_MARKER_GAP = 0.14


def cost_profile(runs: Runs, cost: str) -> Iterator[Plot]:
    """`cost` is itr, nf or tcpu. Yields nothing if no method can be compared on it."""
    measure = comparable.clock(runs) if cost == "tcpu" else cost
    if not (drawable := contenders(runs.samples, measure)):
        return
    drawn = set(prominence.as_many_as_fit(runs, drawable, measure)) or set(drawable)
    panels = _panels(runs, drawable, drawn)
    figure, axes = style.panels(len(panels), 1, fit_a_page=True)
    styles, words = style.styles_of(runs), _COSTS_IN_WORDS[cost]
    for panel, rivals in zip(axes, panels, strict=True):
        _draw(panel, rivals, drawn, measure, styles)
        panel.set_xlabel(f"τ, the ratio to the best method's {words}")
        if len(panels) > 1:
            panel.set_title(f"On {len({sample.case for sample in rivals})} of the {len(runs.cases)} cases")
    sentences = [
        f"Dolan-Moré performance profile of {words}: the share of the cases that a method solved within a "
        "factor τ of the best. A case that no method solved counts against all.",
        *ties.show(axes),
    ]
    style.shared_legend(figure)
    shown = {sample for rivals in panels for sample in rivals if sample in drawn}
    cuts = footnote.left_out(runs, shown, {*drawable} - shown, footnote.ALL_METHODS)
    footnote.add(figure, [*cuts, *_notes(runs, panels, cost)])
    yield Plot(figure, style.caption(*sentences), f"profile_{cost}")


def _panels(runs: Runs, drawable: list[Sample], drawn: set[Sample]) -> list[list[Sample]]:
    """For each set of cases that some drawn method takes, the samples of the methods that take them all."""
    by_label = grouped(drawable, lambda sample: sample.label)
    reach = {label: frozenset(sample.case for sample in own) for label, own in by_label.items()}
    firsts = [own[0] for own in by_label.values() if own[0] in drawn]
    firsts.sort(key=lambda sample: (not sample.is_users, -len(reach[sample.label])))
    wanted = list(dict.fromkeys(reach[sample.label] for sample in firsts))
    panels = []
    for cases in sorted(wanted if ALL in runs.rivals else wanted[:MAX_CLASSES], key=len, reverse=True):
        labels = {label for label, taken in reach.items() if taken >= cases}
        panels.append([sample for sample in drawable if sample.case in cases and sample.label in labels])
    return panels


def _draw(panel: Any, rivals: list[Sample], drawn: set[Sample], measure: str, styles: dict[str, Any]) -> None:
    frame = performance_ratios(rivals, measure)
    ratios = frame["ratio"].to_numpy()
    end = max(2.0, ratios[np.isfinite(ratios)].max(initial=1) ** _OVERHANG)
    curves = {sample.label: sample for sample in rivals if sample in drawn}
    for place, (label, sample) in enumerate(curves.items()):
        factors, shares = stairs(ratios[frame["label"] == label])
        panel.step(
            np.append(factors, end),
            np.append(shares, shares[-1]),
            where="post",
            label=style.plain(names.of_method(sample)),
            markevery=(_MARKER_GAP * place / len(curves), _MARKER_GAP),
            **styles[label],
        )
    panel.set_xscale("log", base=2)
    panel.set(xlim=(1, end), ylim=(-0.02, 1.03), ylabel="Share of cases solved within τ")
    panel.xaxis.set_major_locator(ticker.LogLocator(2, numticks=12))
    panel.minorticks_off()


def _notes(runs: Runs, panels: list[list[Sample]], cost: str) -> Iterator[str]:
    if len(panels) > 1:
        yield "A panel has only the methods that take all its cases."
    if cost == "nf" and (hidden := comparable.beyond_nf(runs.samples)):
        yield f"Evaluations are only part of the work of {some_of(hidden)}."
    if cost == "tcpu":
        yield TIMING_RULE
    if not all(map(comparable.have_the_same_seeds, runs.cases.values())):
        yield "Only the seeds that a panel's methods share are drawn."
