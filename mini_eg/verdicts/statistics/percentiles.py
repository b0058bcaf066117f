"""Where a published mean falls among values of ours. It can be asked where equivalence cannot be shown."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mini_eg.checks import Array
from mini_eg.harness.plan.model import PUBLISHED_TRIALS
from mini_eg.verdicts.statistics.noise import BySeed, Noise, combined

# By seed, the least and the most that a value can be. They differ where a run did not finish.
Bounds = Mapping[int, tuple[float, float]]

LIKELY = 2.5, 97.5
MIN_RUNS = 10
_RESAMPLES = 4000
# A mean of more runs is taken to be of so many, which bounds the memory and can only widen the spread.
_MOST_TRIALS = 1000

RULE = (
    "The percentile places the paper's count among our fresh instances of the same size, where the paper "
    f"used one unknown instance, and otherwise among means of {PUBLISHED_TRIALS} of our runs. From "
    f"{LIKELY[0]:g} to {LIKELY[1]:g} it is likely. That is weaker evidence than equivalence: it says that "
    "our code could have given the count, and the wider our spread, the more counts it could have given."
)


def percentile(value: float, among: Array, half_unit: float = 0.0) -> float:
    """A tie counts as half below. A printed value ties with all that round to it."""
    is_tied = np.isclose(among, value, rtol=1e-12, atol=half_unit)
    return 100 * float(np.count_nonzero((among < value) & ~is_tied) + is_tied.sum() / 2) / among.size


def percentile_range(value: float, among: Bounds, half_unit: float = 0.0) -> tuple[float, float]:
    """The lowest and the highest percentile that the value can have."""
    least, most = np.array([*among.values()]).T
    return percentile(value, most, half_unit), percentile(value, least, half_unit)


def nearest_to_agreement(ranges: Sequence[tuple[float, float]], sizes: Sequence[int]) -> list[float]:
    """A percentile from each range, among so many values, such that `chance` is as large as it can be."""
    lows, highs = np.array(ranges).T
    weights = np.array(sizes) / (np.array(sizes) + 1)
    room = weights @ (highs - lows)
    share = np.clip(weights @ (50 - lows) / room, 0, 1) if room else 0
    return (lows + share * (highs - lows)).tolist()


def is_likely(place: float) -> bool:
    return LIKELY[0] <= place <= LIKELY[1]


def chance(places: Sequence[tuple[float, int]], inflation: float = 1.0) -> float:
    """That percentiles, each among so many values, lie this far to either side on average.

    A rank is uniform whatever the shape of the values, so a sum of independent ranks has Irwin and Hall's
    distribution. Ranks that are correlated have `inflation` times its variance.
    """
    # Imported here, because it is slow to load and few commands need it.
    from scipy.stats import irwinhall

    middle = len(places) / 2
    total = math.fsum((place / 100 * size + 0.5) / (size + 1) for place, size in places)
    return float(2 * irwinhall.cdf(middle - abs(total - middle) / math.sqrt(inflation), len(places)))


def rank_inflation(cases: Sequence[BySeed]) -> float:
    """By how much their shared seeds raise the variance of a sum of ranks, one from each of these cases."""
    # A correlation can be measured only on the seeds that all have.
    shared = set.intersection(*map(set, cases))
    if len(shared) >= MIN_RUNS:
        cases = [{seed: values[seed] for seed in shared} for values in cases]
    ranks = []
    for values in cases:
        among = np.array([*values.values()])
        ranks.append(Noise.of_one({seed: percentile(value, among) for seed, value in values.items()}))
    if_independent = math.hypot(*(noise.deviation for noise in ranks))
    return max(1.0, combined(ranks)[0] / if_independent) ** 2 if if_independent else 1.0


def most_rank_inflation(cases: Sequence[BySeed], bounds: Sequence[Bounds]) -> float:
    """The most that `rank_inflation` can be, if the values may lie anywhere within their bounds."""
    measured, shared = rank_inflation(cases), sorted(set.intersection(*map(set, cases)))
    if len(shared) < MIN_RUNS or all(least == most for each in bounds for least, most in each.values()):
        return measured
    lowest, highest = np.zeros((2, len(shared)))
    if_independent = 0.0
    for values, each in zip(cases, bounds, strict=True):
        among, least, most = np.array([(values[seed], *each[seed]) for seed in shared]).T
        lowest += [percentile(value, most) - 50 for value in least]
        highest += [percentile(value, least) - 50 for value in most]
        if_independent += float(np.var([percentile(value, among) for value in among]))
    variance = float(np.maximum(lowest**2, highest**2).mean())
    # The ranks can at most move as one.
    return max(measured, min(variance / if_independent, len(cases))) if if_independent else len(cases)


def published_means(runs: Array, trials: int = PUBLISHED_TRIALS) -> Array:
    """Means that a paper might print. Resampling the runs first allows for how few of them there are."""
    # NumPy keeps this generator's stream fixed, so the tables rebuild byte for byte.
    rng = np.random.RandomState(0)
    populations = rng.randint(runs.size, size=(_RESAMPLES, runs.size), dtype=np.int32)
    chosen = rng.randint(runs.size, size=(_RESAMPLES, min(trials, _MOST_TRIALS)), dtype=np.int32)
    return runs[np.take_along_axis(populations, chosen, axis=1)].mean(axis=1)
