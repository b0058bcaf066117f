"""The standard benchmark of projection methods for monotone equations, with each function on its set."""

import math

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.problem import Equation, Problem
from mini_eg.problems.literature.banded import formulas
from mini_eg.problems.literature.start import started
from mini_eg.sets import Box, NonNegative, Polyhedron

_OF_ANY_SIZE = (
    "strictly_convex_1",
    "sin_abs",
    "logarithmic",
    "shifted_sin_abs",
    "exp_cos",
    "laplace_exp",
    "tridiagonal",
    "weighted_exp",
    "exp_cos_index",
    "exp_sin_cos",
    "bidiagonal_sin_plus",
    "cubic_chain",
)
_DEFAULT_SIZE = 1000


def standard_equation(model: str, n: int | None = None) -> Problem:
    """The benchmark function `model`, such as "exp_cos", on its set and from a start of ones.

    `n` is the number of unknowns, 1000 by default. "pseudo_2d" and "pseudo_3d" have 2 and 3, in a box. The
    set of "shifted_sin_abs" is Σx ≤ n with x ≥ −1, and that of the others is x ≥ 0.
    """
    checks.one_of("model", model, (*_OF_ANY_SIZE, *_OF_FIXED_SIZE))
    if n is not None:
        n = checks.count("n", n, minimum=2)
    if model in _OF_ANY_SIZE:
        return _of_any_size(model, n or _DEFAULT_SIZE)
    problem = _OF_FIXED_SIZE[model]()
    if n not in (None, problem.dimension):
        raise InputError(f"{model} has {problem.dimension} unknowns, so n cannot be {n}. Leave n out.")
    return started(problem, 1.0)


def _of_any_size(model: str, n: int) -> Problem:
    # Trial points leave x ≥ 0, so published counts depend on the absolute value in the logarithm.
    formula = formulas(n)["logarithmic_abs" if model == "logarithmic" else model]
    if model == "shifted_sin_abs":
        return formula.posed(n, Polyhedron(A_ub=np.ones(n), b_ub=n, lower=-1))
    return formula.posed(n, NonNegative())


def _pseudo_2d() -> Problem:
    """Its roots are (0, 1) and (0, −1)."""

    def factor(x: Array) -> float:
        return x[0] ** 2 + (x[1] - 1) ** 2

    def rotation(x: Array) -> Array:
        return np.array([1 + x[1], -x[0]])

    def jacobian(x: Array) -> Array:
        return factor(x) * np.array([[0, 1], [-1, 0]]) + np.outer(rotation(x), 2 * (x - (0, 1)))

    return Equation(lambda x: factor(x) * rotation(x), Box(-10, 10), jacobian=jacobian, dimension=2)


def _pseudo_3d() -> Problem:
    M = np.array([[1, 0, -1], [0, 1.5, 0], [-1, 0, 2]])

    def F(x: Array) -> Array:
        return (np.exp(-x @ x) + 2) * (M @ x)

    def jacobian(x: Array) -> Array:
        bump = np.exp(-x @ x)
        return (bump + 2) * M - 2 * bump * np.outer(M @ x, x)

    # With s = ‖x‖², the Jacobian's norm is at most ‖M‖(2 + (1 + 2s)exp(−s)), which peaks at s = 1/2.
    lipschitz = float(np.linalg.norm(M, 2)) * (2 + 2 * math.exp(-0.5))
    return Equation(F, Box(-5, 5), lipschitz, jacobian=jacobian, dimension=3, solution=np.zeros(3))


_OF_FIXED_SIZE = {"pseudo_2d": _pseudo_2d, "pseudo_3d": _pseudo_3d}
