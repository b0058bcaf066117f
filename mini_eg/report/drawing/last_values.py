"""What the runs ended with, against an option such as the size n."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.datasets.numerals import to_number
from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import COSTS, Sample
from mini_eg.harness.plan.looks import options_of
from mini_eg.harness.plan.model import View
from mini_eg.report import prominence
from mini_eg.report.drawing import footnote, names, scales, style, ties
from mini_eg.report.drawing.convergence import first_panels
from mini_eg.report.drawing.sweep_summary import Sweep, summed_up
from mini_eg.report.items import Plot


def last_values(runs: Runs, view: View) -> Iterator[Plot]:
    """A curve for each method, in a panel for each set of cases that differ in the option."""
    comparables = comparable.on(view.metric, runs.samples)
    drawable = [
        s for s in comparables if _option_value(s, view.against) is not None and s.ranked(view.metric).size
    ]
    if not (wanted := _on_drawn_curves(runs, drawable, view.against)):
        return
    every_panel = _panels(wanted, view.against)
    panels = first_panels(every_panel.items(), view)
    if len(panels) < len(every_panel):
        yield _summary(runs, view, [*every_panel.values()], drawable)
        return
    shown = [sample for samples in panels.values() for sample in samples]
    styles, name = _curve_styles(runs, shown, view.against), names.of_metric(view.metric, runs)
    figure, axes = style.panels(len(panels), 2 if len(panels) <= 6 else 3, fit_a_page=True)
    spreads = [_finite_spreads(samples, view.metric) for samples in panels.values()]
    suits_log = scales.suits_a_log_scale(spreads, shown[0].prefers_more(view.metric))
    view = view._replace(yscale=view.yscale or ("log" if suits_log else "linear"))
    for panel, (title, samples) in zip(axes, panels.items(), strict=True):
        panel.set(title=style.plain(title), ylabel=style.plain(name))
        panel.set_xlabel(style.plain(names.of_option(view.against)))
        _draw(panel, samples, styles, view)
    sentences = [*_caption_sentences(name, shown, view), *ties.show(axes)]
    style.shared_legend(figure)
    footnote.add(figure, [footnote.outside(figure), *footnote.left_out(runs, shown, {*drawable} - {*shown})])
    if view.metric == "nf":
        sentences.append(comparable.not_drawn_by_nf(runs.samples))
    yield Plot(figure, style.caption(*sentences), f"{view.metric}_{view.against}")


def _summary(runs: Runs, view: View, cases: list[list[Sample]], drawable: list[Sample]) -> Plot:
    values = {sample: _option_value(sample, view.against) for samples in cases for sample in samples}
    styles, name = _curve_styles(runs, [*values], view.against), names.of_metric(view.metric, runs)
    figure, notes = summed_up(Sweep(cases, values), view, name, styles)
    sentences = [f"{name} against {view.against} over all the cases, and the share of the runs solved."]
    sentences += ties.show(figure.axes)
    style.shared_legend(figure)
    cuts = footnote.left_out(runs, values, {*drawable} - {*values})
    footnote.add(figure, [*notes, footnote.outside(figure), *cuts])
    if view.metric == "nf":
        sentences.append(comparable.not_drawn_by_nf(runs.samples))
    return Plot(figure, style.caption(*sentences), f"{view.metric}_{view.against}")


def _curves(samples: list[Sample], option: str) -> dict[str, list[Sample]]:
    return grouped(samples, lambda sample: names.of_sweep(sample, option))


def _on_drawn_curves(runs: Runs, samples: list[Sample], option: str) -> list[Sample]:
    """The samples of each curve on which at least one sample is prominent enough to be drawn."""
    wanted = set(prominence.drawn(runs, samples, "nf"))
    return [sample for curve in _curves(samples, option).values() if wanted & {*curve} for sample in curve]


def _curve_styles(runs: Runs, samples: list[Sample], option: str) -> dict[str, Any]:
    """Each curve takes the style of its first sample."""
    by_label = style.styles_of(runs)
    return {name: by_label[curve[0].label] for name, curve in _curves(samples, option).items()}


def _caption_sentences(name: str, shown: list[Sample], view: View) -> Iterator[str]:
    yield f"{name} against {view.against}: the median last value, and a bar between the quartiles."
    if view.metric in COSTS and any(sample.unsolved.any() for sample in shown):
        yield "An unsolved run counts as the worst, and a cross on the edge marks such a median."
    elif any(sample.failed(view.metric).any() for sample in shown):
        yield scales.FAILURES


def _option_value(sample: Sample, option: str) -> Any:
    """The option's value in this sample: a number where it reads as one, and otherwise text."""
    value = options_of(sample.case_label, sample.config).get(option)
    if isinstance(value, int | float | None) and not isinstance(value, bool):
        return value
    return str(value) if (number := to_number(str(value))) is None else number


def _panels(samples: list[Sample], option: str) -> dict[str, list[Sample]]:
    """The samples of each panel, by title. Cases share a panel if their labels differ only in the option."""
    found: dict[str, list[Sample]] = {}
    problems = grouped(samples, lambda s: (s.problem, s.dataset) if option in s.options else None)
    for of_problem in problems.values():
        titles = grouped(of_problem, lambda sample: sample.case_label.without([option]))
        if len(titles) > 1 and _form_one_sweep(of_problem, option):
            first = of_problem[0]
            titles = {first.problem if first.config["dataset"] is None else first.dataset: of_problem}
        for title, members in titles.items():
            found.setdefault(title, []).extend(members)
    return found


def _form_one_sweep(samples: list[Sample], option: str) -> bool:
    """Whether these cases of one problem can share a panel, though other options vary with this one.

    They can unless a curve would get two points at one value of the option.
    """
    points = {(names.of_sweep(sample, option), _option_value(sample, option)) for sample in samples}
    return option in samples[0].options and len(points) == len(samples)


def _spread(sample: Sample, metric: str) -> list[float]:
    return [sample.median(metric), *sample.quartiles(metric)]


def _finite_spreads(samples: list[Sample], metric: str) -> Array:
    return np.array(
        [value for sample in samples for value in _spread(sample, metric) if math.isfinite(value)]
    )


def _draw(panel: Any, samples: list[Sample], styles: dict[str, Any], view: View) -> None:
    places = scales.lay_out(panel, [_option_value(sample, view.against) for sample in samples], view.xscale)
    limits = scales.range_of(_finite_spreads(samples, view.metric), view.yscale == "log")
    panel.set(yscale=view.yscale, ylim=limits.ends)
    for label, curve in _curves(samples, view.against).items():
        curve.sort(key=lambda sample: places[_option_value(sample, view.against)])
        look, x = styles[label], np.array([places[_option_value(sample, view.against)] for sample in curve])
        median, low, high = np.array([_spread(sample, view.metric) for sample in curve]).T
        panel.plot(x, limits.clipped(median), label=style.plain(label), **look)
        panel.vlines(x, limits.clipped(low), limits.clipped(high), color=look["color"], linewidth=0.9)
        has_unsolved = np.array([sample.unsolved.any() for sample in curve])
        scales.mark_unsolved(panel, x[has_unsolved], median[has_unsolved], look)
        is_outside = np.array([sample.ended_outside(view.metric).any() for sample in curve])
        scales.mark_outside(panel, x[is_outside], median[is_outside], label, look["color"])
        failure = style.UNSOLVED if view.metric in COSTS else style.FAILED
        scales.mark_ends(panel, x, median, look["color"], failure)
    scales.number(panel.yaxis)
