"""The claim of the EG-Anderson(1) paper that is no ratio between methods."""

from collections.abc import Iterator

import numpy as np

from mini_eg.verdicts.claims.parts import Part, Tally
from mini_eg.verdicts.claims.rules import Check
from mini_eg.verdicts.evidence import Evidence

_FIGURES = [f"anderson_figure{i}" for i in range(1, 5)]


def rate(evidence: Evidence) -> Iterator[Part]:
    """If the smallest squared residual is O(1/N), then N times it should not grow late in a run."""
    checks = []
    for sample in (sample for name in _FIGURES for sample in evidence.of(name).samples(["eg_anderson"])):
        trace = sample.series()
        scaled = trace["nit"] * np.minimum.accumulate(trace["residual"]) ** 2
        half_way = np.searchsorted(trace["nit"], trace["nit"][-1] / 2)
        ratio = float(scaled[-1] / scaled[half_way])
        checks.append(Check(sample.case, ratio <= 1, ratio))
    falls = sum(check.value <= 1 for check in checks)
    measured = f"It is lower at the end than half-way in {falls} of {len(checks)} runs."
    yield Tally("N times the smallest squared residual", checks, measured)
