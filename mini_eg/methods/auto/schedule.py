"""When `auto` leaves its first-order phases: for a Newton step, or for better units."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from mini_eg.checks import Array
from mini_eg.methods.auto import tuning
from mini_eg.methods.auto.scaling import balanced_scale, first_order_scale
from mini_eg.methods.auto.search import Phase, Point, Search
from mini_eg.sets import Constraints

if TYPE_CHECKING:
    from mini_eg.methods.auto.second_order import SecondOrder

PhaseMaker = Callable[[Search, Constraints], "SecondOrder"] | None


class Schedule:
    """Reviews the progress at growing intervals. Each failed attempt doubles the wait for the next."""

    def __init__(self, search: Search, second_order: bool = True, make_phase: PhaseMaker = None) -> None:
        self._make_phase = make_phase
        self.search, self.oracle, self.is_allowed = search, search.oracle, second_order
        self.offers_point = second_order and self.oracle.problem.newton_cost(search.current.x) is not None
        is_small_equation = search.is_equation and self.oracle.dimension <= tuning.ALWAYS_DENSE
        self._may_try_plain_newton = second_order and is_small_equation and not self.offers_point
        has_cheap_steps = self.offers_point or self._may_try_plain_newton
        self.due = tuning.SHORTEST_WAIT if has_cheap_steps else tuning.FIRST_REVIEW
        self.remaining, self.is_hopeless = math.inf, False
        self._history = [(0, search.record)]
        # The count of iterations at the last attempt. Those since then pay for the next one.
        self._paid = 0
        self._attempts = 0
        if make_phase is not None and self.second_order is not None and self.second_order.is_known_program:
            # A library needs no first-order steps, so it starts out as if some had been taken.
            self.due, self._paid = 0, -tuning.HEAD_START
        self._rescalings = list(tuning.RESCALINGS)
        self._balanced = 0, search.current.x
        self._asked: float | None = None

    def review(self, count: int, memory: int) -> Phase:
        """`count` is the number of first-order iterations so far, and `memory` is Anderson's."""
        search = self.search
        self.due = count + max(tuning.SHORTEST_WAIT, int(tuning.REVIEW_GROWTH * count))
        self.remaining = self._remaining(count)
        if self._attempts and (cause := self.oracle.problem.why_unsolvable(search.current.x)):
            self.oracle.cause, self.is_hopeless = cause, True
            return
        if search.since_record > tuning.IDLE and self._asked != search.record:
            self._asked = search.record
            if search.settle(search.champion):
                return
        if self._is_time_for_plain_newton() and self.second_order is not None:
            from mini_eg.methods.auto.plain_newton import plain_newton

            self._may_try_plain_newton = False
            yield from plain_newton(search, self.second_order.derivatives)
        spent = (count - self._paid) / 2**self._attempts
        budget = max(
            min(self.remaining, spent / tuning.SHARE),
            min(self.remaining / tuning.MANY, spent / tuning.SMALL_SHARE),
        )
        if self.offers_point and (cost := self.oracle.problem.newton_cost(search.champion.x)) is not None:
            if 2 * cost <= budget:
                self._paid, self._attempts = count, self._attempts + 1
                yield from offered_points(search, search.whole_champion())
        elif budget >= tuning.FEWEST and (phase := self.second_order) is not None:
            iteration = self._iteration_cost(memory)
            cost = phase.cost(iteration, budget * iteration)
            if phase.costs is not None and cost <= budget * self._iteration_cost(memory):
                self._paid, self._attempts = count, self._attempts + 1
                yield from phase.attempt()
                # A function that only looks affine may yet bend, so its proof does not end the solve.
                self.is_hopeless = self.oracle.cause is not None and self.oracle.problem.is_affine

    def _is_time_for_plain_newton(self) -> bool:
        steps_cost = tuning.STEPS_WITHOUT * (self.oracle.dimension + tuning.PLAIN_STEP) / 2
        return self._may_try_plain_newton and self.remaining > steps_cost

    def rescale(self, count: int) -> bool:
        """Change the variables' units, if progress is slow and they are to blame."""
        scale, (then, since) = self._equilibrated(count), self._balanced
        if scale is not None or 2 * then <= count <= tuning.RESCALINGS[-1]:
            self._balanced = count, self.search.current.x
            if scale is None and self.remaining > count:
                scale = balanced_scale(self.search, since)
        if scale is not None:
            self.search.change_units(scale, 1.0)
        return scale is not None

    def _equilibrated(self, count: int) -> Array | None:
        search = self.search
        if not self._rescalings or count < self._rescalings[0] or self.remaining < tuning.SLOW * count:
            return None
        domain, n = self.oracle.problem.domain, self.oracle.dimension
        sections = len(domain.sections(n))
        # Balancing the sections costs nothing, so it has the first turn.
        if domain.block_edges(n).size - 1 <= sections or (sections > 1 and count < tuning.RESCALINGS[1]):
            return None
        problem, phase, jacobian = self.oracle.problem, vars(self).get("second_order"), None
        if phase is not None and phase.costs is not None and phase.derivatives.is_cheap:
            jacobian = phase.derivatives.at(search.current.x, self.oracle(search.current.x))
        elif count < tuning.WORTH_PROBING and problem.variable_scale() is None:
            return None
        elif problem.is_affine:
            jacobian = problem.compute_jacobian(search.current.x)
        self._rescalings = [later for later in self._rescalings if later > count]
        return first_order_scale(search, jacobian)

    def restart(self, count: int) -> None:
        self._history = [(count, self.search.record)]

    def last_resort(self) -> Phase:
        if self.offers_point:
            yield from offered_points(self.search, self.search.whole_champion())
        elif (phase := self.second_order) is not None:
            while phase.attempts < 2 and not self.search.is_done and self.oracle.cause is None:
                if phase.cost(self._iteration_cost(0), tuning.LAST_RESORT) > tuning.LAST_RESORT:
                    return
                yield from phase.attempt()
            if not self.search.is_done:
                phase.look_for_a_ray(math.inf)

    @cached_property
    def second_order(self) -> "SecondOrder | None":
        domain = self.oracle.problem.domain
        constraints = domain.as_constraints(self.oracle.dimension) if self.is_allowed else None
        if constraints is None:
            return None
        # SciPy takes longer to import than most solves take.
        from mini_eg.methods.auto.second_order import SecondOrder

        return (self._make_phase or SecondOrder)(self.search, constraints)

    def _remaining(self, count: int) -> float:
        """The iterations still needed, at the rate of the second half of those so far."""
        search, history = self.search, self._history
        then, record = next((entry for entry in reversed(history) if entry[0] <= count / 2), history[0])
        history.append((count, search.record))
        if not 0 < search.record < record:
            return math.inf
        digits = math.log(max(search.least / max(self.oracle.tol, 1e-300), 10.0))
        return (count - then) * digits / math.log(record / search.record)

    def _iteration_cost(self, memory: int) -> float:
        n, phase = self.oracle.dimension, self.second_order
        evaluation = (
            phase.costs.evaluation
            if phase is not None and phase.costs is not None
            else n / tuning.UNSEEN_PRODUCT
        )
        # An iteration passes over about ten vectors, and over its memory.
        return tuning.ITERATION + evaluation + n * (10 + min(memory, n)) / tuning.VECTOR


def offered_points(search: Search, at: Point) -> Phase:
    """Follow the problem's own Newton points, backtracked on the merit, for as long as they gain."""
    oracle, merits, idle = search.oracle, [at.merit], 0
    for _ in range(tuning.NEWTON_STEPS):
        target = oracle.problem.newton_point(at.x, at.raw)
        if target is None:
            break
        oracle.info["factorisations"] += 1
        # Accepted or not, its work is in no count of evaluations.
        oracle.info["newton_steps"] += 1
        x = oracle.project(target)
        for _ in range(tuning.BACKTRACKS):
            trial = search.point(x, oracle(x))
            if trial.merit < (1 if idle else tuning.OFFERED_RISE) * max(merits[-tuning.OFFERED_MEMORY :]):
                break
            x = (x + at.x) / 2
        else:
            break
        idle = 0 if trial.merit < tuning.OFFERED_GAIN * min(merits) else idle + 1
        at = trial
        merits.append(at.merit)
        search.offer(at)
        yield search.shown
        if idle >= tuning.OFFERED_PATIENCE or (idle and search.settle(at)):
            break
