"""The kinds of problem: equations, variational inequalities and inclusions."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.timing import working_time
from mini_eg.kernels.vectors import norm
from mini_eg.operators import Operator, UserFunction
from mini_eg.proximal import ProximalTerm
from mini_eg.sets import ConvexSet, as_set


class Problem:
    """What equations and inequalities share: an operator, a set, and the constants that are known.

    A subclass with its own `operator` passes None as the function, and may define `compute_lipschitz`
    and `compute_coordinate_lipschitz`, which run once, when a method first needs them. It offers what else
    it knows by overriding `compute_jacobian`, `newton_point` with `newton_cost`, `variable_scale`,
    `relative_error`, `why_unsolvable`, `gap` and `solution`. One that is a mean of `terms` terms gives its
    operator a `sample`, and may define `compute_sample_lipschitz`.
    """

    is_affine = False
    # The relative error that the default tolerance takes as solved.
    relative_tol = 1e-6
    # The one solution, if it is known.
    solution: Any = None
    # The point from which a benchmark starts, unless it names another.
    start: Any = None
    terms: int | None = None
    _jacobian: Any = None
    _sample: Callable[..., Any] | None = None
    _gap: Callable[[Array], Any] | None = None
    # The working time at which the constructor got its arguments, for timing from arrays to answer.
    begun: float

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        problem = super().__new__(cls)
        problem.begun = working_time()
        return problem

    def __init__(
        self,
        function: Callable[[Array], Any] | None,
        domain: Any,
        lipschitz: float | None,
        jacobian: Any = None,
        dimension: int | None = None,
        gap: Callable[[Array], Any] | None = None,
        solution: Any = None,
    ) -> None:
        if not callable(function) and type(self).operator is Problem.operator:
            raise InputError(f"The operator must be a function of x, not {function!r}.")
        self._function: Any = function
        self._component: Callable[[Array, int], Any] | None = None
        self.domain: ConvexSet = as_set(domain)
        self.dimension: int | None = self.domain.dimension
        self._constants: dict[str, Any] = {}
        self.setup_times: dict[str, float] = {}
        if lipschitz is not None:
            self._constants["lipschitz"] = checks.positive("lipschitz", lipschitz)
        if dimension is not None:
            self.fix_dimension(checks.count("dimension", dimension))
        if jacobian is not None and not callable(jacobian):
            jacobian = checks.square_matrix("jacobian", jacobian, self.dimension)
            checks.require_finite("jacobian", checks.stored_entries(jacobian))
            self.dimension = jacobian.shape[0]
        self._jacobian = jacobian
        if gap is not None and not callable(gap):
            raise InputError(f"gap must be a function of x, not {gap!r}.")
        self._gap = gap
        if solution is not None:
            self.solution = checks.vector("solution", np.ravel(solution), self.dimension)

    def fix_dimension(self, size: int) -> None:
        if self.dimension not in (None, size):
            raise InputError(f"The domain has dimension {self.dimension}, but the data have {size}.")
        self.dimension = size

    def operator(self) -> Operator:
        """A new evaluator, for one solve."""
        return UserFunction(self._function, self._component)

    def measure(self, x: Array, value: Array) -> float:
        """The residual at x, given the operator's value there."""
        raise NotImplementedError

    def __call__(self, x: Any) -> Array:
        """The operator's value at x."""
        return self.operator()(checks.vector("x", x, self.dimension))

    def residual(self, x: Any) -> float:
        """What `solve` compares with `tol`, computed afresh."""
        return self.measure(checks.vector("x", x, self.dimension), self(x))

    def gap(self, x: Array) -> float | None:
        """The duality gap at a point of the set, or None if the problem has none to offer."""
        return None if self._gap is None else self._gap(x)

    def describe(self, x: Array) -> dict[str, Array]:
        """Named vectors that show a solution, for a benchmark to store with its trace."""
        return {}

    @property
    def offers_jacobian(self) -> bool:
        return self._jacobian is not None or type(self).compute_jacobian is not Problem.compute_jacobian

    def compute_jacobian(self, x: Array) -> Any:
        """The operator's derivative at x, dense or sparse, or None. Callers leave it unchanged."""
        if not callable(self._jacobian):
            return self._jacobian
        return checks.square_matrix("The Jacobian", self._jacobian(x.copy()), x.size)

    def newton_cost(self, x: Array) -> float | None:
        """What `newton_point` costs at x, in evaluations of the operator. None if it is not on offer."""
        return None

    def newton_point(self, x: Array, value: Array) -> Array | None:
        """The solution of the problem linearised at x, or None, for a problem that has a cheap way to it.

        `value` is the operator's at x. The point is only a proposal, so it may be inexact.
        """
        return None

    def variable_scale(self) -> Array | None:
        """Positive d for which diag(d) J diag(d) has rows of like size, J being a typical Jacobian."""
        return None

    def relative_error(self, x: Array) -> float | None:
        """How far x is from solving the problem, in a measure with no units, such as a relative gap.

        The default tolerance uses it in place of its own test.
        """
        return None

    def why_unsolvable(self, x: Array) -> str | None:
        """A sentence that says why there is no solution, if the last iterate x of a solve shows it."""
        return None

    @property
    def lipschitz(self) -> Any:
        """L, or None if it is unknown."""
        return self._constant("lipschitz", self.compute_lipschitz)

    @property
    def coordinate_lipschitz(self) -> Any:
        """The constants l_i (a vector, or one number for all), or None if they are unknown."""
        return self._constant("coordinate_lipschitz", self.compute_coordinate_lipschitz)

    @property
    def sample_lipschitz(self) -> Any:
        """L̄ with E‖H_i(x) − H_i(y)‖² ≤ L̄²‖x − y‖² over the terms, or None if it is unknown."""
        return self._constant("sample_lipschitz", self.compute_sample_lipschitz)

    def compute_sample_lipschitz(self) -> float | None:
        return None

    def compute_lipschitz(self) -> float | None:
        return None

    def compute_coordinate_lipschitz(self) -> Array | None:
        return None

    def has_computed(self, constant: str) -> bool:
        # A user's subclass may not have called our constructor.
        return constant in vars(self) or constant in vars(self).get("_constants", ())

    def _constant(self, name: str, compute: Callable[[], Any]) -> Any:
        if name not in self._constants:
            started = working_time()
            value = compute()
            self.setup_times[name] = working_time() - started
            self._constants[name] = value
        return self._constants[name]


class Equation(Problem):
    """Find x in `domain` with F(x) = 0. The residual is ‖F(x)‖.

    `coordinate_lipschitz` holds l_i with |F_i(x + t e_i) − F_i(x)| ≤ l_i |t|, and `component(x, i)`
    returns F_i(x) alone. The Mini-EG methods use both if they are given. `jacobian` is a dense or sparse
    matrix, or a function of x that returns one.

    Args:
        F: A function of x that returns an array of x's shape.
        domain: A set from `mini_eg.sets`, or a function that projects onto one. By default all of space.
        lipschitz: The operator's Lipschitz constant, from which the fixed-step methods take their steps.
        dimension: The number of unknowns, so that the start can default to zero.
        gap: A function of x that returns the duality gap, for the metrics "gap" and "mean_gap".
        solution: The solution, if it is known and unique, for the metric "distance". No method sees it.

    Example:
        >>> from mini_eg import Equation, solve
        >>> solve(Equation(lambda x: x**3 + x - 2, dimension=2)).x.round(6)
        array([1., 1.])
    """

    def __init__(
        self,
        F: Callable[[Array], Any] | None,
        domain: Any = None,
        lipschitz: float | None = None,
        coordinate_lipschitz: Any = None,
        component: Callable[[Array, int], Any] | None = None,
        jacobian: Any = None,
        dimension: int | None = None,
        gap: Callable[[Array], Any] | None = None,
        solution: Any = None,
    ) -> None:
        super().__init__(F, domain, lipschitz, jacobian, dimension, gap, solution)
        if component is not None and not callable(component):
            raise InputError(f"component must be a function of x and i, not {component!r}.")
        self._component = component
        if coordinate_lipschitz is not None:
            constants = checks.positive_vector("coordinate_lipschitz", coordinate_lipschitz)
            if constants.size > 1:
                self.fix_dimension(constants.size)
            self._constants["coordinate_lipschitz"] = constants

    F = Problem.__call__

    def measure(self, x: Array, value: Array) -> float:
        return norm(value)

    def as_inequality(self) -> "VariationalInequality | None":
        """A monotone inequality whose natural map is F, if this equation comes from one."""
        return None


class VariationalInequality(Problem):
    """Find x in `domain` with ⟨H(x), y − x⟩ ≥ 0 for all y in it. The residual is ‖x − P(x − H(x))‖.

    Args:
        H: A function of x that returns an array of x's shape.
        domain: A set from `mini_eg.sets`, or a function that projects onto one. By default all of space.
        lipschitz: The operator's Lipschitz constant, from which the fixed-step methods take their steps.
        jacobian: A dense or sparse matrix, or a function of x that returns one.
        dimension: The number of unknowns, so that the start can default to zero.
        gap: A function of x that returns the duality gap, for the metrics "gap" and "mean_gap".
        solution: The solution, if it is known and unique, for the metric "distance". No method sees it.

    Example:
        Two routes share one unit of traffic, and each gets slower as it fills.

        >>> from mini_eg import VariationalInequality, sets, solve
        >>> routes = VariationalInequality(lambda x: [1 + 2 * x[0], 2 + x[1]], sets.Simplex(), dimension=2)
        >>> solve(routes).x.round(3)
        array([0.667, 0.333])
    """

    def __init__(
        self,
        H: Callable[[Array], Any] | None,
        domain: Any,
        lipschitz: float | None = None,
        jacobian: Any = None,
        dimension: int | None = None,
        gap: Callable[[Array], Any] | None = None,
        solution: Any = None,
    ) -> None:
        super().__init__(H, domain, lipschitz, jacobian, dimension, gap, solution)

    H = Problem.__call__

    def measure(self, x: Array, value: Array) -> float:
        return self.domain.natural_residual(x, value)


class Inclusion(Problem):
    """Find x with 0 ∈ H(x) + ∂g(x), for a convex g. `prox(x, t)` is the proximal map of t·g.

    The residual is ‖x − prox(x − H(x), 1)‖.

    Args:
        H: A function of x that returns an array of x's shape.
        lipschitz: The operator's Lipschitz constant, from which the fixed-step methods take their steps.
        dimension: The number of unknowns, so that the start can default to zero.
        gap: A function of x that returns the duality gap, for the metrics "gap" and "mean_gap".
        solution: The solution, if it is known and unique, for the metric "distance". No method sees it.

    Example:
        The point nearest to (3, 0.5), with the penalty ‖x‖₁.

        >>> from mini_eg import Inclusion, solve
        >>> shrunk = Inclusion(lambda x: x - [3, 0.5], lambda x, t: x - x.clip(-t, t), dimension=2)
        >>> solve(shrunk).x.round(6)
        array([2., 0.])
    """

    def __init__(
        self,
        H: Callable[[Array], Any] | None,
        prox: Callable[[Array, float], Any],
        lipschitz: float | None = None,
        dimension: int | None = None,
        gap: Callable[[Array], Any] | None = None,
        solution: Any = None,
    ) -> None:
        super().__init__(H, ProximalTerm(prox), lipschitz, dimension=dimension, gap=gap, solution=solution)

    H = Problem.__call__

    def measure(self, x: Array, value: Array) -> float:
        return self.domain.natural_residual(x, value)
