"""Dolan-Moré performance profiles. All the curves of a panel are judged on the same instances."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mini_eg.report import comparable
from mini_eg.report.drawing import names, style, ties
from mini_eg.report.items import Plot
from mini_eg.report.runs import Runs, Sample, grouped

MAX_CLASSES = 2

# The samples of each problem in a class. All these problems have the same methods.
Problems = list[list[Sample]]


def performance_ratios(runs: Runs, column: str) -> dict[str, list[float]]:
    """Each method's cost over the best cost, on each instance that it accepts. A failure costs infinity."""
    able = [s for s in runs.samples if comparable.has_run(s) and s.mean(column) != 0]
    if column in comparable.TIMES and not comparable.are_timed(able):
        return {}
    return ratios(list(grouped(able, lambda sample: sample.case).values()), column)


def ratios(problems: Problems, column: str) -> dict[str, list[float]]:
    """On the seeds of each problem for which all its methods have a cost, or have failed."""
    found: dict[str, list[float]] = {}
    for samples in problems:
        costs = {
            sample.label: {
                seed: cost
                for seed, status, cost in zip(
                    sample["seed"], sample["status"], _costs(sample, column), strict=True
                )
                if status != "skipped" and not math.isnan(cost)
            }
            for sample in samples
        }
        for seed in sorted(set.intersection(*map(set, costs.values()))):
            lowest = min(own[seed] for own in costs.values())
            for label, own in costs.items():
                is_tie = own[seed] == lowest < math.inf
                ratio = own[seed] / lowest if 0 < lowest < math.inf else math.inf
                found.setdefault(label, []).append(1.0 if is_tie else ratio)
    return found


def _costs(sample: Sample, column: str) -> Any:
    failed = np.any([sample.failed(name) for name in (column, *sample.metrics)], axis=0)
    return np.where((sample["status"] == "converged") & ~failed, sample[column].astype(float), math.inf)


def classes(samples: Sequence[Sample]) -> list[Problems]:
    """The problems, grouped by the methods that take them. The largest class comes first."""
    problems = grouped(samples, lambda sample: sample.case).values()
    by_methods: dict[frozenset[str], Problems] = {}
    for own in problems:
        by_methods.setdefault(frozenset(sample.label for sample in own), []).append(own)
    return sorted(by_methods.values(), key=len, reverse=True)


def _named_classes(runs: Runs, samples: Sequence[Sample]) -> dict[str, Problems]:
    """By title. Where the classes are many, each panel has the problems that one method takes, instead."""
    exact = classes(samples)
    # Where a user's method does not run, there is nothing to learn of it.
    exact = [problems for problems in exact if any(sample.is_own for sample in problems[0])] or exact
    if len(exact) <= MAX_CLASSES:
        return {_described(problems, exact, len(runs.cases)): problems for problems in exact}
    by_label = grouped(samples, lambda sample: sample.label).values()
    taken = {own[0]: {sample.case for sample in own} for own in by_label}
    leaders = sorted(taken, key=lambda s: (not s.is_own, s.method not in runs.focus, -len(taken[s])))
    sets = [*grouped(leaders, lambda leader: frozenset(taken[leader])).items()]
    found = {}
    for cases, (leader, *_) in sets[:MAX_CLASSES]:
        takers = {first.label for first in taken if taken[first] >= cases}
        members = [sample for sample in samples if sample.case in cases and sample.label in takers]
        title = f"all {len(cases)} problems"
        if len(cases) < len(runs.cases):
            title = f"the {len(cases)} problems that {leader.method_label} takes"
        found[title] = [*grouped(members, lambda sample: sample.case).values()]
    return found


def performance_profiles(runs: Runs) -> Iterator[Plot]:
    """Yields nothing if no run converged."""
    panels, notes = {}, []
    for column, measure in (("nf", "Evaluations"), (comparable.clock(runs), "CPU time")):
        able = comparable.on(column, runs.samples)
        chosen = comparable.drawn(runs, able, column, with_specialists=False)
        if any("converged" in sample["status"] for sample in chosen):
            panels[column, measure] = [*_named_classes(runs, chosen).items()]
            notes.append(comparable.left_out(runs, chosen, able))
    if not panels:
        return
    rows = max(map(len, panels.values()))
    looks = style.styles_of(runs)
    columns = len(panels) if len(panels) > 1 else 2
    figure, axes = style.panels(rows * len(panels), columns, fit_a_page=True)
    for place, ((column, measure), found) in enumerate(panels.items()):
        for i, panel in enumerate(axes[place :: len(panels)]):
            if i < len(found):
                panel.set_title(style.plain(f"{measure}, on {found[i][0]}"))
                _draw(panel, found[i][1], column, looks)
            else:
                panel.remove()
    notes += [f" {sentence}" for sentence in ties.show(figure.axes)]
    style.shared_legend(figure)
    caption = (
        "Dolan-Moré performance profiles: the share of the runs that converged within a given factor of the "
        "best method in the panel. All the curves of a panel have the same problems and seeds."
    )
    if rows > 1:
        caption += (
            " The methods take different problems, so each panel has only those that take all of its own."
        )
    if hidden := ", ".join(comparable.beyond_nf(runs.samples)):
        notes.append(
            f" Not drawn by evaluations, which leave out their Newton solves or library calls: {hidden}."
        )
    yield Plot(figure, caption + "".join(dict.fromkeys(notes)), "profile")


def _described(problems: Problems, all_classes: list[Problems], total: int) -> str:
    """By a method that sets this class apart from the others, if there is one."""
    if len(problems) == 1:
        return problems[0][0].case
    if len(problems) == total:
        return f"all {total} problems"
    takers = [sample.label for sample in problems[0]]
    others = [[sample.label for sample in other[0]] for other in all_classes if other is not problems]
    if not others:
        return f"{len(problems)} of the {total} problems"
    for label in takers:
        if not any(label in other for other in others):
            return f"the {len(problems)} problems that {label} takes"
    for label in others[0]:
        if label not in takers and all(label in other for other in others):
            return f"the {len(problems)} problems that {label} does not take"
    return f"{len(problems)} problems, such as {problems[0][0].case}"


def _draw(panel: Any, problems: Problems, column: str, looks: dict[str, Any]) -> None:
    found = ratios(problems, column)
    legend = {sample.label: style.plain(names.of_method(sample)) for sample in problems[0]}
    widest = 2 * max((r for values in found.values() for r in values if r < math.inf), default=1)
    factors = np.geomspace(1, widest, 400)
    for i, (label, values) in enumerate(found.items()):
        share = np.searchsorted(np.sort(values), factors, side="right") / len(values)
        panel.step(factors, share, where="post", label=legend[label], markevery=(13 * i, 80), **looks[label])
    panel.set_xscale("log", base=2 if widest < 100 else 10)
    panel.set(
        xlim=(1, widest), ylim=(-0.02, 1.03), xlabel="Factor of the best", ylabel="Share of runs solved"
    )
    panel.minorticks_off()
    if widest < 100:
        panel.xaxis.set_major_formatter("{x:g}")
