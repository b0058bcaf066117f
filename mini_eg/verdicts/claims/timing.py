"""Our own times. They stand beside a verdict on a claim about time, and never decide one."""

from collections.abc import Sequence

from mini_eg.frames.sample import Sample
from mini_eg.verdicts.claims import leads
from mini_eg.verdicts.claims.leads import Pair
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.measures import TIME_PER_ITERATION
from mini_eg.verdicts.statistics import digits, estimates
from mini_eg.verdicts.statistics.estimates import Estimate


def in_words(pairs: Sequence[Pair], clock: str, plain: Evidence | None) -> str:
    """The rival's time over the leader's. `plain` has runs of the same cases, with no shortcuts."""
    found = {
        "on the plain formulas": on_plain_formulas(pairs, clock, plain) if plain else None,
        "on our operators": _pooled([leads.of_means(pair.rival, pair.leader, clock) for pair in pairs]),
    }
    return "; ".join(f"{digits.rounded(ratio)}× {where}" for where, ratio in found.items() if ratio)


def on_plain_formulas(pairs: Sequence[Pair], clock: str, plain: Evidence) -> Estimate | None:
    """The plain runs need only give the time of an iteration, since the counts are those of the pairs."""
    return _pooled([_on_plain_formulas(pair, clock, plain) for pair in pairs])


def _on_plain_formulas(pair: Pair, clock: str, plain: Evidence) -> Estimate | None:
    rival, leader = _twin(pair.rival, plain), _twin(pair.leader, plain)
    pace = leads.of_means(rival, leader, TIME_PER_ITERATION) if rival and leader else None
    if pace is None or clock == TIME_PER_ITERATION:
        return pace
    iterations = leads.of_means(pair.rival, pair.leader, "itr")
    return pace * iterations if iterations else None


def _twin(sample: Sample, plain: Evidence) -> Sample | None:
    """The same method on the same data, with the same values of the options that both problems have."""
    for other in plain.runs.samples:
        shared = other.options.keys() & sample.options.keys()
        is_same_case = other.dataset == sample.dataset and all(
            other.options[k] == sample.options[k] for k in shared
        )
        if is_same_case and other.method_options == sample.method_options and other.method == sample.method:
            return other
    return None


def _pooled(ratios: Sequence[Estimate | None]) -> Estimate | None:
    """None if any is missing, as the times of another machine are."""
    known = [ratio for ratio in ratios if ratio]
    return estimates.geometric_mean(known) if len(known) == len(ratios) else None
