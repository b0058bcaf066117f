"""What the reports of both papers share, to set our runs beside a table as the paper prints it."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.report import cells
from mini_eg.report.items import Entry, TableRow
from mini_eg.report.tables import number
from mini_eg.verdicts import numbers as counts
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.published import PublishedRow
from mini_eg.verdicts.statistics.equivalence import MARGIN

NO_ROW = PublishedRow(0, "", {}, {})
VERDICT_COLUMNS = ["Itr ratio", "Verdict", "Percentile"]
VERDICT_NOTE = (
    "The ratio is our mean iteration count over the published one, with a 90% interval. The two are "
    f"equivalent if it lies within {1 / MARGIN:g} to {MARGIN:g}. The percentile "
    "places the published count among our own. † marks a cell from which a setting was inferred. The "
    "published times come from other code and hardware."
)


def evidence_of(runs: Runs, experiment: str = "") -> Evidence:
    """The runs beside their own table, or else beside that of the built-in `experiment`, or of their name."""
    built_in = standard_experiments().get(experiment or runs.name)
    if runs.paper.published is not None or built_in is None:
        return Evidence(runs)
    fresh = built_in.paper.fresh_instances if built_in.paper.fresh_instances in runs.used else ""
    return Evidence(replace(runs, paper=replace(built_in.paper, fresh_instances=fresh)))


def costs(sample: Sample, rivals: list[Sample]) -> list[Entry]:
    """Its mean time, iterations and evaluations, each bold if no rival's is better."""
    layouts = {"tcpu": cells.time, "itr": cells.one_decimal, "nf": cells.one_decimal}
    return [
        cells.ranked_means(rivals, column, layout)[rivals.index(sample)] for column, layout in layouts.items()
    ]


def verdict_cells(evidence: Evidence, sample: Sample) -> TableRow:
    """For VERDICT_COLUMNS."""
    if (cell := counts.compare(evidence, sample)) is None:
        return [""] * len(VERDICT_COLUMNS)
    mark = "†" if cell.inferred else ""
    ratio = "" if math.isnan(cell.ratio) else counts.ratio_text(cell.ratio, cell.low, cell.high)
    place: Entry | str = "" if math.isnan(cell.percentile) else number(cell.percentile)
    return [counts.EXACT if cell.detail == counts.EXACT else ratio, cell.verdict + mark, place]


def row_names(runs: Runs, name: Callable[[Sample], Any]) -> dict[str, Any]:
    """A short name for each case, if it has one that no other case has. Otherwise None."""
    names = {case: name(samples[0]) for case, samples in runs.cases.items()}
    uses = Counter(names.values())
    return {case: short if uses[short] == 1 else None for case, short in names.items()}
