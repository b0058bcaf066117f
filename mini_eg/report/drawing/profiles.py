"""Dolan-Moré performance profiles. All the curves of a panel are judged on the same instances."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.model import ALL
from mini_eg.report import prominence
from mini_eg.report.drawing import footnote, names, style, ties
from mini_eg.report.items import Plot
from mini_eg.report.tables import some_of
from mini_eg.verdicts.profiles import TIMING_RULE, contenders, performance_ratios

MAX_CLASSES = 2

# The samples of each problem in a class. All these problems have the same methods.
ProblemClass = list[list[Sample]]
# What a reader calls some sets of cases, such as "equations".
ClassNames = Mapping[frozenset[str], str]


def _classes(samples: Sequence[Sample]) -> list[ProblemClass]:
    """The problems, grouped by the methods that take them. The largest class comes first."""
    problems = grouped(samples, lambda sample: sample.case).values()
    by_methods: dict[frozenset[str], ProblemClass] = {}
    for rivals in problems:
        by_methods.setdefault(frozenset(sample.label for sample in rivals), []).append(rivals)
    return sorted(by_methods.values(), key=len, reverse=True)


def _chosen_classes(runs: Runs, samples: Sequence[Sample]) -> list[ProblemClass]:
    """The classes that get a panel. If there are too many, each is all the problems that one method takes."""
    exact = _classes(samples)
    if ALL not in runs.rivals:
        # A class without the user's method says nothing about that method.
        exact = [problems for problems in exact if any(sample.is_users for sample in problems[0])] or exact
    if len(exact) <= MAX_CLASSES:
        return exact
    taken = _cases_by_label(samples)
    by_reach = sorted(samples, key=lambda sample: -len(taken[sample.label]))
    wanted = dict.fromkeys(taken[sample.label] for sample in _own_and_focus_first(runs, by_reach))
    found = []
    for cases in [*wanted][: None if ALL in runs.rivals else MAX_CLASSES]:
        members = [sample for sample in samples if sample.case in cases and taken[sample.label] >= cases]
        found.append([*grouped(members, lambda sample: sample.case).values()])
    return found


def _cases_by_label(samples: Iterable[Sample]) -> dict[str, frozenset[str]]:
    by_label = grouped(samples, lambda sample: sample.label)
    return {label: frozenset(sample.case for sample in of_label) for label, of_label in by_label.items()}


def _own_and_focus_first(runs: Runs, samples: Iterable[Sample]) -> list[Sample]:
    return sorted(samples, key=lambda sample: (not sample.is_users, sample.method not in runs.focus))


def performance_profiles(runs: Runs, class_names: ClassNames | None = None) -> Iterator[Plot]:
    """Profiles of evaluations and of time. Yields nothing if no run converged."""
    by_cost: dict[str, list[ProblemClass]] = {}
    shown: set[Sample] = set()
    passed_over: set[Sample] = set()
    for cost in ("nf", comparable.clock(runs)):
        drawable = contenders(runs.samples, cost)
        chosen = prominence.drawn(runs, drawable, cost, with_specialists=False)
        if any("converged" in sample["status"] for sample in chosen):
            by_cost[cost] = _chosen_classes(runs, chosen)
            drawn = {sample for problems in by_cost[cost] for samples in problems for sample in samples}
            shown |= drawn
            passed_over |= {*drawable} - drawn
    if not by_cost:
        return
    figure = _figure(runs, by_cost, class_names or {})
    notes = ties.show(figure.axes)
    style.shared_legend(figure)
    cuts = footnote.left_out(runs, shown, passed_over, footnote.ALL_METHODS)
    footnote.add(figure, [*cuts, *_also_left_out(runs, by_cost, shown)])
    caption = (
        "Dolan-Moré performance profiles: the share of the runs that converged within a given factor of the "
        "best method in the panel. All the curves of a panel have the same problems and seeds."
    )
    if any(len(found) > 1 for found in by_cost.values()):
        caption += (
            " The methods take different problems, so each panel has only those that take all of its own."
        )
    if by_cost.keys() - {"nf"}:
        notes.append(TIMING_RULE)
    notes.append(comparable.not_drawn_by_nf(runs.samples))
    yield Plot(figure, style.caption(caption, *notes), "profile")


def _also_left_out(runs: Runs, by_cost: dict[str, list[ProblemClass]], shown: set[Sample]) -> Iterator[str]:
    if hidden := comparable.beyond_nf(sample for sample in runs.samples if sample in shown):
        yield f"Evaluations are only part of the work of {some_of(hidden)}, so only times are drawn."
    unsolved: dict[Sample, int] = {}
    for samples in (samples for found in by_cost.values() for problems in found for samples in problems):
        for sample, shared in zip(samples, comparable.on_shared_seeds(samples), strict=True):
            if shared.trials < sample.trials:
                unsolved[sample] = sample.unsolved.sum() - shared.unsolved.sum()
    if unsolved:
        rest = f"; unsolved runs on the others: {count}" if (count := sum(unsolved.values())) else ""
        yield f"Only the seeds that a panel's methods share are drawn{rest}."


def _figure(runs: Runs, by_cost: dict[str, list[ProblemClass]], class_names: ClassNames) -> Figure:
    """A column for each cost and a row for each class. The classes of a single cost stand side by side."""
    styles, rows = style.styles_of(runs), max(map(len, by_cost.values()))
    figure, axes = style.panels(rows * len(by_cost), 2, fit_a_page=True)
    for place, (cost, found) in enumerate(by_cost.items()):
        column_of_panels, measure = axes[place :: len(by_cost)], "Evaluations" if cost == "nf" else "CPU time"
        for panel, problems in zip(column_of_panels, found, strict=False):
            panel.set_title(style.plain(f"{measure}, on {_class_title(runs, problems, found, class_names)}"))
            _draw(panel, problems, cost, styles)
        for panel in column_of_panels[len(found) :]:
            panel.remove()
    return figure


def _class_title(
    runs: Runs, problems: ProblemClass, all_classes: list[ProblemClass], class_names: ClassNames
) -> str:
    """The class's given name, or else one after a method that ran on just these problems, or on the rest."""
    cases, everything = {samples[0].case for samples in problems}, set(runs.cases)
    if len(cases) == 1:
        return problems[0][0].case
    if name := class_names.get(frozenset(cases)):
        return f"the {len(cases)} {name}"
    if cases == everything:
        return f"all {len(cases)} problems"
    taken = _cases_by_label(filter(comparable.has_run, runs.samples))
    drawn = _own_and_focus_first(runs, (sample for each in all_classes for sample in each[0]))
    for word, wanted in (("with", cases), ("without", everything - cases)):
        for sample in drawn:
            if taken[sample.label] == wanted:
                return f"the {len(cases)} problems run {word} {names.of_method(sample)}"
    return f"{len(cases)} of the {len(everything)} problems, such as {problems[0][0].case}"


def _draw(panel: Any, problems: ProblemClass, cost: str, styles: dict[str, Any]) -> None:
    frame = performance_ratios([sample for samples in problems for sample in samples], cost)
    ratios = frame["ratio"].to_numpy()
    legend = {sample.label: style.plain(names.of_method(sample)) for sample in problems[0]}
    widest = 2 * ratios[np.isfinite(ratios)].max(initial=1)
    factors = np.geomspace(1, widest, 400)
    for i, label in enumerate(frame["label"].unique()):
        values = ratios[frame["label"] == label]
        share = np.searchsorted(np.sort(values), factors, side="right") / len(values)
        panel.step(factors, share, where="post", label=legend[label], markevery=(13 * i, 80), **styles[label])
    panel.set_xscale("log", base=2 if widest < 100 else 10)
    panel.set(
        xlim=(1, widest), ylim=(-0.02, 1.03), xlabel="Factor of the best drawn", ylabel="Share of runs solved"
    )
    panel.minorticks_off()
    if widest < 100:
        panel.xaxis.set_major_formatter("{x:g}")
