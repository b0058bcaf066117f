"""Who wins a case. Bold cells and profiles decide by these rules.

Two methods are compared on the seeds that they share. A winner solved all its runs, and no rival beats it.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy.special import stdtrit

from mini_eg.checks import Array
from mini_eg.frames import comparable
from mini_eg.frames.sample import Sample

# Times within this factor, or within so many seconds, are level. A new process alone can add 0.2 ms.
LEVEL_FACTOR, LEVEL_SECONDS = 1.25, 5e-4
# One timing shows nothing of its noise, and a busy machine can double it. A verdict on it needs this margin.
_SURE_FACTOR, _SURE_SECONDS = 2, 1e-3
_CONFIDENCE = 0.95
TIMING_RULE = (
    f"Two times tie if they are within a factor of {LEVEL_FACTOR}, within {1000 * LEVEL_SECONDS:g} ms, or "
    "within the spread of the trials. So that near times are not told apart, bold may go one tie further, "
    "and ends at the widest gap."
)


def _level_up_to(time: float) -> float:
    return max(LEVEL_FACTOR * time, time + LEVEL_SECONDS)


def is_faster(times: Array, rival_times: Array) -> bool:
    """Whether it is so beyond noise. The two have a time for each of the same seeds.

    The means must differ by both floors. With several trials, a paired t-test of the logarithms must agree.
    """
    if not rival_times.mean() > _level_up_to(times.mean()):
        return False
    if times.size == 1:
        return True
    # A coarse clock can read zero.
    leads = np.log((rival_times + 1e-6) / (times + 1e-6))
    standard_error = leads.std(ddof=1) / math.sqrt(leads.size)
    return bool(leads.mean() > stdtrit(leads.size - 1, _CONFIDENCE) * standard_error)


def is_surely_faster(times: Array, rival_times: Array) -> bool:
    """As `is_faster`, but surely enough for the verdict on a claim."""
    has_a_margin = times.size > 1 or rival_times.mean() > _SURE_FACTOR * times.mean() + _SURE_SECONDS
    return bool(has_a_margin) and is_faster(times, rival_times)


def beats(sample: Sample, rival: Sample, cost: str) -> bool:
    """Whether it solves all the seeds that they share, and the rival either does not or needs more."""
    sample, rival = comparable.on_shared_seeds([sample, rival], cost)
    if not sample.trials or sample.unconverged:
        return False
    if rival.unconverged:
        return True
    if cost in comparable.TIMES:
        return is_faster(sample.measured(cost), rival.measured(cost))
    return sample.mean(cost) < rival.mean(cost) and not math.isclose(sample.mean(cost), rival.mean(cost))


def unbeaten(samples: Sequence[Sample], is_better: Callable[[Sample, Sample], bool]) -> list[Sample]:
    """Of the samples of one case, those that no other is better than. None if they cannot be compared."""
    if not comparable.can_have_a_winner(samples):
        return []
    return [s for s in samples if not any(is_better(rival, s) for rival in samples if rival is not s)]


def cheapest(samples: Sequence[Sample], cost: str) -> list[Sample]:
    """The winner on this cost, with all that tie with it. The lowest mean comes first."""
    able = sorted((s for s in comparable.on(cost, samples) if s.mean(cost) > 0), key=lambda s: s.mean(cost))
    found = [s for s in unbeaten(able, lambda a, b: beats(a, b, cost)) if not s.unconverged]
    if not (found and cost in comparable.TIMES):
        return found
    solved = [sample for sample in able if not sample.unconverged]
    times = {
        s: own.mean(cost) for s, own in zip(solved, comparable.on_shared_seeds(solved, cost), strict=True)
    }
    slowest = _end_of_the_lead([times[sample] for sample in found], sorted(times.values()))
    return [sample for sample in solved if sample in found or times[sample] <= slowest]


def _end_of_the_lead(unbeaten_times: list[float], times: list[float]) -> float:
    """The time before the widest gap, at most one tie past the unbeaten and two past the fastest.

    A fixed threshold would now and then fall between two methods that are the same. `times` are in order.
    """
    limit = _level_up_to(_level_up_to(times[0]))
    start = max((time for time in unbeaten_times if time <= limit), default=times[0])
    end = min(_level_up_to(start), limit)
    gaps = {
        time: time / after for time, after in pairwise([*times, math.inf]) if start <= time <= end and after
    }
    return min(gaps, key=gaps.__getitem__, default=0.0)


def best(samples: Sequence[Sample], cost: str) -> Sample | None:
    """The winner on this cost. None if there is none, or if only the noise of the clock could name one."""
    found = cheapest(samples, cost)
    return found[0] if len(found) == 1 or (found and cost not in comparable.TIMES) else None
