"""What a set is, the whole space, and the set that a projection function stands for."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.vectors import distance, norm, subtract_scaled
from mini_eg.sets.structure import Constraints, Indices, Part


class ConvexSet:
    """A set needs only `nearest`. That and the other fast paths take clean float64 vectors."""

    dimension: int | None = None
    # Whether a projection is an optimisation problem of its own, which `auto` then avoids.
    is_costly = False

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)

        def depth(name: str) -> int:
            return next(k for k, owner in enumerate(cls.__mro__) if name in vars(owner))

        # A subclass with a projection of its own is another set, which its parent's structure would misstate.
        for name in ("as_constraints", "block_edges", "scaled", "nearby"):
            if depth("nearest") < depth(name):
                setattr(cls, name, getattr(ConvexSet, name))

    def project(self, x: Any) -> Array:
        """The point of the set that is nearest to x."""
        return self.nearest(checks.vector("x", x, self.dimension))

    def nearest(self, x: Array) -> Array:
        """The projection of a vector x that has been checked. A set of your own must define it."""
        raise NotImplementedError

    def step(self, x: Array, t: float, direction: Array) -> Array:
        """P(x − t · direction)."""
        return self.nearest(subtract_scaled(x, t, direction))

    def nearest_on_face(self, x: Array, member: Array) -> Array:
        """Like `nearest`, but a set may also keep the constraints active that are active at `member`."""
        return self.nearest(x)

    def nearby(self, x: Array) -> Array:
        """A point of the set near x. Unlike the nearest, it may keep the digits of x's small entries."""
        return self.nearest(x)

    def holds(self, x: Array) -> bool:
        """Whether x is in the set, up to the rounding of a projection."""
        return distance(self.nearest(x), x) <= 1e-13 * (1 + norm(x))

    def natural_residual(self, x: Array, value: Array) -> float:
        """‖x − P(x − value)‖, arranged so that a huge x cannot round a nonzero value away."""
        shifted = x - value
        return distance(value, self.nearest(shifted) - shifted)

    def scaled_residual(self, x: Array, t: float, value: Array) -> float:
        """‖x − P(x − t · value)‖ / t."""
        return self.natural_residual(x, t * value) / t

    def as_constraints(self, n: int) -> Constraints | None:
        """The set in n dimensions as bounds, linear rows and cones, or None if that form is unknown."""
        return None

    def block_edges(self, n: int) -> Indices:
        """0, …, n: the edges of consecutive blocks of x that are projected independently of one another."""
        return np.array((0, n))

    def scaled(self, units: Array) -> "ConvexSet":
        """The set of x / units, for positive units that are equal within each block."""
        return Projection(lambda y: self.nearest(units * y) / units)

    def sections(self, n: int) -> list[Part]:
        """The few parts of x that play different roles, as the players of a game do."""
        return [slice(0, n)]


class Reals(ConvexSet):
    """The whole space."""

    def nearest(self, x: Array) -> Array:
        return x

    def step(self, x: Array, t: float, direction: Array) -> Array:
        return subtract_scaled(x, t, direction)

    def holds(self, x: Array) -> bool:
        return type(self).nearest is Reals.nearest or super().holds(x)

    def natural_residual(self, x: Array, value: Array) -> float:
        return norm(value)

    def as_constraints(self, n: int) -> Constraints:
        return Constraints.within(n)

    def block_edges(self, n: int) -> Indices:
        return np.arange(n + 1)

    def scaled(self, units: Array) -> ConvexSet:
        return self


class Projection(ConvexSet):
    """The set whose nearest point to x is `project(x)`. The bare function as a domain does the same."""

    def __init__(self, project: Callable[[Array], Any]) -> None:
        self.function = project

    def nearest(self, x: Array) -> Array:
        if not np.isfinite(x).all():
            return np.full(x.size, np.nan)
        return checks.vector("The projection's result", self.function(x.copy()), x.size)


def as_set(domain: Any) -> ConvexSet:
    """The set for a `domain`, which is a set, a projection function, an object with `project`, or None."""
    if domain is None:
        return Reals()
    if isinstance(domain, ConvexSet):
        return domain
    project = getattr(domain, "project", domain)
    if callable(project) and not isinstance(domain, type):
        return Projection(project)
    raise InputError(
        f"domain must be a set, such as mini_eg.sets.NonNegative(), or a projection function, not {domain!r}."
    )
