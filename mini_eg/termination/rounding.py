"""The rounding errors of each row that its terms J_ij x_j do not show. Each is measured, and none assumed."""

import numpy as np

from mini_eg.checks import Array
from mini_eg.termination.probes import Mask, Probes, pattern
from mini_eg.termination.rule import Rows
from mini_eg.termination.tuning import DEVIATIONS, RESIDUAL, ROUNDINGS


def roughness(probes: Probes) -> Array:
    """How rough F is near x, as when it works in float32 inside, or calls an iterative solver.

    Third differences along a line remove most of what is smooth, and only noise keeps changing their sign.
    Their median ignores a kink or a jump. The spacing is uneven, so as not to fall in step with the rounding.
    """
    x, places = probes.x, np.arange(10) / 3 + pattern(0, 10) / 10
    way, weights = probes.moved(probes.share * x) - x, np.eye(places.size)
    for order in (1, 2, 3):
        weights = np.diff(weights, axis=0) / (places[order:] - places[:-order])[:, None]
    changes = [probes.change(probes.inside(x + place * way)) for place in places[1:] - places[0]]
    differences = weights[:, 1:] @ changes / np.linalg.norm(weights, axis=1)[:, None]
    turns = np.diff(np.sign(differences), axis=0) != 0
    return (turns.mean(axis=0) >= 0.5) * DEVIATIONS * np.median(np.abs(differences), axis=0)


def beside_constants(probes: Probes, start: Array) -> Array:
    """What a row such as cos(π/2 + x) loses by adding x to a constant, which is taken to be like the start.

    Such a row does not change at all under a far shorter move. One that is only in small units does.
    """
    move = probes.precision * np.maximum(np.abs(start), 1.0)
    return (probes.response(move / 1000) == 0) * probes.response(ROUNDINGS * move)


def beside_largest(probes: Probes, rows: Rows, is_failed: Mask, roundings: int) -> Array:
    """What the rounding of the largest variable does to a row through its other variables.

    Where a solution decays, no method resolves its far tail. And where a constraint's variables should all
    be zero, programs and their solvers hold rounding errors in their place. Either row is lost in the
    rounding of the largest row too. A row that is coupled to no other gets nothing, whatever its units.
    """
    rounding, n = roundings * probes.precision, probes.x.size
    most, largest = min(rounding * rows.terms.max(), RESIDUAL), np.abs(probes.x).max()
    if (rows.left[is_failed] > most).any():
        return np.zeros(n)
    # If the failed rows' own variables matter to them, a move of the same size must be all that they need.
    own = probes.response(is_failed * rounding * largest, (0, 1, 2))
    is_constraint = (rows.terms <= most) & (probes.response(is_failed * probes.share * largest) == 0)
    others = np.zeros(n)
    # Any two variables are on different sides of one of these splits.
    for bit in range((n - 1).bit_length()):
        for side in (0, 1):
            is_moved = (np.arange(n) >> bit) % 2 == side
            others = np.maximum(others, ~is_moved * probes.response(is_moved * rounding * largest, (bit,)))
    return np.where(is_constraint, others, np.minimum(own, others)) * is_failed
