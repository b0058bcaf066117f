"""One method's published numbers in one table, pooled into a single ratio."""

import math
from dataclasses import dataclass

from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import Sample
from mini_eg.report.items import Comparison
from mini_eg.verdicts import measures
from mini_eg.verdicts import numbers as counts
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.statistics import estimates
from mini_eg.verdicts.statistics.estimates import Estimate


@dataclass(frozen=True)
class MethodColumn:
    evidence: Evidence
    measure: str
    label: str
    cells: dict[Sample, Comparison]

    def pooled(self, held_out: bool = False) -> tuple[Estimate | None, int]:
        """The geometric mean of the ratios that no cap has cut short, and how many those are.

        With `held_out`, only of the numbers that no setting was inferred from.
        """
        ratios = {}
        for sample, cell in self.cells.items():
            is_capped = measures.is_bound(sample) or self.evidence.rows[sample].is_capped
            if math.isnan(cell.ratio) or (is_capped and measures.is_count(self.measure)):
                continue
            ratio = counts.ratio_to_paper(self.evidence, sample, self.measure)
            if isinstance(ratio, Estimate) and not (held_out and cell.inferred):
                ratios[sample] = ratio
        if not ratios:
            return None, 0
        return estimates.geometric_mean([*ratios.values()]), len(ratios)


def columns(evidence: Evidence, measure: str) -> list[MethodColumn]:
    cells = counts.comparisons(evidence, measure)
    return [
        MethodColumn(evidence, measure, label, {sample: cells[sample] for sample in samples})
        for label, samples in grouped(cells, lambda sample: sample.method_label).items()
    ]
