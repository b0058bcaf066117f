"""The published numbers, and how measured cells are set beside them. They never feed a measurement."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from mini_eg.report import rules
from mini_eg.report.items import Claim, Comparison, Verdict
from mini_eg.report.runs import Runs, Sample, of_method

FOLDER = Path(__file__).with_name("published")
NO_RUNS = "Too few runs at the paper's settings."
VERDICT_COLUMN = "In the paper's rows, the first column of each group holds the verdict."


@dataclass(frozen=True)
class Published:
    """One method's entry in one row, as printed. What the paper does not give is NaN."""

    tcpu: float = math.nan
    itr: float = math.nan
    nf: float = math.nan
    residual: float = math.nan
    anderson_steps: float = math.nan
    remark: str = ""


@cache
def _entries() -> dict[tuple[str, str, str], Published]:
    entries = {}
    for name in ("mini_eg.csv", "eg_anderson.csv"):
        for line in csv.DictReader((FOLDER / name).read_text(encoding="utf-8").splitlines()):
            key, remark = (
                (line.pop("experiment"), line.pop("row"), line.pop("method")),
                line.pop("remark", ""),
            )
            entries[key] = Published(**{k: float(v) for k, v in line.items() if v}, remark=remark)
    return entries


def published(runs: Runs, sample: Sample) -> Published | None:
    """The entry in the sample's place. A stand-in has none."""
    if sample.problem == "logistic":
        row = sample.dataset
    elif sample.problem == "sensing":
        row = f"{sample.options['measurements']} {sample.options['sparsity']}"
    else:
        row = str(sample.options.get("n")) if sample.problem == runs.samples[0].problem else ""
    return _entries().get((runs.name, row, sample.method))


def compare(runs: Runs, sample: Sample) -> Comparison | None:
    paper = published(runs, sample)
    if paper is None:
        return None
    obstacle, spread = rules.obstacle(runs, sample), None
    if obstacle is None and "instance_spread" in runs.used:
        spread = _instance_spread(runs.used["instance_spread"], sample)
        obstacle = "run instance_spread first" if spread is None else None
    if obstacle is None:
        lowest, highest = rules.matching_range(sample, spread)
        verdict = Verdict.MATCHES if lowest <= paper.itr <= highest else Verdict.DIFFERS
        detail = f"{lowest:.1f} to {highest:.1f} would match"
    else:
        verdict, detail = Verdict.NOT_COMPARABLE, obstacle
    return Comparison(
        sample.case, sample.label, paper.itr, sample.mean("itr"), sample.trials, verdict, detail
    )


def comparisons(runs: Runs) -> Iterator[Comparison]:
    return filter(None, (compare(runs, sample) for sample in runs.samples))


def verdict_text(runs: Runs, sample: Sample) -> str:
    comparison = compare(runs, sample)
    return "" if comparison is None else comparison.verdict


def _instance_spread(spread: Runs, sample: Sample) -> Sample | None:
    """The same method on several instances, at the largest size measured that is not above the sample's."""
    candidates = [
        other
        for other in spread.samples
        if (other.problem, other.method) == (sample.problem, sample.method)
        and other.options["n"] <= sample.options["n"]
        and other.settings in spread.reference_settings()
        and other.measured("itr").size >= rules.MIN_TRIALS
    ]
    return max(candidates, key=lambda other: other.options["n"], default=None)


def comparable(
    runs: Runs, samples: list[Sample], *methods: str, min_trials: int = rules.MIN_TRIALS
) -> list[Sample]:
    """These methods' samples, in this order, if all are there at the paper's settings. Otherwise empty."""
    found = [of_method(samples, method) for method in methods]
    usable = [sample for sample in found if sample and not rules.obstacle(runs, sample, min_trials)]
    return usable if len(usable) == len(methods) else []


def case_claim(statement: str, groups: Iterable[list[Sample]], test: Callable[..., bool], unit: str) -> Claim:
    """A claim that `test(*samples)` is true of every comparable group."""
    outcomes = {samples[0].case: test(*samples) for samples in groups if samples}
    exceptions = [case for case, outcome in outcomes.items() if not outcome]
    measured = f"True in {sum(outcomes.values())} of {len(outcomes)} {unit}."
    if 0 < len(exceptions) < len(outcomes):
        measured += f" Not on: {'; '.join(exceptions)}."
    return Claim(statement, measured if outcomes else NO_RUNS, rules.judge_cases(list(outcomes.values())))


def ratio(numerator: Sample, denominator: Sample, column: str = "tcpu") -> float:
    return numerator.mean(column) / (denominator.mean(column) or math.nan)


def paper_time(experiment: str, row: str, method: str) -> float:
    return _entries()[experiment, row, method].tcpu


def paper_rows(experiment: str) -> list[str]:
    return list(dict.fromkeys(row for name, row, _ in _entries() if name == experiment))
