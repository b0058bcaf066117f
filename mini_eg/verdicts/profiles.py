"""Dolan-Moré performance ratios: each run's cost over the least cost on the same case and seed."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mini_eg.checks import Array
from mini_eg.frames import comparable
from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import Sample
from mini_eg.verdicts import winners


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


def _costs(sample: Sample, measure: str) -> Array:
    has_failed = np.any([sample.failed(name) for name in (measure, *sample.metrics)], axis=0)
    is_solved = (sample["status"] == "converged") & ~has_failed
    return np.where(is_solved, sample[measure].astype(float), math.inf)


def _ratio(cost: float, least: float, measure: str) -> float:
    """A run that converged has a finite ratio, even where the best run spent nothing."""
    if cost == math.inf:
        return math.inf
    if measure in comparable.TIMES:
        is_slower = winners.is_faster(np.array([least]), np.array([cost]))
        return cost / (least or winners.LEVEL_SECONDS) if is_slower else 1.0
    return max(1.0, cost / (least or 1))
