"""A method's only access to its problem. All evaluations are counted here."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.kernels.timing import working_time
from mini_eg.kernels.vectors import subtract_scaled
from mini_eg.metrics import Mean, Measure
from mini_eg.operators import Indices
from mini_eg.problem import Inclusion, Problem


class BudgetSpent(BaseException):
    """Ends a solve in mid-step. It is no `Exception`, so that a method's own handlers let it through."""


class Clock:
    """CPU time since its creation. It stands still inside `with clock:`."""

    def __init__(self, now: Callable[[], float] = working_time) -> None:
        self.now, self._origin = now, now()
        self._pauses, self._reading = 0, 0.0

    def read(self) -> float:
        return self._reading if self._pauses else self.now() - self._origin

    def __enter__(self) -> float:
        self._reading = self.read()
        self._pauses += 1
        return self._reading

    def __exit__(self, *_: object) -> None:
        self._pauses -= 1
        if not self._pauses:
            self._origin = self.now() - self._reading


class Oracle:
    """`oracle(x)` is F(x). Treat every array that passes through it as read-only.

    oracle.step(x, t, d)     P(x − t d), or prox(x − t d, t) for an inclusion
    oracle.move(x, t, d)     x − t d
    oracle.nudge(x, t, i)    x − t e_i
    oracle.project(x)        P(x)
    oracle.inside(x)         x if it lies in the set, or else P(x)
    oracle.residual(x, Fx)   the problem's residual, given Fx = oracle(x)
    oracle.draw(batch)       random indices of a finite sum's terms
    oracle.sample(x, S)      the mean of those terms at x
    oracle.average(y, w)     adds y, with weight w, to the mean of `mean_gap` and `mean_distance`

    Plain NumPy does as well as the first three, which are only faster. For the result, a method may leave
    `info`, its `best` point with its residual, `notes` for the message, and the `cause` of a failure.

    The driver makes it, for a `problem` in `dimension` unknowns. `tol` and `max_iter` are the limits of the
    solve, and `seed` seeds its draws. The default tolerance lowers `tol` if a small residual is not enough.
    """

    def __init__(self, problem: Problem, dimension: int, tol: float, max_iter: int, seed: Any) -> None:
        self.problem = problem
        self.dimension = dimension
        self.tol = tol
        # The driver's own view of `max_iter`, and the limits that the method has looked at.
        self.iteration_cap = max_iter
        self.limits_read: set[str] = set()
        # An evaluation that would take `nfev` above this raises `BudgetSpent` instead.
        self.max_nfev: float | None = None
        self.metrics: dict[str, Measure] = {}
        self.mean: Mean | None = None
        self.info: dict[str, Any] = {}
        self.best: tuple[Array, float] | None = None
        self.notes: list[str] = []
        self.cause: str | None = None
        # The multipliers of the point that `propose` had accepted, if it came with any.
        self.multipliers: Array | None = None
        # The driver sets these two, for `propose` and for `time_left`.
        self.referee: Callable[[Array, Array | None, Array | None], bool] = lambda *_: False
        self.countdown: Callable[[], float] = lambda: math.inf
        # A point of the set with its value, which spares the driver an evaluation if the method ends there.
        self.known: tuple[Array, Array] | None = None
        self.series: dict[str, list[float]] = defaultdict(list)
        self.clock = Clock()
        self.operator = problem.operator()
        self.project: Callable[[Array], Array] = problem.domain.nearest
        self.residual: Callable[[Array, Array], float] = problem.measure
        self._seed = seed
        self._terms = problem.terms or 1
        self._shape = (dimension,)
        self._evaluations = 0
        self._components = 0
        self._samples = 0
        self._last_evaluated: tuple[Array, Array] | None = None

    @property
    def nfev(self) -> float:
        return self._evaluations + self._components / self.dimension + self._samples / self._terms

    @property
    def max_iter(self) -> int:
        self.limits_read.add("max_iter")
        return self.iteration_cap

    def time_left(self) -> float:
        """The seconds of wall time until the time limit."""
        self.limits_read.add("time_limit")
        return self.countdown()

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    @property
    def is_randomised(self) -> bool:
        return "rng" in vars(self)

    def __call__(self, x: Array) -> Array:
        if x.shape != self._shape:
            raise self._wrong_shape(x)
        if self.max_nfev is not None:
            self._afford(1)
        self._evaluations += 1
        return self.operator(x)

    def propose(self, x: Array, value: Array | None = None, multipliers: Array | None = None) -> bool:
        """Ask whether x, a point of the set, is a solution, though its residual may be above `tol`.

        If it is, the solve ends at the next yield or return, on x or on a neighbour with exact zeros. `value`
        is F(x), if that is at hand. With `multipliers`, in the order of `sets.lifting`, x need not meet the
        set's rows exactly.
        """
        return self.referee(x, value, multipliers)

    def inside(self, x: Array) -> Array:
        """x itself if it lies in the set, and otherwise its projection."""
        return x if self.problem.domain.holds(x) else self.project(x)

    def reduced(self, x: Array) -> Array:
        """An evaluation that serves only `step(x, t, ·)` and `residual(x, ·)`. See `Operator.reduced`."""
        if x.shape != self._shape:
            raise self._wrong_shape(x)
        if self.max_nfev is not None:
            self._afford(1)
        self._evaluations += 1
        return self.operator.reduced(x)

    def component(self, x: Array, i: int) -> float:
        """F_i(x), counted as 1/n. Without cheap components, F(x) is evaluated in full and counted so."""
        if x.shape != self._shape:
            raise self._wrong_shape(x)
        if not 0 <= i < self.dimension:
            raise InputError(f"The method asked for component {i} of {self.dimension}.")
        if self.operator.has_components:
            if self.max_nfev is not None:
                self._afford(1 / self.dimension)
            self._components += 1
            return self.operator.component(x, i)
        if self._last_evaluated is None or not np.array_equal(self._last_evaluated[0], x):
            self._last_evaluated = x.copy(), self(x)
        return float(self._last_evaluated[1][i])

    def charge(self, evaluations: int = 1) -> None:
        """Count work that the method does on the problem's own arrays."""
        self._afford(evaluations)
        self._evaluations += evaluations

    def draw(self, batch: int = 1) -> Indices:
        """`batch` different terms, each set of them being as likely as any other."""
        if not 1 <= batch <= self._terms:
            raise InputError(f"batch must be from 1 to the number of terms, {self._terms}, not {batch}.")
        if batch == 1:
            return np.array([self.rng.integers(self._terms)])
        return self.rng.choice(self._terms, batch, replace=False)

    def sample(self, x: Array, indices: Any) -> Array:
        """The mean of these terms at x, counted as their share of all the terms."""
        if x.shape != self._shape:
            raise self._wrong_shape(x)
        if self.problem.terms is None:
            raise IncompatibleMethod("The method samples terms, but the problem is not a finite sum.")
        indices = np.asarray(indices)
        is_list = indices.ndim == 1 and indices.size and indices.dtype.kind in "iu"
        if not (is_list and min(listed := indices.tolist()) >= 0 and max(listed) < self._terms):
            raise InputError(f"The method asked for the terms {indices} of {self._terms}.")
        if self.max_nfev is not None:
            self._afford(indices.size / self._terms)
        self._samples += indices.size
        return self.operator.sample(x, indices.astype(np.int64, copy=False))

    def average(self, point: Array, weight: float = 1.0, discount: float = 1.0) -> None:
        """Without such calls, the mean is that of the iterates. It is kept only if a metric needs it.

        The earlier weights are first multiplied by `discount`, which lets weights grow without overflow.
        """
        if self.mean is not None:
            with self.clock:
                self.mean.add_chosen(point, weight, discount)

    def move(self, x: Array, t: float, direction: Array) -> Array:
        """x − t · direction, whether or not that is in the set."""
        if x.shape != direction.shape:
            raise self._wrong_shape(x, direction)
        new = subtract_scaled(x, t, direction)
        if self.operator.follows_steps:
            self.operator.moved(new, x, t, direction)
        return new

    def step(self, x: Array, t: float, direction: Array) -> Array:
        """P(x − t · direction), or the proximal step of length t for an inclusion."""
        if self.operator.follows_steps and not isinstance(self.problem, Inclusion):
            return self.project(self.move(x, t, direction))
        if x.shape != self._shape or direction.shape != self._shape:
            raise self._wrong_shape(x, direction)
        return self.problem.domain.step(x, t, direction)

    def nudge(self, x: Array, t: float, i: int) -> Array:
        """A copy of x whose entry i is less by t."""
        new = x.copy()
        new[i] -= t
        self.operator.nudged(new, x, t, i)
        return new

    def record(self, nit: int, residual: float, x: Array | None = None) -> None:
        """Add a point to the trace, off the clock."""
        with self.clock as cpu_time:
            self.series["nit"].append(nit)
            self.series["nfev"].append(self.nfev)
            self.series["residual"].append(residual)
            self.series["cpu_time"].append(cpu_time)
            for name, metric in self.metrics.items():
                self.series[name].append(math.nan if x is None else metric(x))

    def _afford(self, cost: float) -> None:
        # The slack is for the rounding of a sum of fractions.
        if self.max_nfev is not None and self.nfev + cost > self.max_nfev * (1 + 1e-14):
            raise BudgetSpent

    def _wrong_shape(self, *arrays: Array) -> InputError:
        # Kernels do not check bounds, so a faulty method must be stopped here.
        shapes = " and ".join(str(array.shape) for array in arrays)
        return InputError(f"The method passed shape {shapes} to a problem of shape {self._shape}.")
