"""The rule that decides success under the default tolerance. It only does arithmetic on what was measured."""

from typing import NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.termination.probes import EPSILON, length
from mini_eg.termination.tuning import RESIDUAL, ROUNDINGS


class Rows(NamedTuple):
    """The optimality conditions at one point. Each array has an entry for each row."""

    residual: float
    # The operator's machine epsilon, and the problem's own relative error, which stands for all the rows.
    precision: float = EPSILON
    own_error: float | None = None
    # What is left of each row, the size of its own terms, and any rounding error that they do not show.
    left: Array = np.zeros(1)
    terms: Array = np.zeros(1)
    noise: Array = np.zeros(1)
    # The length of x, if the residual is its distance from a projection, and so holds its rounding.
    projected: float = 0.0
    # |x − x0| and Σ(|x| + |x0|)|F(x0)|, once x has outgrown the start x0.
    way: Array = np.zeros(1)
    start_gap: float = 0.0


class Verdict(NamedTuple):
    passes: bool
    errors: Array
    is_far_out: bool


def judge(rows: Rows, tol: float) -> Verdict:
    """Rounding aside, what is left of each row must be small beside its own terms, and the residual small.

    Far out on a ray, huge terms cancel and anything is small beside them. So the duality gap is a row too,
    with the terms that it had at the start. A right answer may cancel too, but keeps a third of its digits.
    """
    rounding = ROUNDINGS * rows.precision * rows.terms + rows.noise
    is_small = rows.residual <= max(RESIDUAL, length(rounding) + ROUNDINGS * EPSILON * rows.projected)
    excess = np.maximum(rows.left - rounding, 0.0)
    errors = excess / (rows.terms + 1e-300) if rows.own_error is None else np.array([rows.own_error])
    gap = float((rows.way * (rows.left + rows.precision * rows.terms)).sum())
    is_far_out = gap > max(tol, rows.precision ** (1 / 3)) * rows.start_gap
    return Verdict(bool(errors.max() <= tol) and is_small and not is_far_out, errors, is_far_out)
