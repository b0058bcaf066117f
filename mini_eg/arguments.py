"""Checks the arguments of `solve`, and fits a caller's functions to the vectors that methods work on."""

import copy
import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.problem import Problem
from mini_eg.proximal import ProximalTerm
from mini_eg.sets import Projection

Shape = tuple[int, ...]

_OF_PROBLEM = (
    "It belongs to the problem: solve(Equation(F, {0}=...), x0), and so for a VariationalInequality."
)
_OF_SET = (
    "It belongs to the problem's set: solve(VariationalInequality(F, {0}), x0). "
    "With Equation in that place, F must be zero in the set."
)
# What to do with the keywords that SciPy's solvers take, and with those of a problem.
_ELSEWHERE = {
    **dict.fromkeys(("jac", "jacobian", "fprime"), _OF_PROBLEM.format("jacobian")),
    **{name: _OF_PROBLEM.format(name) for name in ("lipschitz", "dimension", "gap", "solution")},
    "bounds": _OF_SET.format("sets.Box(lower, upper)"),
    "constraints": _OF_SET.format("sets.Polyhedron(A_ub, b_ub)"),
    "domain": _OF_SET.format("domain"),
    "prox": "It belongs to the problem: solve(Inclusion(H, prox), x0).",
    "options": "Pass the method's options as keywords, as in solve(F, x0, **options).",
    **dict.fromkeys(("maxiter", "maxit"), "Use max_iter=."),
    **dict.fromkeys(("maxfev", "maxfun"), "Use max_nfev=."),
    **dict.fromkeys(
        ("xtol", "ftol", "gtol", "atol", "rtol", "f_tol"), "Use tol=, which bounds the residual."
    ),
}


def refuse_misplaced(keywords: Iterable[str]) -> None:
    """Say where a keyword belongs that neither `solve` nor its method takes, if that is known."""
    for name in keywords:
        if name in _ELSEWHERE:
            raise InputError(f"solve takes no {name}=. {_ELSEWHERE[name]}")


class Limits(NamedTuple):
    tol: float | None
    max_iter: int
    seconds: float
    max_nfev: float | None


def limits(tol: Any, max_iter: Any, time_limit: Any, max_nfev: Any) -> Limits:
    unlimited = None, math.inf
    return Limits(
        None if tol is None else checks.non_negative("tol", tol),
        checks.count("max_iter", max_iter, minimum=0),
        math.inf if time_limit in unlimited else checks.non_negative("time_limit", time_limit),
        None if max_nfev in unlimited else checks.non_negative("max_nfev", max_nfev),
    )


def check_callback(callback: Any) -> None:
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}.")


def check_seed(seed: Any) -> None:
    try:
        if seed is not None:
            np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a non-negative integer or a NumPy generator, not {seed!r}.") from None


def start(problem: Problem, x0: Any) -> tuple[Array, Shape | None]:
    """The start as a vector, and its shape if it has more than one axis."""
    if x0 is None:
        if problem.dimension is None:
            raise InputError("Give a start x0, or the problem's dimension=, for a start at zero.")
        return np.zeros(problem.dimension), None
    array = checks.real_array("The start x0", x0)
    if array.ndim < 2 or array.size == 0:
        return checks.vector("The start x0", array, problem.dimension), None
    checks.require_finite("The start x0", array)
    return checks.vector("The start x0", array.reshape(-1), problem.dimension), array.shape


def fitted(problem: Problem, x: Array, shape: Shape | None, args: Any) -> tuple[Problem, Shape | None]:
    """A problem whose functions take a vector alone, and the shape in which the caller sees x."""
    args = args if isinstance(args, tuple) else (args,)
    if shape is None and not args:
        return problem, None
    function = problem._function
    if args and function is None:
        raise InputError(f"args are for your own function, but a {type(problem).__name__} has none.")
    if shape == (x.size, 1):
        # A single column stands for a vector, unless the function is written for columns.
        with np.errstate(all="ignore"):
            if function is None or _takes_vectors(function, problem.domain.nearest(x), args):
                shape = None
    if function is not None:
        problem = _adapted(problem, function, x.size, shape, args)
    return problem, shape


def _adapted(
    problem: Problem, function: Callable[..., Any], n: int, shape: Shape | None, args: tuple[Any, ...]
) -> Problem:
    """A copy that hands each of the caller's functions x in this shape, and the extra arguments."""

    def seen(x: Array) -> Array:
        return x if shape is None else x.reshape(shape)

    def flat(value: Any) -> Any:
        return np.reshape(value, -1) if shape is not None and np.shape(value) == shape else value

    adapted, jacobian, component = copy.copy(problem), problem._jacobian, problem._component
    adapted._function = lambda x: flat(function(seen(x), *args))
    if callable(jacobian):
        adapted._jacobian = lambda x: _as_matrix(jacobian(seen(x), *args), n)
    if component is not None:
        adapted._component = lambda x, i: component(seen(x), i, *args)
    if (sample := problem._sample) is not None:
        adapted._sample = lambda x, indices: flat(sample(seen(x), indices, *args))
    if (gap := problem._gap) is not None:
        adapted._gap = lambda x: gap(seen(x))
    domain = problem.domain
    if shape is not None and type(domain) is Projection:
        adapted.domain = Projection(lambda x: flat(domain.function(seen(x))))
    elif shape is not None and type(domain) is ProximalTerm:
        adapted.domain = ProximalTerm(lambda x, t: flat(domain.function(seen(x), t)))
    return adapted


def _takes_vectors(function: Callable[..., Any], x: Array, args: tuple[Any, ...]) -> bool:
    try:
        return np.size(function(x.copy(), *args)) == x.size
    except (IndexError, ValueError):
        return False


def _as_matrix(jacobian: Any, n: int) -> Any:
    """Automatic differentiation gives the derivative of an array function the axes of both arrays."""
    return np.reshape(jacobian, (n, n)) if np.ndim(jacobian) > 2 and np.size(jacobian) == n * n else jacobian
