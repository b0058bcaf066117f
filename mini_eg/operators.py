"""Operators: the objects that evaluate a problem's F during one solve."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.vectors import dot

Indices = NDArray[np.int64]


class Operator:
    """Evaluates F. It may keep caches: each solve gets its own, so threads can share a problem."""

    has_components = False
    # Whether to call `moved`, which costs the fusing of a step with its projection.
    follows_steps = False
    # The machine epsilon of the type in which the values come.
    precision = 2.0**-52

    def __call__(self, x: Array) -> Array:
        raise NotImplementedError

    def component(self, x: Array, i: int) -> float:
        raise NotImplementedError

    def sample(self, x: Array, indices: Indices) -> Array:
        """The mean of these terms at x, if the problem has `terms`. An index may come twice."""
        raise NotImplementedError

    def reduced(self, x: Array) -> Array:
        """F(x), except that an entry may be 0 where x is on a bound and −F points out of the set.

        P(x − tF) is the same for every t > 0, and some operators can skip most of their work.
        """
        return self(x)

    @property
    def is_whole(self) -> bool:
        """Whether `reduced` is F itself."""
        return type(self).reduced is Operator.reduced

    def moved(self, new: Array, x: Array, t: float, direction: Array) -> None:
        """new = x − t · direction."""

    def nudged(self, new: Array, x: Array, t: float, i: int) -> None:
        """new = x − t · e_i."""


class Formula(Operator):
    """A trusted function that returns a new float64 vector and leaves its argument alone."""

    def __init__(self, function: Callable[[Array], Array]) -> None:
        self.function = function

    def __call__(self, x: Array) -> Array:
        return self.function(x)


class UserFunction(Operator):
    """A caller's function, which may return anything, reuse its output or write to its argument."""

    def __init__(
        self, function: Callable[[Array], Any], component: Callable[[Array, int], Any] | None
    ) -> None:
        self.function = function
        self.component_function: Any = component
        self.has_components = component is not None

    def __call__(self, x: Array) -> Array:
        return self.checked(self.function(x.copy()), x)

    def checked(self, value: Any, x: Array) -> Array:
        """What the caller's code returned at x, as a new vector."""
        if type(value) is np.ndarray and value.dtype == np.float64 and value.shape == x.shape:
            value = value.copy()
        else:
            value = self._converted(value, x)
        if not math.isfinite(dot(value, value)):
            # A projection could clip an infinity into a false solution; a NaN reaches the residual.
            value.fill(np.nan)
        return value

    def component(self, x: Array, i: int) -> float:
        # A copy would cost more than the component.
        view = x.view()
        view.flags.writeable = False
        value = self.component_function(view, i)
        try:
            return float(value)
        except (TypeError, ValueError):
            raise InputError(f"component(x, i) must return one number, not {value!r}.") from None

    def _converted(self, value: Any, x: Array) -> Array:
        if value is None:
            raise InputError("The operator returned None; it must return a vector.")
        array = checks.real_array("The operator's value", value)
        if (kind := np.asarray(value).dtype).kind == "f":
            self.precision = max(self.precision, float(np.finfo(kind).eps))
        if array.size != x.size or array.squeeze().ndim > 1:
            raise InputError(f"The operator returned shape {array.shape} for a point of shape {x.shape}.")
        return array.reshape(-1)
