"""Full Newton steps on a small equation, which need none of the second-order phase's set-up."""

import numpy as np

from mini_eg.methods.auto import tuning
from mini_eg.methods.auto.derivatives import Derivatives
from mini_eg.methods.auto.search import Phase, Search
from mini_eg.termination import length


def plain_newton(search: Search, derivatives: Derivatives) -> Phase:
    """It ends at the first step that does not halve the record, and leaves the rest to the other phases."""
    oracle = search.oracle
    while not search.is_done:
        at = search.whole_champion()
        if (jacobian := derivatives.at(at.x, at.raw)) is None:
            return
        oracle.info["factorisations"] += 1
        matrix = jacobian if isinstance(jacobian, np.ndarray) else jacobian.toarray()
        # On a singular problem, an exact solve would send x far along the directions in which F is flat.
        step = np.linalg.lstsq(matrix, at.raw, rcond=tuning.LEAST_PIVOT)[0]
        x = oracle.project(at.x - step)
        share = 0.5 if length(x) <= tuning.FAR * length(at.x) else tuning.FAR_RECORD
        if not search.offer(search.point(x, oracle(x)), share):
            return
        oracle.info["newton_steps"] += 1
        yield search.shown
