"""Whose median of a metric is the best, and which medians tie."""

import itertools
import math

import numpy as np

from mini_eg.frames import comparable
from mini_eg.frames.sample import Sample
from mini_eg.verdicts import winners

# Medians that differ by less than this share of their interquartile range are a tie.
_NEGLIGIBLE = 1e-3
# However loose the tolerance, two converged methods tie on a metric only within this much.
_MOST_FROM_TOLERANCE = 1e-3


def best(samples: list[Sample], metric: str) -> list[Sample]:
    """The sample with the best median, and all that tie with it."""
    unit = _unit(samples, metric)

    def is_better(sample: Sample, rival: Sample) -> bool:
        sample, rival = comparable.on_shared_seeds([sample, rival], metric)
        own, other = _loss(sample, metric), _loss(rival, metric)
        if not own < other or math.isclose(own, other):
            return False
        narrower = min(spread(sample, metric), spread(rival, metric))
        return not _are_level((sample, rival), (own, other), narrower, unit)

    known = [sample for sample in samples if not math.isnan(sample.median(metric))]
    known.sort(key=lambda sample: _loss(sample, metric))
    found = winners.unbeaten(known, is_better) if len(known) > 1 else []
    return [sample for sample in found if _loss(sample, metric) < math.inf]


def _loss(sample: Sample, metric: str) -> float:
    """The median, with a sign by which less is better. A point outside the set counts as the worst."""
    values = sample[metric] * (-1 if sample.prefers_more(metric) else 1)
    values[sample.failed(metric) | sample.ended_outside(metric)] = math.inf
    values = values[~np.isnan(values)]
    return float(np.median(values)) if values.size else math.nan


def ties(samples: list[Sample], metric: str) -> set[tuple[int, int]]:
    """The pairs of indices, in both orders, whose medians are level."""
    values, spreads = [s.median(metric) for s in samples], [spread(s, metric) for s in samples]
    unit = _unit(samples, metric)
    return {
        (i, j)
        for i, j in itertools.product(range(len(samples)), repeat=2)
        if _are_level((samples[i], samples[j]), (values[i], values[j]), min(spreads[i], spreads[j]), unit)
    }


def share_left_by_tolerance(sample: Sample) -> float:
    """How much of a metric's scale a converged run may have left, only because of where it stopped."""
    return min(math.sqrt(sample.config["tol"]), _MOST_FROM_TOLERANCE)


def _unit(samples: list[Sample], metric: str) -> float:
    """A metric that vanishes at the solution has no size there, so its peak in a run stands in, up to 1."""
    traces = (sample.series() for sample in samples)
    peaks = [np.abs(trace[metric]).max(initial=0) for trace in traces if metric in trace]
    return min(1.0, max(filter(math.isfinite, peaks), default=0.0) or 1.0)


def spread(sample: Sample, metric: str) -> float:
    low, high = sample.quartiles(metric)
    return high - low


def _are_level(pair: tuple[Sample, Sample], values: tuple[float, float], scatter: float, unit: float) -> bool:
    """Whether their medians differ far less than their runs do, or only by what the tolerance allows."""
    first, second = pair
    noise = _NEGLIGIBLE * scatter if math.isfinite(scatter) else 0.0
    if not (first.unconverged or second.unconverged):
        noise = max(noise, share_left_by_tolerance(first) * max(unit, *map(abs, values)))
    return math.isfinite(sum(values)) and abs(values[0] - values[1]) <= noise
