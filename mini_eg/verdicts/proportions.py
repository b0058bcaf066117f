"""Where a paper's instance is unknown, the ratio of two methods' counts on it still tests our reading."""

import math
from dataclasses import dataclass
from statistics import geometric_mean, median

from mini_eg.frames.runs import grouped, of_method
from mini_eg.frames.sample import Sample
from mini_eg.verdicts import measures
from mini_eg.verdicts.claims import leads, rules
from mini_eg.verdicts.evidence import Evidence, is_same_size
from mini_eg.verdicts.statistics import percentiles
from mini_eg.verdicts.statistics.noise import BySeed


@dataclass(frozen=True)
class Proportion:
    """`ours` is the median over our instances, and `places` are the paper's percentiles there, by size.

    `chance` is how often percentiles lie so far to one side if the paper's code and ours agree. Where runs
    did not finish, the percentiles and the chance are those most favourable to agreement.
    """

    experiment: str
    labels: tuple[str, str]
    published: float
    ours: float
    places: dict[int, float]
    chance: float

    @property
    def is_mismatch(self) -> bool:
        return self.chance < 1 - rules.REFUTING_CONFIDENCE


def against(evidence: Evidence, base: str) -> list[Proportion]:
    """Each other method's count over that of `base`, which is best the one whose count varies least."""
    usable = [sample for sample in evidence.rows if not evidence.obstacle(sample)]
    cases = grouped(usable, lambda sample: sample.case)
    found = []
    for method, samples in grouped(usable, lambda sample: sample.method).items():
        pairs = [(sample, other) for sample in samples if (other := of_method(cases[sample.case], base))]
        if method != base and (proportion := _pooled(evidence, pairs)):
            found.append(proportion)
    return found


def _pooled(evidence: Evidence, pairs: list[tuple[Sample, Sample]]) -> Proportion | None:
    """Over the rows whose size we have fresh instances of."""
    published, medians, ranges, instances, bounds = [], [], {}, {}, {}
    for top, bottom in pairs:
        theirs = evidence.printed_ratio(top, bottom, "itr")
        ours, limits = _on_fresh_instances(evidence, top, bottom)
        if len(ours) >= percentiles.MIN_RUNS and not math.isnan(theirs.value):
            published.append(theirs.value)
            medians.append(median(ours.values()))
            size = top.options[measures.SIZE]
            low, high = theirs.interval()
            ranges[size] = percentiles.percentile_range(theirs.value, limits, (high - low) / 2)
            instances[size], bounds[size] = ours, limits
    if not ranges:
        return None
    counts = [*map(len, instances.values())]
    places = percentiles.nearest_to_agreement([*ranges.values()], counts)
    return Proportion(
        evidence.name,
        (pairs[0][0].label, pairs[0][1].label),
        geometric_mean(published),
        geometric_mean(medians),
        dict(zip(ranges, places, strict=True)),
        percentiles.chance(
            [*zip(places, counts, strict=True)],
            percentiles.most_rank_inflation([*instances.values()], [*bounds.values()]),
        ),
    )


def _on_fresh_instances(evidence: Evidence, *pair: Sample) -> tuple[BySeed, percentiles.Bounds]:
    """The ratio of their counts on each instance of their size, counted as the paper counts, and its bounds.

    A run that did not finish might have taken any number of further iterations.
    """
    sides, unfinished = [], []
    for sample in pair:
        fresh = evidence.on_fresh_instances(sample)
        if not fresh or not is_same_size(fresh, sample) or measures.repeats_one_run(fresh):
            return {}, {}
        unfinished.append(measures.unfinished_seeds(fresh))
        # A run that left no count stays in, since the instances that remain would be the easier ones.
        least = dict.fromkeys(sorted(unfinished[-1]), 1.0)
        sides.append(least | measures.by_seed(fresh, "itr", evidence.rows[sample].uncounted))
    ratios, (top, bottom) = leads.paired(*sides), unfinished
    return ratios, {
        seed: (0.0 if seed in bottom else ratio, math.inf if seed in top else ratio)
        for seed, ratio in ratios.items()
    }
