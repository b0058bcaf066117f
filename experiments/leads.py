"""By how much one method leads another, from runs that are paired by their seeds."""

from collections.abc import Callable

import numpy as np

from mini_eg.checks import Array
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.statistics import estimates
from mini_eg.report.statistics.estimates import Estimate, Noise

from . import papers

Values = Callable[[Sample, str], Array]
# A run that did not finish counts as far as it got, as in the papers. Beyond this share, a mean is a bound.
UNFINISHED_SHARE = 0.1


def is_bound(sample: Sample) -> bool:
    return sample.unconverged.total() > UNFINISHED_SHARE * sample.trials


def by_seed(sample: Sample, measure: str, values: Values = papers.values) -> dict[int, float]:
    """`cost` is the work of one iteration, and `pace` its time."""
    if measure in ("cost", "pace"):
        total = by_seed(sample, "work" if measure == "cost" else "tcpu")
        iterations = by_seed(sample, "itr")
        return {seed: value / iterations[seed] for seed, value in total.items()}
    column, least = ("tcpu", 1e-9) if measure == "tcpu" else ("itr", 1)
    seeds = sample["seed"][~np.isnan(sample[column].astype(float))]
    return dict(zip(seeds.tolist(), np.maximum(values(sample, measure), least).tolist(), strict=True))


def of_means(rival: Sample, leader: Sample, measure: str) -> Estimate | None:
    """The rival's mean over the leader's. None if one has no values, as another machine's has no times."""
    top, bottom = by_seed(rival, measure), by_seed(leader, measure)
    return (
        estimates.ratio_of_means(top, bottom, (rival.settings, leader.settings)) if top and bottom else None
    )


def paired(rival: Sample, leader: Sample, measure: str, values: Values = papers.values) -> Array:
    """The ratio on each seed that both have."""
    top, bottom = by_seed(rival, measure, values), by_seed(leader, measure, values)
    return np.array([top[seed] / bottom[seed] for seed in top if seed in bottom])


class OnInstances:
    """A ratio in a table whose starts share one random instance, where the instance is part of the noise."""

    def __init__(
        self, runs: Runs, rival: Sample, leader: Sample, measure: str, values: Values = papers.values
    ) -> None:
        top, bottom = (papers.on_other_instances(runs, sample) for sample in (rival, leader))
        self.fresh, self.is_same_size, self.samples = np.empty(0), False, (rival, leader)
        if top and bottom and top.case == bottom.case:
            self.fresh = paired(top, bottom, measure, values)
            if top.options["n"] == rival.options["n"]:
                self.is_same_size, self.samples = True, (top, bottom)
        self._ours = paired(*self.samples, measure, values)
        self._source = top and top.settings, bottom and bottom.settings

    @property
    def is_known(self) -> bool:
        return self.fresh.size >= estimates.MIN_PAIRS and self._ours.size > 0

    @property
    def typical(self) -> Estimate:
        """From the fresh instances if they have this size, and otherwise from the table's own."""
        ratio = estimates.typical(self._ours, self._source)
        if self.is_same_size:
            return ratio
        return Estimate(ratio.value, (Noise.of_draw(self.fresh, self._source),))
