"""What earlier releases offered to users' report functions. Nothing here uses it: see `mini_eg.verdicts`."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from mini_eg.checks import Array
from mini_eg.frames.runs import Runs, of_method
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.report.items import Claim, Comparison, TableRow
from mini_eg.verdicts import measures, selection
from mini_eg.verdicts import numbers as counts
from mini_eg.verdicts import published as tables
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.published import PublishedRow
from mini_eg.verdicts.statistics import rules
from mini_eg.verdicts.statistics.estimates import Estimate

from . import layout
from .layout import evidence_of

CAPPED = tables.CAPPED
EXACT = counts.EXACT
THEIRS_CAPPED = counts.THEIRS_CAPPED
VERDICT_COLUMN = layout.VERDICT_NOTE
VERDICT_COLUMNS = layout.VERDICT_COLUMNS
row_names = layout.row_names

NO_RUNS = "Too few runs at the paper's settings."
SPREAD = "instance_spread"
UNCOUNTED_STEPS = {"anderson": 1}

_MEASURES = {"anderson_steps": "info.anderson_steps", "pace": measures.TIME_PER_ITERATION}


@dataclass(frozen=True)
class Published:
    """One method's entry in one row, as printed. What the paper does not give is NaN."""

    tcpu: float = math.nan
    itr: float = math.nan
    nf: float = math.nan
    residual: float = math.nan
    anderson_steps: float = math.nan
    remark: str = ""
    inferred: str = ""

    @property
    def pace(self) -> float:
        return self.tcpu / self.itr


def _entry(row: PublishedRow) -> Published:
    return Published(
        tcpu=row.value("tcpu"),
        itr=row.value("itr"),
        nf=row.value("nf"),
        residual=row.value("residual"),
        anderson_steps=row.value(_MEASURES["anderson_steps"]),
        remark=row.remark,
        inferred=row.inferred,
    )


def row_of(sample: Sample) -> str:
    if sample.problem == "logistic":
        return sample.dataset
    names = ("measurements", "sparsity") if "sparsity" in sample.options else ("n",)
    return " ".join(str(sample.options.get(name)) for name in names)


def published(runs: Runs, sample: Sample) -> Published | None:
    row = evidence_of(runs).rows.get(sample)
    return _entry(row) if row else None


def published_rows(experiment: str) -> dict[str, dict[str, Published]]:
    """Row -> method -> entry."""
    rows: dict[str, dict[str, Published]] = {}
    if built_in := standard_experiments().get(experiment):
        for row in tables.read(built_in.paper, selection.option_names(built_in.cells), ()).rows:
            names = ("measurements", "sparsity") if "sparsity" in row.case else ("dataset", "n")
            key = " ".join(selection.text_of(row.case[name][0]) for name in names if name in row.case)
            rows.setdefault(key, {})[row.method] = _entry(row)
    return rows


def paper_rows(experiment: str) -> list[str]:
    return list(published_rows(experiment))


def paper_time(experiment: str, row: str, method: str) -> float:
    return published_rows(experiment)[row][method].tcpu


def values(sample: Sample, measure: str) -> Array:
    return measures.values(sample, _MEASURES.get(measure, measure))


def as_published(sample: Sample, measure: str) -> Array:
    return measures.values(sample, _MEASURES.get(measure, measure), UNCOUNTED_STEPS.get(sample.method, 0))


def on_other_instances(runs: Runs, sample: Sample) -> Sample | None:
    paper = replace(runs.paper, fresh_instances=SPREAD)
    return Evidence(replace(runs, paper=paper)).on_fresh_instances(sample)


def ratio_text(ratio: Estimate) -> str:
    return counts.ratio_text(ratio.value, *ratio.interval())


def published_ratio(runs: Runs, top: Sample, bottom: Sample, measure: str) -> float:
    return evidence_of(runs).published_ratio(top, bottom, _MEASURES.get(measure, measure))


def ratio_to_paper(runs: Runs, sample: Sample, measure: str = "itr") -> Estimate | str:
    return counts.ratio_to_paper(evidence_of(runs), sample, _MEASURES.get(measure, measure))


def compare(runs: Runs, sample: Sample, measure: str = "itr") -> Comparison | None:
    return counts.compare(evidence_of(runs), sample, _MEASURES.get(measure, measure))


def comparisons(runs: Runs) -> Iterator[Comparison]:
    return iter(counts.comparisons(evidence_of(runs), "itr").values())


def verdict_cells(runs: Runs, sample: Sample) -> TableRow:
    return layout.verdict_cells(evidence_of(runs), sample)


def verdict_text(runs: Runs, sample: Sample) -> str:
    comparison = compare(runs, sample)
    return "" if comparison is None else comparison.verdict


def comparable(
    runs: Runs, samples: list[Sample], *methods: str, min_trials: int = rules.MIN_TRIALS
) -> list[Sample]:
    """These methods' samples, in this order, if all are there at the paper's settings. Otherwise empty."""
    found = [of_method(samples, method) for method in methods]
    usable = [sample for sample in found if sample and not rules.obstacle(runs, sample, min_trials)]
    return usable if len(usable) == len(methods) else []


def ratio(numerator: Sample, denominator: Sample, column: str = "tcpu") -> float:
    return numerator.mean(column) / (denominator.mean(column) or math.nan)


def case_claim(statement: str, groups: Iterable[list[Sample]], test: Callable[..., bool], unit: str) -> Claim:
    """A claim that `test(*samples)` is true of every comparable group."""
    outcomes = {samples[0].case: test(*samples) for samples in groups if samples}
    exceptions = [case for case, outcome in outcomes.items() if not outcome]
    measured = f"True in {sum(outcomes.values())} of {len(outcomes)} {unit}."
    if 0 < len(exceptions) < len(outcomes):
        measured += f" Not on: {'; '.join(exceptions)}."
    return Claim(statement, measured if outcomes else NO_RUNS, rules.judge_cases(list(outcomes.values())))
