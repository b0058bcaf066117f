"""Points near one that failed the rule, with entries put exactly on zero or on a bound.

No remainder is small beside terms that should all be zero, and a bound holds a variable only if it is exactly
there. These are guesses: a wrong one costs evaluations, and the rule refuses it.
"""

from collections.abc import Iterator

import numpy as np

from mini_eg.checks import Array
from mini_eg.sets import Box

# An entry may be a stray from zero if it is below this share of its start, or of the larger entries.
STRAY = 1e-2
# An entry this near a bound, for its size, is put on it.
ON_BOUND = 1e-6
# How many of the widest gaps between the entries' sizes are tried as the line below which all are zero.
CUTS = 2


def neighbours(
    x: Array, value: Array, terms: Array, is_failed: Array, start: Array, box: Box | None
) -> Iterator[Array]:
    """Each differs from x and from those before it. They have yet to be projected."""
    sizes, seen, base = np.abs(x), [x], x
    if box is not None:
        bound = np.where(value > 0, box.lower, box.upper)
        base = np.where(is_failed & (np.abs(x - bound) <= ON_BOUND * sizes), bound, x)
    for is_zero in _guesses(sizes, terms, is_failed, np.abs(start)):
        point = np.where(is_zero, 0.0, base)
        if not any(np.array_equal(point, other) for other in seen):
            seen.append(point)
            yield point


def _guesses(sizes: Array, terms: Array, is_failed: Array, start: Array) -> Iterator[Array]:
    has_shrunk = sizes <= STRAY * start
    yield is_failed & (has_shrunk | (sizes <= STRAY * sizes.max()))
    yield has_shrunk
    # A variable's size ignores the units of the rows. Times its row's terms, it ignores its own as well.
    for measure in (sizes, np.sqrt(sizes * terms)):
        ordered = np.sort(measure[measure > 0])
        ratios = ordered[:-1] / ordered[1:]
        for k in np.argsort(ratios)[:CUTS]:
            if ratios[k] <= STRAY:
                yield measure <= ordered[k]
