"""Which methods a figure or the terminal shows, where it has no room for all."""

from collections.abc import Sequence

from mini_eg.frames.comparable import are_timed, beyond_nf, has_run
from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.model import ALL
from mini_eg.verdicts.ranking import best_variants, by_merit, case_winners, standing

# How many curves a reader can follow: rivals beside a user's method, our methods alone, and a user's own.
RIVALS, MOST_CURVES, MOST_OWN = 4, 6, 8


def side_by_side(samples: list[Sample]) -> list[Sample]:
    """The user's best method on one case, and its best rival, which may be the user's too."""
    ran = [sample for sample in samples if has_run(sample)]
    cost = "tcpu" if beyond_nf(ran) and are_timed(ran) else "nf"
    ranked = sorted(ran, key=lambda sample: standing(sample, cost))
    best = [sample for sample in ranked if sample.is_users][:1]
    rivals = [sample for sample in ranked if not sample.is_users] or ranked[1:]
    return best + rivals[:1]


def drawn(runs: Runs, samples: Sequence[Sample], cost: str, with_specialists: bool = True) -> list[Sample]:
    """The user's methods, those in focus, and the rivals that are named or else do best on these samples."""
    if ALL in runs.rivals:
        return [*samples]
    ranked = by_merit(samples, cost)
    own = [sample.label for sample in ranked if sample.is_users][:MOST_OWN]
    others = [sample for sample in ranked if not sample.is_users]
    needed = [sample for sample in best_variants(others) if sample.method in (*runs.focus, *runs.rivals)]
    if runs.rivals:
        others = [sample for sample in others if sample.method in runs.rivals]
    elif with_specialists:
        # A specialist takes few problems, but without it another method would seem to win those.
        needed += case_winners([sample for sample in samples if not sample.is_users], cost)[:RIVALS]
    room = RIVALS if own and not runs.rivals else MOST_CURVES
    labels = {*own, *_filled_up(needed, others, room)}
    return [sample for sample in samples if sample.label in labels]


def as_many_as_fit(runs: Runs, samples: Sequence[Sample], cost: str) -> list[Sample]:
    """For a figure that is to have every method: the usual ones, and then others up to MOST_OWN curves."""
    if runs.rivals:
        return drawn(runs, samples, cost)
    if len({sample.label for sample in samples}) <= MOST_OWN:
        return [*samples]
    labels = _filled_up(drawn(runs, samples, cost, with_specialists=False), by_merit(samples, cost), MOST_OWN)
    return [sample for sample in samples if sample.label in labels]


def by_prominence(runs: Runs) -> list[Sample]:
    """The samples that a figure of all the cases would draw, then the others by merit. Some recur."""
    ran = [*filter(has_run, runs.samples)]
    return [*drawn(runs, ran, "nf"), *by_merit(ran, "nf"), *runs.samples]


def _filled_up(needed: list[Sample], others: list[Sample], room: int) -> list[str]:
    """The labels of all the `needed` samples, and then of `others` up to a total of `room`."""
    labels = list(dict.fromkeys(sample.label for sample in (*needed, *others)))
    return labels[: max(room, len({sample.label for sample in needed}))]
