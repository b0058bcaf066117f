"""The order of methods that need not have solved their runs. Tuning chooses by the same order."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness import tuning


def standing(sample: Sample, cost: str = "nf") -> tuple[float, ...]:
    """Lower is better: the shares of broken, unsolved and infeasible runs, and then the cost or the score."""
    outcomes = sample.outcomes(cost)
    # With no tolerance, a run that stalls may have reached all that rounding allows.
    if sample.config.get("tol"):
        outcomes = [run._replace(score=math.inf) if run.status == "stalled" else run for run in outcomes]
    *counts, measure = tuning.rank(outcomes)
    return *(count / sample.trials for count in counts), measure


def leaders(ranked: Sequence[Sample]) -> list[Sample]:
    """The first ranked sample, with its equals. None if most of its runs broke off or left the set."""
    *_, share_outside, measure = standing(ranked[0])
    if measure == math.inf or share_outside >= 0.5:
        return []
    return [sample for sample in ranked if standing(sample) == standing(ranked[0])]


def place(sample: Sample, rivals: Sequence[Sample]) -> int:
    return 1 + sum(standing(rival) < standing(sample) for rival in rivals)


def best_variants(ranked: list[Sample]) -> list[Sample]:
    return [variants[0] for variants in grouped(ranked, lambda sample: sample.method).values()]


def case_winners(samples: Sequence[Sample], cost: str) -> list[Sample]:
    """A sample of each method that wins some case, those with the most wins first."""
    cases = grouped(samples, lambda sample: sample.case).values()
    winners = [min(rivals, key=lambda sample: standing(sample, cost)) for rivals in cases]
    by_wins = sorted(grouped(winners, lambda sample: sample.label).values(), key=len, reverse=True)
    return [wins[0] for wins in by_wins]


def by_merit(samples: Sequence[Sample], cost: str) -> list[Sample]:
    """A sample for each label, ordered by cases solved and then by mean rank.

    Each method's best variant comes before any method's second.
    """
    places: dict[Sample, int] = {}
    for rivals in grouped(samples, lambda sample: sample.case).values():
        places |= {sample: i for i, sample in enumerate(sorted(rivals, key=lambda s: standing(s, cost)))}

    def merit(of_label: list[Sample]) -> tuple[int, float]:
        return -sum(not sample.unconverged for sample in of_label), float(
            np.mean([places[s] for s in of_label])
        )

    ranked = [
        of_label[0] for of_label in sorted(grouped(samples, lambda sample: sample.label).values(), key=merit)
    ]
    firsts = best_variants(ranked)
    return firsts + [sample for sample in ranked if sample not in firsts]


def ties_in_tuning(first: Sample, second: Sample) -> bool:
    def rank(sample: Sample) -> tuple[float, ...]:
        # A solver that reads the problem's arrays has no NF, so tuning goes by its time.
        return tuning.rank(sample.outcomes("nf" if sample.mean("nf") > 0 else "tcpu"))

    return first.method == second.method and rank(first) == rank(second)


def tried_for(runs: Runs, sample: Sample) -> list[Sample]:
    """The settings among which tuning chose this sample's."""

    def untuned(other: Sample) -> dict[str, Any]:
        return {name: value for name, value in other.method_options.items() if name not in sample.grid}

    alike = (other for other in runs.tuning if other.place[:2] == sample.place[:2])
    return [other for other in alike if untuned(other) == untuned(sample)]


def is_often_unsolved(sample: Sample) -> bool:
    """In a third of its runs or more. A budget may cut off the odd hard instance, whatever the setting."""
    return 3 * sample.unconverged.total() >= sample.trials


def overtuned(runs: Runs) -> Iterator[Sample]:
    """The samples whose tuned setting solved the tuning seeds, but fails on the reported ones."""
    for sample in (sample for sample in runs.samples if sample.grid and comparable.has_run(sample)):
        for twin in (
            other for other in tried_for(runs, sample) if other.method_options == sample.method_options
        ):
            fails = sample.failed("residual").any() and not twin.failed("residual").any()
            if fails or (is_often_unsolved(sample) and not twin.unconverged):
                yield sample
