"""Everything that the page opens with, from the runs of all the papers' experiments."""

from collections.abc import Iterator, Mapping

from mini_eg.report.items import Item
from mini_eg.report.runs import Runs

from . import anderson_claims, cells, findings, forest, method_ratios, mini_eg_claims, parity, ratios
from .evidence import Evidence, Missing

PAPERS = {"forest_mini_eg": mini_eg_claims, "forest_eg_anderson": anderson_claims}


def judge(experiments: Mapping[str, Runs], is_full_size: bool) -> Iterator[Item]:
    """The page shows what comes before the first Comparison with the claims, and the rest with the counts."""
    published = cells.Cells(experiments)
    if is_full_size:
        yield from findings.table(published)
    for suffix, paper in PAPERS.items():
        judged = []
        for stated in paper.CLAIMS:
            try:
                if not is_full_size:
                    raise Missing("The smoke profile gives no verdict.")
                parts = [*stated.judged(Evidence(experiments))]
            except Missing as reason:
                yield stated.unjudged(str(reason))
            else:
                yield from (claim for claim, _ in parts)
                judged += parts
        yield from forest.plot(paper.PAPER, suffix, judged)
    yield from published.of()
    yield from parity.plot(published)
    yield from cells.tables(published)
    if is_full_size:
        yield from method_ratios.table(method_ratios.compared(experiments))
        yield from ratios.table(experiments)
