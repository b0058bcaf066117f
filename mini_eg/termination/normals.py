"""The multiplier of a set, or the subgradient of an inclusion's term, as its projection shows it."""

import numpy as np

from mini_eg.checks import Array
from mini_eg.sets import ConvexSet
from mini_eg.termination.probes import length
from mini_eg.termination.tuning import MULTIPLIER, SHORT


def short_step(domain: ConvexSet, x: Array, value: Array, terms: Array) -> tuple[Array, Array]:
    """The end y of a short projected step from x, and the normal at y that the projection took off.

    That is a true normal for any step, so each block of a product gets a step in its own units.
    """
    edges, zeros = domain.block_edges(x.size), np.zeros(x.size)
    work = np.add.reduceat(np.abs(x) * (terms + MULTIPLIER * np.abs(value)), edges[:-1])
    t = np.repeat(SHORT * np.add.reduceat(x * x, edges[:-1]) / work, np.diff(edges))
    # A block at zero has no size to go by. On a cone any step is exact, and the shortest does not move it.
    has_no_size = ~((t > 0) & (t < np.inf))
    t[has_no_size] = 1e-100
    # Elsewhere the set's own rounding would swallow that step, so a long one is taken if it comes back.
    if not x.any() and length(domain.step(x, long := 1 / (length(value) or 1), value)) <= SHORT:
        t[:] = long
    shifted = x - t * value
    y = domain.step(shifted, float(t[0]), zeros)
    return np.where(has_no_size & (np.abs(y - x) < 1e-50), x, y), (shifted - y) / t
