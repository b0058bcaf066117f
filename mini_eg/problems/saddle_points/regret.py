"""A player's share of a duality gap."""

from mini_eg.checks import Array
from mini_eg.sets import ConvexSet


def quadratic_regret(domain: ConvexSet, point: Array, gradient: Array, curvature: float) -> float:
    """What a player gains by the best reply in `domain`, if the Hessian of the loss is curvature · I."""
    move = point - domain.nearest(point - gradient / curvature)
    return max(float(move @ (gradient - curvature / 2 * move)), 0.0)
