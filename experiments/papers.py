"""The published numbers, and how measured cells are set beside them. They never feed a measurement."""

import csv
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.harness import starts
from mini_eg.report import origin
from mini_eg.report.items import Claim, Comparison, Entry, TableRow, Verdict
from mini_eg.report.runs import Runs, Sample, of_method
from mini_eg.report.statistics import equivalence, percentiles, rules
from mini_eg.report.statistics.estimates import Estimate, Noise
from mini_eg.report.tables import number

FOLDER = Path(__file__).with_name("published")
NO_RUNS = "Too few runs at the paper's settings."
SPREAD = "instance_spread"
CAPPED, EXACT = "capped", "exact"
THEIRS_CAPPED = "the paper's runs hit the cap"
_RATIO = "{:.2f} ({:.2f}–{:.2f})"
# The second paper's counts for Anderson(1) leave out its first step, which is not accelerated.
UNCOUNTED_STEPS = {"anderson": 1}
VERDICT_COLUMNS = ["Itr ratio", "Verdict", "Percentile"]
VERDICT_COLUMN = (
    "The ratio is our mean iteration count over the published one, with a 90% interval. The two are "
    f"equivalent if it lies within {1 / equivalence.MARGIN:g} to {equivalence.MARGIN:g}. The percentile "
    "places the published count among our own. † marks a cell from which a setting was inferred. The "
    "published times come from other code and hardware."
)


@dataclass(frozen=True)
class Published:
    """One method's entry in one row, as printed. What the paper does not give is NaN."""

    tcpu: float = math.nan
    itr: float = math.nan
    nf: float = math.nan
    residual: float = math.nan
    anderson_steps: float = math.nan
    remark: str = ""
    # The setting that we inferred from this entry, which therefore is no test of it.
    inferred: str = ""

    @property
    def pace(self) -> float:
        return self.tcpu / self.itr


@cache
def _entries() -> dict[tuple[str, str, str], Published]:
    entries = {}
    for name in ("mini_eg.csv", "eg_anderson.csv"):
        for line in csv.DictReader((FOLDER / name).read_text(encoding="utf-8").splitlines()):
            key = line.pop("experiment"), line.pop("row"), line.pop("method")
            fields: dict[str, Any] = {name: line.pop(name) for name in ("remark", "inferred")}
            fields |= {name: float(text) for name, text in line.items() if text}
            entries[key] = Published(**fields)
    return entries


def row_of(sample: Sample) -> str:
    if sample.problem == "logistic":
        return sample.dataset
    names = ("measurements", "sparsity") if "sparsity" in sample.options else ("n",)
    return " ".join(str(sample.options.get(name)) for name in names)


def published(runs: Runs, sample: Sample) -> Published | None:
    """The entry in the sample's place. A stand-in has none, nor has a problem that a user added."""
    if sample.problem not in ("logistic", "sensing", runs.samples[0].problem):
        return None
    return _entries().get((runs.name, row_of(sample), sample.method))


def published_ratio(runs: Runs, top: Sample, bottom: Sample, measure: str) -> float:
    """NaN if an entry is missing, capped or misprinted. `pace` is the time of one iteration."""
    first, second = published(runs, top), published(runs, bottom)
    if not (first and second) or first.remark or second.remark:
        return math.nan
    return getattr(first, measure) / getattr(second, measure)


def published_rows(experiment: str) -> dict[str, dict[str, Published]]:
    """Row -> method -> entry."""
    rows: dict[str, dict[str, Published]] = {}
    for (name, row, method), entry in _entries().items():
        if name == experiment:
            rows.setdefault(row, {})[method] = entry
    return rows


def values(sample: Sample, measure: str) -> Array:
    """Of a column of the store, a method's own count, or `work`: see `claims.RULE`."""
    if measure == "work":
        factorisations = sample.infos("factorisations")
        return sample.measured("nf") + (
            factorisations * sample.options["n"] / 6 if factorisations.size else 0
        )
    return sample.infos(measure) if measure == "anderson_steps" else sample.measured(measure)


def as_published(sample: Sample, measure: str) -> Array:
    """The values, counted as the paper counts them."""
    uncounted = UNCOUNTED_STEPS.get(sample.method, 0) if measure == "itr" else 0
    return np.maximum(values(sample, measure) - uncounted, 0)


def on_other_instances(runs: Runs, sample: Sample) -> Sample | None:
    """The same method on several instances, at the largest size measured that is not above the sample's."""
    spread = runs.used[SPREAD]
    candidates = [
        other
        for other in spread.samples
        if (other.problem, other.method) == (sample.problem, sample.method)
        and other.options["n"] <= sample.options["n"]
        and other.settings in spread.reference_settings()
        and other.measured("itr").size >= equivalence.MIN_TRIALS
    ]
    return max(candidates, key=lambda other: other.options["n"], default=None)


def ratio_to_paper(runs: Runs, sample: Sample, measure: str = "itr") -> Estimate | str:
    """Ours over the paper's, or why they cannot be compared."""
    paper, shares_an_instance = published(runs, sample), SPREAD in runs.used
    assert paper is not None
    if obstacle := rules.obstacle(runs, sample, 1 if shares_an_instance else equivalence.MIN_TRIALS):
        return obstacle
    if sample.unconverged and sample.config["max_iter"] < paper.itr and paper.remark != CAPPED:
        return f"stopped at {sample.config['max_iter']} iterations to save time; profile=paper runs it out"
    instances = None
    if shares_an_instance:
        if (others := on_other_instances(runs, sample)) is None:
            return f"run {SPREAD} first"
        instances = Noise.of_draw(np.maximum(values(others, measure), 1), others.settings)
    return equivalence.ratio_to_paper(
        as_published(sample, measure), getattr(paper, measure), sample.settings, instances
    )


def compare(runs: Runs, sample: Sample, measure: str = "itr") -> Comparison | None:
    paper = published(runs, sample)
    if paper is None or math.isnan(theirs := getattr(paper, measure)):
        return None
    ours, estimate = as_published(sample, measure), ratio_to_paper(runs, sample, measure)
    mean = float(ours.mean()) if ours.size else math.nan
    cell = Comparison(sample.case, sample.label, theirs, mean, sample.trials, Verdict.NOT_COMPARABLE, "")
    cell = replace(cell, inferred=paper.inferred, experiment=runs.name, source=origin.source([sample]))
    if measure == "itr" and paper.remark != CAPPED:
        cell.percentile, cell.among = _place(runs, sample, theirs)
    if isinstance(estimate, str):
        return replace(cell, detail=estimate)
    # A cap cuts a count short, but the residual that it leaves is a measurement.
    we_are_capped = sample.unconverged["max_iter"] if measure != "residual" else 0
    they_are_capped = paper.remark == CAPPED and measure != "residual"
    if they_are_capped and we_are_capped == sample.trials:
        left = compare(runs, sample, "residual")
        detail = left and f"final residual {_RATIO.format(left.ratio, left.low, left.high)}: {left.verdict}"
        return replace(cell, verdict=Verdict.BOTH_CAPPED, detail=detail or "")
    low, high = estimate.interval()
    if we_are_capped or they_are_capped:
        detail = THEIRS_CAPPED if they_are_capped else f"{we_are_capped} of our runs hit the cap"
    elif low == high == 1 or (_has_authors_starts(sample) and round(mean, 1) == theirs):
        detail = EXACT
    else:
        detail = "without its first step" if measure == "itr" and sample.method in UNCOUNTED_STEPS else ""
    verdict = equivalence.judge(estimate, may_be_higher=bool(we_are_capped), may_be_lower=they_are_capped)
    return replace(cell, verdict=verdict, detail=detail, ratio=estimate.value, low=low, high=high)


def _has_authors_starts(sample: Sample) -> bool:
    return sample.config["start"] == starts.MATLAB and [*sample["seed"]] == [*range(10)]


def _place(runs: Runs, sample: Sample, count: float) -> tuple[float, str]:
    """The published count's percentile, and what it is among. NaN if we have too few values of that size."""
    if rules.obstacle(runs, sample, 1) in (None, rules.BROKE_OFF):
        if SPREAD in runs.used:
            fresh = on_other_instances(runs, sample)
            is_same_size = fresh and fresh.options["n"] == sample.options["n"]
            if fresh and is_same_size and (ours := as_published(fresh, "itr")).size >= percentiles.MIN_RUNS:
                return percentiles.percentile(count, ours), f"{ours.size} fresh instances"
        elif (ours := as_published(sample, "itr")).size >= percentiles.MIN_RUNS:
            means = percentiles.published_means(ours)
            return percentiles.percentile(count, means), f"means of ten of {ours.size} runs"
    return math.nan, ""


def verdict_cells(runs: Runs, sample: Sample) -> TableRow:
    """For VERDICT_COLUMNS."""
    if (cell := compare(runs, sample)) is None:
        return [""] * len(VERDICT_COLUMNS)
    mark = "†" if cell.inferred else ""
    ratio = "" if math.isnan(cell.ratio) else _RATIO.format(cell.ratio, cell.low, cell.high)
    place: Entry | str = "" if math.isnan(cell.percentile) else number(cell.percentile)
    return [EXACT if cell.detail == EXACT else ratio, cell.verdict + mark, place]


def ratio_text(ratio: Estimate) -> str:
    return _RATIO.format(ratio.value, *ratio.interval())


def row_names(runs: Runs, name: Callable[[Sample], Any]) -> dict[str, Any]:
    """A short name for each case, if it has one that no other case has. Otherwise None."""
    names = {case: name(samples[0]) for case, samples in runs.cases.items()}
    counts = Counter(names.values())
    return {case: short if counts[short] == 1 else None for case, short in names.items()}


def comparisons(runs: Runs) -> Iterator[Comparison]:
    return filter(None, (compare(runs, sample) for sample in runs.samples))


def comparable(
    runs: Runs, samples: list[Sample], *methods: str, min_trials: int = rules.MIN_TRIALS
) -> list[Sample]:
    """These methods' samples, in this order, if all are there at the paper's settings. Otherwise empty."""
    found = [of_method(samples, method) for method in methods]
    usable = [sample for sample in found if sample and not rules.obstacle(runs, sample, min_trials)]
    return usable if len(usable) == len(methods) else []


def ratio(numerator: Sample, denominator: Sample, column: str = "tcpu") -> float:
    return numerator.mean(column) / (denominator.mean(column) or math.nan)


def paper_time(experiment: str, row: str, method: str) -> float:
    return _entries()[experiment, row, method].tcpu


def paper_rows(experiment: str) -> list[str]:
    return list(published_rows(experiment))


# Release 0.1.0 offered the rest to users' reports.


def verdict_text(runs: Runs, sample: Sample) -> str:
    comparison = compare(runs, sample)
    return "" if comparison is None else comparison.verdict


def case_claim(statement: str, groups: Iterable[list[Sample]], test: Callable[..., bool], unit: str) -> Claim:
    """A claim that `test(*samples)` is true of every comparable group."""
    outcomes = {samples[0].case: test(*samples) for samples in groups if samples}
    exceptions = [case for case, outcome in outcomes.items() if not outcome]
    measured = f"True in {sum(outcomes.values())} of {len(outcomes)} {unit}."
    if 0 < len(exceptions) < len(outcomes):
        measured += f" Not on: {'; '.join(exceptions)}."
    return Claim(statement, measured if outcomes else NO_RUNS, rules.judge_cases(list(outcomes.values())))
