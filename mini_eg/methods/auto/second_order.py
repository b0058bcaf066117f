"""The second-order phase. It only proposes points, so it cannot spoil the search."""

import math
from collections.abc import Iterator

import numpy as np

from mini_eg.checks import Array
from mini_eg.linalg.equilibration import is_symmetric
from mini_eg.methods.auto import costs, tuning
from mini_eg.methods.auto.derivatives import Derivatives
from mini_eg.methods.auto.interior import interior_points
from mini_eg.methods.auto.lifted import Iterate, ScaledSystem
from mini_eg.methods.auto.search import Phase, Search
from mini_eg.methods.auto.semismooth import newton_points
from mini_eg.sets.lifting import Lifting
from mini_eg.sets.structure import Constraints
from mini_eg.termination import length


class SecondOrder:
    """Semismooth Newton steps from the iterate and, if they fail, interior points that such steps finish."""

    # Whether the problem is known to be a program that another library will try first.
    is_known_program = False

    def __init__(
        self, search: Search, constraints: Constraints, derivatives: Derivatives | None = None
    ) -> None:
        self.search, self.oracle, self.constraints = search, search.oracle, constraints
        # A root is a root whatever the set, so the set first comes in when that has led nowhere.
        self._work_within(Constraints.within(self.oracle.dimension) if search.is_equation else constraints)
        self.derivatives = derivatives or Derivatives(self.oracle, constraints)
        self.costs: costs.Costs | None = None
        self.attempts = 0

    def _work_within(self, constraints: Constraints) -> None:
        self.lifting = lifting = Lifting(constraints)
        is_bounded = np.isfinite(lifting.lower) | np.isfinite(lifting.upper)
        can_move = lifting.lower < lifting.upper
        self._has_boundary = lifting.cones is not None or bool((is_bounded & can_move).any())

    def cost(self, iteration: float, budget: float) -> float:
        """Of an attempt, given a first-order iteration's. It takes no differences beyond the budget."""
        point, derivatives = self.search.whole_champion(), self.derivatives
        steps = tuning.STEPS_WITH_BOUNDS if self._has_boundary else tuning.STEPS_WITHOUT
        blocks = 0 if self.lifting.cones is None else self.lifting.cones.entries / tuning.CONE_ASSEMBLY
        if (least := tuning.SET_UP + steps * (tuning.STEP + self.lifting.size / 2 + blocks)) > budget:
            return least
        evaluations = derivatives.evaluations(point.x, point.raw)
        jacobians = int(self.costs is None) if derivatives.is_affine else steps
        allowed = derivatives.oracle.max_nfev or math.inf
        if budget < math.inf and derivatives.oracle.nfev + jacobians * evaluations > allowed:
            return math.inf
        cost = tuning.SET_UP + steps * tuning.STEP + jacobians * evaluations * iteration / 2
        if self.costs is None and cost < budget:
            jacobian = derivatives.at(point.x, point.raw)
            if jacobian is None:
                return math.inf
            self.costs = costs.estimate(self.lifting, jacobian)
        if self.costs is not None:
            cost += steps * (
                self.costs.factorisation
                + self.lifting.size / tuning.UNKNOWNS
                + tuning.PRODUCTS * self.costs.evaluation
            )
        return cost

    def attempt(self) -> Phase:
        search, point = self.search, self.search.whole_champion()
        assert self.costs is not None
        if search.is_equation and self.attempts == 1:
            self._work_within(self.constraints)
        self.attempts += 1
        system = ScaledSystem(self.oracle, self.lifting, self.derivatives, self.costs)
        # The best point so far may be what led the last attempt astray, so every second one begins afresh.
        x, value = self._afresh() if self.attempts % 2 == 0 else (point.x, point.raw)
        if (start := system.start(x, value, weigh_rows=self.attempts > 1)) is None:
            return
        reach = tuning.FAR * length(point.x) or math.inf
        for at in self._in_fitting_units(system, start):
            if search.is_done or self.oracle.cause is not None:
                break
            share = tuning.RECORD if length(at.x) <= reach else tuning.FAR_RECORD
            self.oracle.info["newton_steps"] += search.offer(search.point(at.x, at.value), share)
            yield search.shown
        if not (search.is_done or search.settle(search.champion)):
            self.look_for_a_ray(max(self._work_so_far(), tuning.LEAST_SIDE_SEARCH))

    def look_for_a_ray(self, work: float) -> None:
        """Spend so much work on a proof that there is no solution, and leave any cause with the oracle."""
        oracle, n = self.oracle, self.lifting.n
        if oracle.cause is not None or not self.derivatives.is_affine or self.costs is None:
            return
        # HiGHS takes longer to import than most solves take.
        from mini_eg.methods.auto.infeasibility import FROM_DIFFERENCES, INFEASIBLE, UNBOUNDED, unbounded_ray

        system = ScaledSystem(oracle, self.lifting, self.derivatives, self.costs)
        origin = system.start(*self._afresh())
        ray = unbounded_ray(system, origin, work) if origin and self.derivatives.is_affine else None
        if ray is not None:
            oracle.info["ray"] = ray[:n] / np.abs(ray).max()
            is_gradient = not self.search.is_equation and is_symmetric(system.jacobian)
            oracle.cause = UNBOUNDED if is_gradient else INFEASIBLE
            if not self.derivatives.is_offered:
                oracle.cause += f" {FROM_DIFFERENCES}"

    def _work_so_far(self) -> float:
        assert self.costs is not None
        evaluations = self.oracle.nfev * (tuning.ITERATION + self.costs.evaluation)
        return evaluations + self.oracle.info["factorisations"] * (tuning.STEP + self.costs.factorisation)

    def _afresh(self) -> tuple[Array, Array]:
        """A point that no iterate has led astray: the start, or for an affine problem the origin."""
        x = self.search.start
        if self.derivatives.is_affine:
            x = self.oracle.project(np.zeros(x.size))
        return x, self.oracle(x)

    def _in_fitting_units(self, system: ScaledSystem, start: Iterate) -> Iterator[Iterate]:
        """The iterates of an attempt. If they end where quite other units fit, it goes on in those.

        That happens on a steep operator, whose slopes at the start say little of those near the solution.
        """
        at = start
        for _ in range(tuning.CHOICES_OF_UNITS):
            iterates = self._iterates(system, at)
            for at in iterates:
                yield at
            if (rescaled := self._in_new_units(system, at)) is None:
                return
            at = rescaled

    def _in_new_units(self, system: ScaledSystem, at: Iterate) -> Iterate | None:
        """Choose the system's units again at this iterate. None if they come out much as they were."""
        if self.derivatives.is_affine:
            return None
        old_scales = system.scales
        rescaled = system.start(at.x, at.value, weigh_rows=system.rows is not None)
        if rescaled is None or np.ptp(np.log(system.scales / old_scales)) < math.log(tuning.OUTLIVED):
            return None
        return rescaled

    def _iterates(self, system: ScaledSystem, start: Iterate) -> Iterator[Iterate]:
        if not self._has_boundary:
            yield from self._newton(system, start, tuning.PATIENCE)
            return
        is_affine = self.derivatives.is_affine
        # The multipliers of a set's rows are unknown, so there is no warm start to use.
        is_warm = self.lifting.R is None
        # Nor is there one for a saddle point, whose active sets are singular until they are nearly right.
        if is_warm and system.K.entries.diagonal().all():
            yield from self._newton(system, start, tuning.SHORT_PATIENCE if is_affine else tuning.PATIENCE)
        threshold, at = tuning.FINISH, None
        for at, progress in interior_points(system, start):
            yield at
            if progress <= threshold and length(system.gap(at)) <= tuning.FINISH_GAP:
                threshold = tuning.FINISH_AGAIN * progress
                yield from self._newton(system, at, patience=1)
        if at is not None:
            yield from self._newton(system, at, tuning.PATIENCE)
        if is_warm and not is_affine:
            yield from self._newton(system, start, tuning.PATIENCE)

    def _newton(self, system: ScaledSystem, start: Iterate, patience: int) -> Iterator[Iterate]:
        best, least = start, math.inf
        for at, size in newton_points(system, start, patience):
            if size < least:
                best, least = at, size
            yield at
        if least <= tuning.SETTLED * length(best.z):
            self.search.settle(self.search.point(best.x, best.value))
