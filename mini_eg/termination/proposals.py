"""Guesses at a point that passes, near one that did not. A wrong guess costs evaluations, and no more."""

from collections.abc import Iterator

import numpy as np

from mini_eg.checks import Array
from mini_eg.sets import Box
from mini_eg.termination.probes import Mask, Probes, length
from mini_eg.termination.rule import Rows
from mini_eg.termination.tuning import CORRECTIONS, GAPS, ROUNDINGS, STRAY


def neighbours(
    judged: Array, probes: Probes, rows: Rows, is_failed: Mask, start: Array, box: Box | None
) -> Iterator[Array]:
    """Points with entries exactly on zero or on a bound, and then one with its small rows mended.

    No remainder is small beside terms that should all be zero, and a bound holds only what is exactly on it.
    `judged` is the point that failed, and is not proposed again. The probes may have moved a little from it.
    """
    x, seen = probes.x, [judged]
    bound = x if box is None else np.where(probes.value > 0, box.lower, box.upper)
    base = np.where(is_failed & (np.abs(x - bound) <= probes.share * np.abs(x)), bound, x)
    for is_zero in _zeros(np.abs(x), is_failed, np.abs(start)):
        point = np.where(is_zero, 0.0, base)
        if not any(np.array_equal(point, other) for other in seen):
            seen.append(point)
            yield point
    if is_failed.any() and rows.left[is_failed].max() <= ROUNDINGS * rows.precision * length(rows.terms):
        yield _corrected(probes, is_failed)


def _zeros(sizes: Array, is_failed: Mask, start: Array) -> Iterator[Mask]:
    """The small variables of the failed rows, those that have shrunk, and those below a wide gap in size."""
    has_shrunk = sizes <= STRAY * start
    yield is_failed & (has_shrunk | (sizes <= STRAY * sizes.max()))
    yield has_shrunk
    yield sizes <= STRAY * start.max()
    ordered = np.sort(sizes[sizes > 0])
    ratios = ordered[:-1] / ordered[1:]
    yield from (sizes <= ordered[k] for k in np.argsort(ratios)[:GAPS] if ratios[k] <= STRAY)


def _corrected(probes: Probes, is_failed: Mask) -> Array:
    """No method sees rows that are lost in the rounding of a norm, so each is solved for its own variable."""
    x, move = probes.x, is_failed * probes.share * probes.x
    inverse_slopes = np.nan_to_num(move / probes.change(probes.inside(x + move)), posinf=0.0, neginf=0.0)
    for k in range(CORRECTIONS):
        x = probes.inside(x - inverse_slopes * (probes.evaluate(x) if k else probes.value))
    return x
