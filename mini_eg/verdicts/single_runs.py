"""A paper's one deterministic run beside ours. There is no sampling error, so the verdict can be sharp."""

import math
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import Sample
from mini_eg.verdicts import measures
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.statistics.equivalence import MARGIN
from mini_eg.verdicts.words import Agreement

# A column is off by a constant if at least so many of its counts are, and this share of them.
_FEWEST_WITH_AN_OFFSET, _SHARE_WITH_AN_OFFSET = 3, 0.8
# Ways of counting differ in the set-up and in the first and last iterations, and so by this many at most.
_MOST_UNCOUNTED_ITERATIONS = 3

RULE = (
    "The paper has one run of each case, and nothing in ours is random. A number is exact if ours prints as "
    "it does. A count is also equivalent if it is off by one iteration, if its whole column is off by a "
    "small constant, or if it lies within what rounding gives from starts that are nudged in their last "
    "bits. Otherwise it differs. A failure is equivalent to a failure, and differs from a count."
)


class Judgement(NamedTuple):
    """Rounding may put our count anywhere from `least` to `most`. `needs_nudges` if that decides."""

    verdict: Agreement
    why: str
    least: float = math.nan
    most: float = math.nan
    needs_nudges: bool = False
    offset: float = 0


def applies(evidence: Evidence, sample: Sample) -> bool:
    paper = evidence.paper
    return paper.trials == 1 and not paper.fresh_instances and measures.is_deterministic(sample)


def of_a_count(evidence: Evidence, sample: Sample, measure: str) -> Judgement:
    """Where both runs ended with a count, and ours does not print as the paper's does."""
    row = evidence.rows[sample]
    ours, theirs = _count(evidence, sample, measure), row.value(measure)
    if (offset := ours - theirs) == _offsets(evidence, measure).get(sample.label):
        why = f"ours is {abs(offset):g} {'more' if offset > 0 else 'less'} than the paper's throughout"
        if abs(offset) > _MOST_UNCOUNTED_ITERATIONS * _of_one_iteration(sample, measure):
            return Judgement(Agreement.DIFFERS, f"{why}, which is too much for a way of counting", ours, ours)
        why += ", which is another way of counting"
        return Judgement(Agreement.EQUIVALENT, why, ours, ours, offset=offset)
    slack = _of_one_iteration(sample, measure) + row.half_units[measure]
    if abs(ours - theirs) <= slack:
        return Judgement(Agreement.EQUIVALENT, "it is off by at most one iteration", ours, ours)
    if (nudged := evidence.nudged(sample)) is None:
        return _UNMEASURED
    counts = [ours, *measures.values(nudged, measure, row.uncounted)]
    least, most = min(counts), max(counts)
    why = f"rounding alone gives {least:g} to {most:g}" if most > least else "rounding does not move it"
    if 0 < max(least - theirs, theirs - most) <= slack:
        why += ", which comes within one iteration of it"
    return Judgement(_within(theirs, least, most, slack), why, least, most, needs_nudges=True)


def _within(theirs: float, least: float, most: float, slack: float) -> Agreement:
    """A few nudges do not reach the ends of what rounding can give, so a near miss settles nothing."""
    miss = max(least - theirs, theirs - most) - slack
    if miss > most - least:
        return Agreement.DIFFERS
    is_narrow = most <= MARGIN**2 * least
    return Agreement.EQUIVALENT if miss <= 0 and is_narrow else Agreement.INCONCLUSIVE


def of_one_failure(evidence: Evidence, sample: Sample, why: str) -> Judgement:
    """Where just one of the two runs failed, as `why` says."""
    if (nudged := evidence.nudged(sample)) is None:
        return _UNMEASURED
    if (nudged.unsolved != sample.unsolved[0]).any():
        return Judgement(Agreement.INCONCLUSIVE, f"{why}, but rounding alone decides that", needs_nudges=True)
    return Judgement(Agreement.DIFFERS, why, needs_nudges=True)


_UNMEASURED = Judgement(
    Agreement.INCONCLUSIVE, "its rounding has not been measured; `run` does that", needs_nudges=True
)


def _count(evidence: Evidence, sample: Sample, measure: str) -> float:
    return float(measures.values(sample, measure, evidence.rows[sample].uncounted)[0])


def _of_one_iteration(sample: Sample, measure: str) -> float:
    return max(1, math.ceil(measures.values(sample, measure)[0] / max(sample.mean("itr"), 1)))


@lru_cache(maxsize=16)
def _offsets(evidence: Evidence, measure: str) -> dict[str, float]:
    """By a method's label, the constant by which our counts exceed its column's."""
    solved = [
        sample
        for sample, row in evidence.rows.items()
        if measure in row.values and not (row.is_capped or sample.unconverged or evidence.obstacle(sample))
        if measures.values(sample, measure).size and applies(evidence, sample)
    ]
    found = {}
    for label, column in grouped(solved, lambda sample: sample.label).items():
        theirs = {sample: evidence.rows[sample].value(measure) for sample in column}
        gaps = {sample: _count(evidence, sample, measure) - theirs[sample] for sample in column}
        ((offset, rows),) = Counter(gaps.values()).most_common(1)
        # Cases that all take one count would share any difference.
        distinct = len({theirs[sample] for sample in column if gaps[sample] == offset})
        if distinct >= _FEWEST_WITH_AN_OFFSET and rows >= _SHARE_WITH_AN_OFFSET * len(column):
            found[label] = offset
    return found
