"""The rule that decides success under the default tolerance. It only does arithmetic on what was measured."""

from typing import NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.termination.probes import EPSILON, length

# The residual that counts as small, unless rounding explains a larger one.
RESIDUAL = 1e-8
# The rounding errors that a row may hold: the operator's own, and those of the steps that led to x.
ROUNDINGS = 32

_NONE = np.zeros(1)


class Rows(NamedTuple):
    """The optimality conditions at one point, with an entry for each row."""

    residual: float
    # What is left of each row, and the size of the row's own terms.
    left: Array = _NONE
    terms: Array = _NONE
    # The operator's machine epsilon, and any further rounding error that its values were seen to have.
    precision: float = EPSILON
    noise: Array = _NONE
    # The size of the numbers that a projection subtracts to give the residual.
    projected: float = 0.0
    # How far each variable has come, and Σ(|x| + |x0|)|F(x0)|. They are given once x has outgrown the start.
    way: Array = _NONE
    start_gap: float = 0.0
    # The problem's own relative error, which stands for all the rows.
    own_error: float | None = None


class Verdict(NamedTuple):
    """`errors` holds each row's remainder, less its rounding, over its terms."""

    passes: bool
    errors: Array
    is_small: bool
    is_far_out: bool


def judge(rows: Rows, tol: float) -> Verdict:
    """A point passes if every row is small beside its own terms, and the residual is small.

    Far out on a ray, huge terms cancel and anything is small beside them. So the duality gap is a row too,
    and its terms are those of the start.
    """
    rounding = ROUNDINGS * rows.precision * rows.terms + rows.noise
    floor = length(rounding) + ROUNDINGS * EPSILON * rows.projected
    is_small = rows.residual <= max(RESIDUAL, floor)
    if rows.own_error is None:
        excess = np.maximum(rows.left - rounding, 0.0)
        errors = np.divide(excess, rows.terms, out=np.zeros(excess.size), where=excess != 0)
    else:
        errors = np.array([rows.own_error])
    gap = float(np.sum(rows.way * (rows.left + rows.precision * rows.terms)))
    # A right answer loses digits to cancellation too, so a third of them is all that is asked.
    is_far_out = gap > max(tol, rows.precision ** (1 / 3)) * rows.start_gap
    return Verdict(bool(errors.max() <= tol) and is_small and not is_far_out, errors, is_small, is_far_out)
