"""A primal-dual interior-point method with Mehrotra's corrector, for a box and cones."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import Indices
from mini_eg.linalg.cones import ConeAlgebra
from mini_eg.linalg.factors import PINNED
from mini_eg.methods.auto import tuning
from mini_eg.methods.auto.lifted import Iterate, ScaledSystem
from mini_eg.termination import length


class _Bounds:
    """The slacks of the finite bounds, and the forces with which the bounds push. Both stay positive."""

    # The part of the stiffness that is not diagonal. Only cones have one.
    blocks: Any = None

    def __init__(self, system: ScaledSystem, fixed: Any) -> None:
        below, above = (np.flatnonzero(np.isfinite(b) & ~fixed) for b in (system.lower, system.upper))
        self.places, self.size = np.concatenate((below, above)), fixed.size
        self.count = self.places.size
        self.signs = np.concatenate((np.ones(below.size), -np.ones(above.size)))
        self.bounds = np.concatenate((system.lower[below], system.upper[above]))

    def begin(self, at: Iterate, margin: float) -> None:
        self.slack = self.signs * (at.z[self.places] - self.bounds)
        push = np.maximum(self.signs * at.G[self.places], margin)
        self.force = push * np.minimum(1.0, tuning.PACE * margin / self.slack)

    def total_force(self, t: float = 0.0) -> Array:
        return self._scattered(self.signs * (self.force + t * self.force_change if t else self.force))

    def add_stiffness(self, diagonal: Array) -> None:
        diagonal += self._scattered(self.force / self.slack)

    def aim(self, mu: float) -> Array:
        """The force that would bring each product to μ, after the last direction's second-order term."""
        self.aimed = (mu - self.slack_change * self.force_change) / self.slack
        return self._scattered(self.signs * self.aimed)

    def follow(self, d: Array, is_aimed: bool) -> float:
        """Take the changes that go with d, and return 1/t for the step t that meets the boundary."""
        self.slack_change, self.force_change = np.empty((2, self.count))
        aimed = self.aimed if is_aimed else self.force[:0]
        return _follow(
            d, self.places, self.signs, self.slack, self.force, aimed, self.slack_change, self.force_change
        )

    def work(self, t: float = 0.0) -> float:
        if not t:
            return float(self.slack @ self.force)
        return float((self.slack + t * self.slack_change) @ (self.force + t * self.force_change))

    def advance(self, t: float) -> None:
        self.slack, self.force = self.slack + t * self.slack_change, self.force + t * self.force_change

    def _scattered(self, values: Array) -> Any:
        return np.bincount(self.places, values, self.size)


class _Cones(_Bounds):
    """The same for cones, in the Nesterov-Todd scaling W, for which W slack = W⁻¹ force."""

    def __init__(self, cones: ConeAlgebra, size: int) -> None:
        self.cones, self.size, self.count = cones, size, cones.count
        self.part, self.signs = slice(cones.offset, None), np.ones(1)

    def begin(self, at: Iterate, margin: float) -> None:
        self.slack = at.z[self.part]
        self.force = self.cones.nearest(at.G[self.part]) + margin * self.cones.axis

    def add_stiffness(self, diagonal: Array) -> None:
        cones, owner = self.cones, self.cones.owner
        self.sizes = cones.determinants(self.slack), cones.determinants(self.force)
        slack_size, force_size = np.sqrt(self.sizes)
        slack, force = self.slack / slack_size[owner], self.force / force_size[owner]
        self.w = (force + cones.mirror * slack) / np.sqrt(2 + 2 * cones.sums(slack * force))[owner]
        self.v = (self.w + cones.axis) / np.sqrt(2 + 2 * self.w[cones.heads])[owner]
        self.ratio = (force_size / slack_size)[owner]
        self.root, self.middle_size = np.sqrt(self.ratio), slack_size * force_size
        diagonal[self.part] -= self.ratio * cones.mirror
        self.blocks = cones.outer(self.w * self.root) * 2

    def aim(self, mu: float) -> Array:
        cones = self.cones
        middle, moved = self._scaled(self.slack), self._scaled(self.slack_change)
        wanted = mu * cones.axis + cones.product(moved, middle + moved)
        self.aimed = self._scaled(cones.quotient(wanted, middle, self.middle_size))
        return self._scattered(self.aimed)

    def follow(self, d: Array, is_aimed: bool) -> float:
        self.slack_change = d[self.part]
        self.force_change = -self.force - self.ratio * self._reflected(self.w, self.slack_change)
        if is_aimed:
            self.force_change += self.aimed
        return max(
            self.cones.inverse_reach(self.slack, self.sizes[0], self.slack_change),
            self.cones.inverse_reach(self.force, self.sizes[1], self.force_change),
        )

    def _scaled(self, u: Array) -> Array:
        return self.root * self._reflected(self.v, u)

    def _reflected(self, axis: Array, u: Array) -> Array:
        return 2 * self.cones.sums(axis * u)[self.cones.owner] * axis - self.cones.mirror * u

    def _scattered(self, values: Array) -> Array:
        return np.concatenate((np.zeros(self.cones.offset), values))


class _Shares(NamedTuple):
    """What is left after a step, as shares of what there was at first."""

    mu: float
    unbalanced: float


class _Path:
    """A point near the central path. μ is the mean product of a slack and its force.

    At a solution μ is zero, and so is `unbalanced`, the part of G that the forces do not hold.
    """

    def __init__(self, system: ScaledSystem, start: Iterate, barriers: list[_Bounds], fixed: Any) -> None:
        self.system, self.barriers, self.fixed = system, barriers, fixed
        self.count = sum(barrier.count for barrier in barriers)
        margin = 1.0 if system.derivatives.is_affine else tuning.CURVED_MARGIN
        self.at = system.evaluate(_inside(system, start.z, margin))
        for barrier in barriers:
            barrier.begin(self.at, margin)
        self.mu = self.first_mu = self._work() / self.count
        self.unbalanced = self._imbalance(self.at)
        self.first_unbalanced = max(self.unbalanced, length(self.at.G), margin)
        self.history = [_Shares(mu=1.0, unbalanced=1.0)]

    def step(self) -> bool:
        """False if there is none to take."""
        if not (math.isfinite(self.unbalanced + self.mu) and self.mu > 0 and self.system.linearise(self.at)):
            return False
        diagonal = PINNED * self.fixed
        for barrier in self.barriers:
            barrier.add_stiffness(diagonal)
        # Only cones have blocks, and their barrier comes last.
        self.system.factor(diagonal, self.barriers[-1].blocks)
        aimed_mu = self._centring() * self.mu
        return self._move(self._corrector(aimed_mu))

    @property
    def has_ended(self) -> bool:
        if self.mu < tuning.LEAST_MU * self.first_mu:
            return True
        if len(self.history) <= tuning.INTERIOR_PATIENCE:
            return False
        now, then = self.history[-1], self.history[-tuning.INTERIOR_PATIENCE]
        has_halved_neither = (np.divide(now, then) > 0.5).all()
        return bool(has_halved_neither)

    def _centring(self) -> float:
        """The share of μ to aim at, by Mehrotra's rule: small if a step straight for zero would get far."""
        predictor = self.system.K.solve(-self.at.G, 1.0)
        t = 1 / max(1.0, *(barrier.follow(predictor, is_aimed=False) for barrier in self.barriers))
        centring = min(1.0, max(self._work(t) / (self.count * self.mu), 0.0)) ** 3
        if self.system.derivatives.is_affine:
            return centring
        # Curvature slows the balancing of forces, and a μ that ran ahead of it would jam at the boundary.
        shares = self.history[-1]
        return max(centring, min(0.5, shares.unbalanced / shares.mu / tuning.PACE))

    def _corrector(self, mu: float) -> Array:
        aimed = sum(barrier.aim(mu) for barrier in self.barriers)
        d = self.system.K.solve(aimed - self.at.G, tuning.INTERIOR_ACCURACY)
        d[self.fixed] = 0.0
        self.system.K.relax()
        return d

    def _move(self, d: Array) -> bool:
        """Go along d almost to the boundary, or as far as the forces stay balanced."""
        inverse_reaches = [barrier.follow(d, is_aimed=True) for barrier in self.barriers]
        t = tuning.BOUNDARY / max(tuning.BOUNDARY, *inverse_reaches)
        if not (t > 0 and math.isfinite(d @ d)):
            return False
        for _ in range(tuning.BACKTRACKS):
            trial = self.system.evaluate(self.at.z + t * d)
            unbalanced, mu = self._imbalance(trial, t), self._work(t) / self.count
            # Curvature may undo some of the balance, while that keeps pace with μ.
            in_pace = self.first_unbalanced * min(tuning.PACE * mu / self.first_mu, 1.0)
            if unbalanced <= max(self.unbalanced, in_pace, tuning.SETTLED):
                for barrier in self.barriers:
                    barrier.advance(t)
                self.at, self.unbalanced, self.mu = trial, unbalanced, mu
                unbalanced_share = max(unbalanced / self.first_unbalanced, tuning.BALANCED)
                self.history.append(_Shares(mu / self.first_mu, unbalanced_share))
                return True
            t /= 2
        return False

    def _work(self, t: float = 0.0) -> float:
        return sum(barrier.work(t) for barrier in self.barriers)

    def _imbalance(self, at: Iterate, t: float = 0.0) -> float:
        left = at.G - sum(barrier.total_force(t) for barrier in self.barriers)
        left[self.fixed] = 0.0
        return length(left)


def interior_points(system: ScaledSystem, start: Iterate) -> Iterator[tuple[Iterate, float]]:
    """Iterates along the central path, each with its distance from the end as a share of the first's."""
    fixed = system.lower == system.upper
    barriers = [_Bounds(system, fixed)]
    if system.cones is not None:
        barriers.append(_Cones(system.cones, fixed.size))
    if not (barriers := [barrier for barrier in barriers if barrier.count]):
        return
    path = _Path(system, start, barriers, fixed)
    for _ in range(tuning.INTERIOR_STEPS):
        if not path.step():
            return
        yield path.at, path.mu / path.first_mu
        if path.has_ended:
            return


def _inside(system: ScaledSystem, z: Array, margin: float) -> Array:
    room = np.minimum(margin, (system.upper - system.lower) / 2)
    z = np.minimum(np.maximum(z, system.lower + room), system.upper - room)
    if (cones := system.cones) is not None:
        z[cones.offset :] = cones.nearest(z[cones.offset :]) + margin * cones.axis
    return z


@kernel
def _follow(
    d: Array,
    places: Indices,
    signs: Array,
    slack: Array,
    force: Array,
    aimed: Array,
    slack_change: Array,
    force_change: Array,
) -> float:
    steepest = 0.0
    for k in range(places.size):
        slack_change[k] = signs[k] * d[places[k]]
        force_change[k] = (aimed[k] if aimed.size else 0.0) - force[k] * (1 + slack_change[k] / slack[k])
        steepest = max(steepest, -slack_change[k] / slack[k], -force_change[k] / force[k])
    return steepest
