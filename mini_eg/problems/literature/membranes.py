"""Free-boundary problems on the unit square: strongly monotone, with a condition that grows as side²."""

import numpy as np
import scipy.sparse

from mini_eg import checks
from mini_eg.problem import Problem
from mini_eg.problems.affine import AffineInequality
from mini_eg.problems.literature.start import started
from mini_eg.sets import Box


def membrane(model: str, side: int = 50, force: float = 1.0) -> Problem:
    """−Δx = force between two bounds, with five-point differences on side × side interior points.

    The `model` "obstacle" is MCPLIB's, whose force is 1. "torsion" is MINPACK-2's elastic-plastic torsion of
    a bar, where the force is the twist and the bound is the distance to the edge.
    """
    side = checks.count("side", side, minimum=2)
    h = 1 / (side + 1)
    t = h * np.arange(1, side + 1)
    if checks.one_of("model", model, ("obstacle", "torsion")) == "obstacle":
        wave = np.outer(np.sin(9.2 * t), np.sin(9.3 * t)).ravel()
        lower, upper, start = wave**3, wave**2 + 0.2, np.maximum(wave**3, 0)
    else:
        start = upper = np.minimum.outer(np.minimum(t, 1 - t), np.minimum(t, 1 - t)).ravel()
        lower = -upper
    line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    M, q = scipy.sparse.kronsum(line, line, format="csr"), np.full(side**2, -checks.number("force", force))
    return started(AffineInequality(M, h**2 * q, Box(lower, upper)), start)
