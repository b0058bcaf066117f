"""Which methods a figure or the terminal shows, where it has no room for all."""

from collections.abc import Sequence

import numpy as np

from mini_eg.frames.comparable import are_timed, beyond_nf, has_run, standing
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.model import ALL

# How many curves a reader can follow: rivals beside a user's method, our methods alone, and a user's own.
RIVALS, MOST_CURVES, MOST_OWN = 4, 6, 8


def side_by_side(samples: list[Sample]) -> list[Sample]:
    """The user's best method on one case, and its best rival, which may be the user's too."""
    ran = [sample for sample in samples if has_run(sample)]
    cost = "tcpu" if beyond_nf(ran) and are_timed(ran) else "nf"
    ranked = sorted(ran, key=lambda sample: standing(sample, cost))
    best = [sample for sample in ranked if sample.is_own][:1]
    rivals = [sample for sample in ranked if not sample.is_own] or ranked[1:]
    return best + rivals[:1]


def drawn(runs: Runs, samples: Sequence[Sample], cost: str, with_specialists: bool = True) -> list[Sample]:
    """The user's methods, those in focus, and the rivals that are named or else do best on these samples."""
    if ALL in runs.rivals:
        return [*samples]
    ranked = _by_merit(samples, cost)
    own = [sample.label for sample in ranked if sample.is_own][:MOST_OWN]
    others = [sample for sample in ranked if not sample.is_own]
    needed = [sample for sample in _best_variants(others) if sample.method in (*runs.focus, *runs.rivals)]
    if runs.rivals:
        others = [sample for sample in others if sample.method in runs.rivals]
    elif with_specialists:
        needed += _case_winners([sample for sample in samples if not sample.is_own], cost)
    room = RIVALS if own and not runs.rivals else MOST_CURVES
    labels = {*own, *_filled_up(needed, others, room)}
    return [sample for sample in samples if sample.label in labels]


def by_prominence(runs: Runs) -> list[Sample]:
    """The samples that a figure of all the cases would draw, then the others by merit. Some recur."""
    ran = [*filter(has_run, runs.samples)]
    return [*drawn(runs, ran, "nf"), *_by_merit(ran, "nf"), *runs.samples]


def _best_variants(ranked: list[Sample]) -> list[Sample]:
    return [variants[0] for variants in grouped(ranked, lambda sample: sample.method).values()]


def _filled_up(needed: list[Sample], others: list[Sample], room: int) -> list[str]:
    """The labels of all the `needed` samples, and then of `others` up to a total of `room`."""
    labels = list(dict.fromkeys(sample.label for sample in (*needed, *others)))
    return labels[: max(room, len({sample.label for sample in needed}))]


def _case_winners(samples: Sequence[Sample], cost: str) -> list[Sample]:
    """A sample of each method that wins the most cases.

    A specialist takes few problems, but without it another method would seem to win those.
    """
    cases = grouped(samples, lambda sample: sample.case).values()
    winners = [min(rivals, key=lambda sample: standing(sample, cost)) for rivals in cases]
    by_wins = sorted(grouped(winners, lambda sample: sample.label).values(), key=len, reverse=True)
    return [wins[0] for wins in by_wins[:RIVALS]]


def _by_merit(samples: Sequence[Sample], cost: str) -> list[Sample]:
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
    firsts = _best_variants(ranked)
    return firsts + [sample for sample in ranked if sample not in firsts]
