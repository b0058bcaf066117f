"""Dolan-Moré performance ratios, each a run's cost over the least on its case and seed, and the wins."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mini_eg.checks import Array
from mini_eg.frames import comparable
from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import Sample
from mini_eg.verdicts import winners

WINS = ("method", "solved", "itr", "nf", "tcpu", "runs", "variant", "label")
TIMING_RULE = (
    f"A time within a factor of {winners.LEVEL_FACTOR} of the best, or within "
    f"{1000 * winners.LEVEL_SECONDS:g} ms, ties with it."
)


class _RatedRun(NamedTuple):
    case: str
    seed: int
    method: str
    variant: str
    label: str
    cost: float
    ratio: float


def performance_ratios(samples: Sequence[Sample], measure: str) -> pd.DataFrame:
    """A row for each case, seed, method and variant, with its `label`, its `cost` and its `ratio`.

    `measure` is itr, nf, tcpu or total. The ratios are to the best of these samples, on the seeds that all
    the methods of a case share. The best and those that tie with it have the ratio 1. A run that did not
    converge has an infinite cost and ratio.
    """
    cases = grouped(contenders(samples, measure), lambda sample: sample.case)
    rows = [row for rivals in cases.values() for row in _rated_runs(rivals, measure)]
    return pd.DataFrame(rows, columns=_RatedRun._fields).astype({"seed": int, "cost": float, "ratio": float})


def contenders(samples: Sequence[Sample], measure: str) -> list[Sample]:
    """The samples that can be compared on this measure, in the cases that can have a winner."""
    cases = grouped(comparable.on(measure, samples), lambda sample: sample.case)
    return [sample for rivals in cases.values() if comparable.can_have_a_winner(rivals) for sample in rivals]


def _rated_runs(rivals: list[Sample], measure: str) -> Iterator[_RatedRun]:
    costs = {sample: _costs(sample, measure) for sample in comparable.on_shared_seeds(rivals, measure)}
    least_costs = np.min([*costs.values()], axis=0)
    for sample in costs:
        for seed, cost, least in zip(sample["seed"], costs[sample], least_costs, strict=True):
            ratio = _ratio(cost, least, measure)
            yield _RatedRun(sample.case, seed, sample.method, sample.variant, sample.label, cost, ratio)


def _is_solved(sample: Sample, measure: str) -> Any:
    has_failed = np.any([sample.failed(name) for name in (measure, *sample.metrics)], axis=0)
    return (sample["status"] == "converged") & ~has_failed


def _costs(sample: Sample, measure: str) -> Array:
    return np.where(_is_solved(sample, measure), sample[measure].astype(float), math.inf)


def _ratio(cost: float, least: float, measure: str) -> float:
    """A run that converged has a finite ratio, even where the best run spent nothing."""
    if cost == math.inf:
        return math.inf
    if measure in comparable.TIMES:
        is_slower = winners.is_faster(np.array([least]), np.array([cost]))
        return cost / (least or winners.LEVEL_SECONDS) if is_slower else 1.0
    return max(1.0, cost / (least or 1))


def stairs(ratios: Array) -> tuple[Array, Array]:
    """The corners of a profile: 1 and each finite ratio, with the share of all ratios that are no larger."""
    factors = np.unique(np.append(ratios[np.isfinite(ratios)], 1.0))
    return factors, np.searchsorted(np.sort(ratios), factors, side="right") / ratios.size


def wins(samples: Sequence[Sample], clock: str = "tcpu") -> pd.DataFrame:
    """A row for each method and variant: how many of its `runs` it `solved`, and its shares of wins.

    The shares `itr`, `nf` and `tcpu` are of all the cases and seeds that can have a winner, solved or not.
    A tie counts for all. A share is NaN where the method cannot be compared on that measure.
    """
    shares = {
        "itr": _shares_of_wins(samples, "itr"),
        "nf": _shares_of_wins(samples, "nf"),
        "tcpu": _shares_of_wins(samples, clock),
    }
    rows = [
        {
            "method": own[0].method,
            "solved": sum(int(_is_solved(sample, "residual").sum()) for sample in own),
            **{measure: by_label.get(label, math.nan) for measure, by_label in shares.items()},
            "runs": sum(sample.trials - sample.unconverged["skipped"] for sample in own),
            "variant": own[0].variant,
            "label": label,
        }
        for label, own in grouped(samples, lambda sample: sample.label).items()
    ]
    return pd.DataFrame(rows, columns=WINS)


def _shares_of_wins(samples: Sequence[Sample], measure: str) -> dict[str, float]:
    frame = performance_ratios(samples, measure)
    contests = len(frame.drop_duplicates(["case", "seed"]))
    return {str(label): (rows["ratio"] == 1).sum() / contests for label, rows in frame.groupby("label")}
