"""Equations on which derivative-free projection methods are commonly tested, posed on the whole space."""

from mini_eg import checks
from mini_eg.problem import Problem
from mini_eg.problems.literature.banded import formulas

_MODELS = (
    "strictly_convex_1",
    "strictly_convex_2",
    "logarithmic",
    "weighted_exp",
    "exp_chain",
    "laplace_exp",
    "sin_abs",
    "shifted_sin_abs",
    "exp_cos",
    "tridiagonal",
    "bidiagonal_sin",
)


def equation(model: str, n: int = 1000) -> Problem:
    """The test equation `model`, such as "tridiagonal", in `n` unknowns and from a start of ones.

    "logarithmic" and "exp_chain" are not monotone everywhere; the others are.
    """
    n = checks.count("n", n, minimum=2)
    return formulas(n)[checks.one_of("model", model, _MODELS)].posed(n)
