"""What can be measured of a run, and how each measure is taken from a sample."""

import math
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.frames import comparable
from mini_eg.frames.sample import Sample
from mini_eg.harness import starts
from mini_eg.harness.cell import INFEASIBILITY, RANDOMISED, SOLVED_AT_START
from mini_eg.verdicts.medians import share_left_by_tolerance

# The store's columns that papers print.
STORED = ("itr", "nf", "tcpu", "residual")
# A measure whose name begins so is one of a method's own counts, from `oracle.info`.
OWN_COUNT = "info."
WORK, WORK_PER_ITERATION, TIME_PER_ITERATION = "work", "work_per_iteration", "time_per_iteration"
# The time that each measure of work stands in for.
TIME_OF = {WORK: "tcpu", WORK_PER_ITERATION: TIME_PER_ITERATION}
# The total of which each of these is the share of one iteration.
TOTAL_OF = {WORK_PER_ITERATION: WORK, TIME_PER_ITERATION: "tcpu"}
# The option that gives a problem's size.
SIZE = "n"

_NAMES = {
    "itr": "Iterations",
    "nf": "NF",
    "tcpu": "Time",
    "solved": "Solved",
    WORK: "Work",
    WORK_PER_ITERATION: "Work per iteration",
}
_SMALLEST_COST = 1e-9


def name_of(measure: str) -> str:
    return _NAMES.get(measure, measure)


def is_count(measure: str) -> bool:
    """Whether the measure accumulates during a run, so that a cap cuts it short."""
    return measure in ("itr", "nf", "tcpu", WORK) or measure.startswith(OWN_COUNT)


def is_bound(sample: Sample) -> bool:
    """Whether some run did not finish. Its cost is unknown, so the mean of a count is only a lower bound."""
    return sample.unconverged.total() > 0


def unfinished_seeds(sample: Sample) -> set[int]:
    """Of the runs whose counts are only lower bounds."""
    return {*sample["seed"][sample["status"] != "converged"].tolist()}


def seeds_solved_at_start(sample: Sample) -> set[int]:
    return _seeds_with(sample, SOLVED_AT_START)


def ends_outside_the_set(sample: Sample) -> bool:
    """Whether some run does. A metric there may be better than any point of the set allows."""
    return bool(sample.fact(INFEASIBILITY).any())


def _seeds_with(sample: Sample, fact: str) -> set[int]:
    return {*sample["seed"][sample.fact(fact, np.nan) > 0].tolist()}


def repeats_one_run(sample: Sample) -> bool:
    """Whether its trials are all alike, as when the instance, the start and the method are all fixed."""
    return sample.trials > 1 and len({*zip(sample["nf"], sample["residual"], strict=True)}) == 1


def is_deterministic(sample: Sample) -> bool:
    """Whether another seed would give the same run. Several trials show it, and for one its settings do."""
    if sample.trials > 1:
        return repeats_one_run(sample)
    config = sample.config
    return not (
        config["instance_per_trial"] or starts.is_drawn(config["start"]) or sample.fact(RANDOMISED).any()
    )


def hides_work(sample: Sample) -> bool:
    """Whether it also spends what `work` cannot count: linear solves, or calls to another library."""
    counted = sample.infos("factorisations")
    is_counted = counted.any() and counted.size == sample.measured("nf").size and SIZE in sample.options
    return bool(comparable.beyond_nf([sample])) and not is_counted


def has_no_nf(sample: Sample) -> bool:
    """Whether it reads the problem's arrays, or has a library read them, in place of evaluations."""
    never_evaluates = sample.mean("nf") == 0 and bool(comparable.beyond_nf([sample]))
    return never_evaluates or bool(sample.infos("library_solves").any())


def failed(sample: Sample, measure: str) -> Any:
    """For each run, whether it failed, or ended infinitely bad in this metric."""
    if measure not in sample.metrics:
        return sample.failed(measure)
    return sample.failed(measure) | (sample[measure] == (-np.inf if sample.prefers_more(measure) else np.inf))


def broken_seeds(sample: Sample, measure: str) -> list[int]:
    """Of the runs that failed or stalled."""
    return sample["seed"][failed(sample, measure) | (sample["status"] == "stalled")].tolist()


def left_at_convergence(sample: Sample, measure: str) -> float:
    """Up to this size, a converged run's residual or metric shows only where it happened to stop."""
    if measure == "residual":
        return sample.config["tol"]
    # As in the tables, a metric's peak in a run gives its scale, up to 1.
    peak = np.abs(sample.series().get(measure, [])).max(initial=0)
    return share_left_by_tolerance(sample) * (peak if 0 < peak < 1 else 1)


def _is_unrecorded_metric(sample: Sample, measure: str) -> bool:
    """Runs may have been stored before their config listed a metric."""
    return not is_count(measure) and measure not in (*STORED, *sample.metrics)


def _of_each_run(sample: Sample, measure: str, uncounted: float) -> Array:
    """NaN for a run that gave no value."""
    if measure in TOTAL_OF:
        return _of_each_run(sample, TOTAL_OF[measure], 0) / np.maximum(_of_each_run(sample, "itr", 0), 1)
    if _is_unrecorded_metric(sample, measure):
        return np.full(sample.trials, np.nan)
    if measure == WORK:
        evaluations = sample["nf"].astype(float)
        if not sample.infos("factorisations").any() or hides_work(sample):
            return evaluations
        # At n³/3 operations, a factorisation costs as much as n/6 products with a dense matrix.
        return evaluations + sample.fact("factorisations", np.nan) * sample.options[SIZE] / 6
    if measure.startswith(OWN_COUNT):
        return sample.fact(measure.removeprefix(OWN_COUNT), np.nan)
    found = sample[measure].astype(float)
    return np.maximum(found - uncounted, 0) if measure == "itr" else found


def measured(sample: Sample, measure: str, uncounted: float = 0) -> dict[int, float]:
    """By seed, of the runs that gave a value. `uncounted` iterations are left out of each."""
    pairs = zip(sample["seed"].tolist(), _of_each_run(sample, measure, uncounted).tolist(), strict=True)
    return {seed: value for seed, value in pairs if not math.isnan(value)}


def values(sample: Sample, measure: str, uncounted: float = 0) -> Array:
    return np.array([*measured(sample, measure, uncounted).values()])


def by_seed(sample: Sample, measure: str, uncounted: float = 0) -> dict[int, float]:
    """As `measured`, but a count is at least 1, so that ratios of counts exist."""
    least = _SMALLEST_COST if measure in ("tcpu", *TOTAL_OF) else 1 if is_count(measure) else -math.inf
    return {seed: max(value, least) for seed, value in measured(sample, measure, uncounted).items()}
