"""Everything that the page opens with, from the runs of all the papers' experiments."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from mini_eg.frames.runs import Runs
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.report.drawing import forest
from mini_eg.report.items import Item
from mini_eg.report.page.scorecard import Scorecard
from mini_eg.verdicts.assessment import assess
from mini_eg.verdicts.evidence import Evidence

from . import count_tables, findings, ratio_tables
from .facts import Facts

_FORESTS = {"Mini-Extragradient": "forest_mini_eg", "EG-Anderson(1)": "forest_eg_anderson"}


def judge(experiments: Mapping[str, Runs], is_full_size: bool) -> Scorecard:
    in_order = sorted(standard_experiments().values(), key=lambda experiment: experiment.position)
    evidence = {each.name: _evidence(experiments[each.name], is_full_size) for each in in_order}
    frames = assess(*evidence.values())

    def on_claims() -> Iterator[Item]:
        for paper, suffix in _FORESTS.items():
            is_its = frames.claims["experiment"].isin([each.name for each in in_order if each.part == paper])
            yield from forest.plot(frames.claims[is_its], f"The claims of the {paper} paper", suffix)

    def on_numbers() -> Iterator[Item]:
        yield from count_tables.items(frames.published)
        if is_full_size:
            yield from ratio_tables.method_ratios(evidence)
            yield from ratio_tables.speedups(evidence)

    opening, further = findings.written(Facts(evidence, frames)) if is_full_size else ("", "")
    return Scorecard(frames, opening, further, on_claims, on_numbers)


def _evidence(runs: Runs, is_full_size: bool) -> Evidence:
    return Evidence(replace(runs, paper=replace(runs.paper, is_scaled_down=not is_full_size)))
