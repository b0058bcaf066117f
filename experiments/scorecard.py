"""Everything that the page opens with, from the runs of all the papers' experiments."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from mini_eg.frames.runs import Runs
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.report.drawing import forest
from mini_eg.report.items import Item
from mini_eg.verdicts.claims.judging import Judged
from mini_eg.verdicts.evidence import Evidence

from . import count_tables, findings, ratio_tables
from .facts import Facts

_FORESTS = {"Mini-Extragradient": "forest_mini_eg", "EG-Anderson(1)": "forest_eg_anderson"}


def evidence_of(experiments: Mapping[str, Runs], is_full_size: bool = True) -> dict[str, Evidence]:
    return {
        name: Evidence(replace(runs, paper=replace(runs.paper, is_scaled_down=not is_full_size)))
        for name, runs in experiments.items()
    }


def claims_by_part(facts: Facts) -> dict[str, list[Judged]]:
    """In the order of the page."""
    found: dict[str, list[Judged]] = {}
    for experiment in sorted(standard_experiments().values(), key=lambda experiment: experiment.position):
        found.setdefault(experiment.part, []).extend(facts.claims[experiment.name])
    return found


def judge(experiments: Mapping[str, Runs], is_full_size: bool) -> Iterator[Item]:
    """The page shows what comes before the first Comparison with the claims, and the rest with the counts."""
    evidence = evidence_of(experiments, is_full_size)
    facts = Facts(evidence)
    if is_full_size:
        yield from findings.tables(facts)
    for part, judged in claims_by_part(facts).items():
        yield from (row for claim in judged for row in claim.rows())
        if part in _FORESTS:
            yield from forest.plot(judged, f"The claims of the {part} paper", _FORESTS[part])
    yield from facts.cells.of()
    yield from count_tables.items(facts.cells)
    if is_full_size:
        yield from ratio_tables.method_ratios(evidence)
        yield from ratio_tables.speedups(evidence)
