"""The default method, and its second-order phase alone."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import IncompatibleMethod
from mini_eg.method import Method, StepRule, Steps
from mini_eg.methods.auto import tuning
from mini_eg.methods.auto.first_order import UNBOUNDED, FirstOrder
from mini_eg.methods.auto.schedule import PhaseMaker, Schedule, offered_points
from mini_eg.methods.auto.search import Search
from mini_eg.oracle import Oracle
from mini_eg.problem import Equation, Problem
from mini_eg.termination import length

if TYPE_CHECKING:
    from mini_eg.methods.auto.second_order import SecondOrder

NO_SOLUTION = "there is no solution"


class _SelfTuning(Method):
    tunes_itself: ClassVar[bool] = True
    # Whether HiGHS or PIQP may propose the solution of a program on a polyhedron.
    asks_libraries: ClassVar[bool] = False

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE

    def reformulate(self, problem: Problem) -> Problem:
        return (problem.as_inequality() if isinstance(problem, Equation) else None) or problem

    def finds_multipliers(self, problem: Problem) -> bool:
        domain, n = problem.domain, problem.domain.dimension
        is_costly = domain.is_costly and not isinstance(problem, Equation)
        return is_costly and n is not None and domain.as_constraints(n) is not None

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        oracle.info.update(newton_steps=0, factorisations=0)
        if not self.finds_multipliers(oracle.problem):
            return self._steps(oracle, oracle.inside(x))
        from mini_eg.methods.auto.multipliers import with_multipliers

        oracle.info["library_solves"] = 0
        return with_multipliers(self._steps, oracle, x, self.asks_libraries)

    def _steps(self, oracle: Oracle, x: Array, make_phase: PhaseMaker = None) -> Steps:
        raise NotImplementedError


def _choose_merit(search: Search, step: float) -> None:
    """Suit the merit to the units, and see whether the start is already as good as they allow."""
    if not tuning.ORDINARY_STEPS[0] <= step <= tuning.ORDINARY_STEPS[1] and not search.is_equation:
        search.change_units(None, step)
    if step * search.record <= tuning.WARM * length(search.current.y):
        search.settle(search.current)


@dataclass(frozen=True)
class Auto(_SelfTuning):
    """For any monotone, continuous problem that has a solution. It needs no constants.

    Line-searched extragradient steps move the iterate. Between them, faster phases propose points, and a
    proposal moves the iterate only if it sets a record for the residual. Either there are infinitely many
    records, or the tail is pure extragradient: both converge. The proposals come from Anderson acceleration,
    a restarted Halpern iteration, and, unless `second_order` is off, Newton and interior-point steps.

    Anderson's memory starts at `memory`, and doubles up to `max_memory` after each run that gains less than a
    digit. The method gives up after `patience` iterations with no record.
    """

    takes_prox: ClassVar[bool] = True
    asks_libraries: ClassVar[bool] = True

    memory: int = 5
    max_memory: int = 160
    patience: int = 20_000
    second_order: bool = True

    def __post_init__(self) -> None:
        for name in ("memory", "max_memory", "patience"):
            checks.count(name, getattr(self, name))
        checks.flag("second_order", self.second_order)

    def _steps(self, oracle: Oracle, x: Array, make_phase: PhaseMaker = None) -> Steps:
        oracle.info.update(anderson_steps=0, extragradient_steps=0, halpern_steps=0)
        cost = oracle.problem.newton_cost(x) if self.second_order else None
        is_cheap = cost is not None and cost <= tuning.AT_ONCE
        search = Search(oracle, x, oracle(x) if is_cheap else oracle.reduced(x))
        first_order = FirstOrder(search, int(self.memory), int(self.max_memory), int(self.patience))
        yield search.shown
        if is_cheap:
            yield from offered_points(search, search.current)
        if search.is_done:
            return None
        _choose_merit(search, first_order.estimate_step())
        schedule, phases, count = Schedule(search, self.second_order, make_phase), first_order.steps(), 0
        while not search.is_done:
            if count >= schedule.due:
                yield from schedule.review(count, first_order.memory)
                if schedule.is_hopeless:
                    return NO_SOLUTION
                if search.is_done:
                    break
                if schedule.rescale(count):
                    search.change_units(search.scale, first_order.estimate_step())
                    schedule.restart(count)
                    phases = first_order.steps()
            try:
                yield next(phases)
            except StopIteration as end:
                yield from schedule.last_resort()
                if not (search.is_done or search.settle(search.champion)):
                    return UNBOUNDED if search.has_met_ray else end.value
            count += 1
        return None


@dataclass(frozen=True)
class Newton(_SelfTuning):
    """The second-order phase of `auto`, alone: semismooth Newton steps, and interior points if those fail.

    It uses the problem's Jacobian or Newton point, and otherwise differences, which are counted. It has no
    safeguard, and stops after `attempts` runs in a row that do not halve the residual.
    """

    attempts: int = 3

    def __post_init__(self) -> None:
        checks.count("attempts", self.attempts)

    def _steps(self, oracle: Oracle, x: Array, make_phase: PhaseMaker = None) -> Steps:
        search = Search(oracle, x, oracle(x))
        schedule = Schedule(search, True, make_phase)
        phase = None if schedule.offers_point else schedule.second_order
        if phase is None and not schedule.offers_point:
            raise IncompatibleMethod("Newton needs a set that is given by bounds, rows and cones. Use auto.")
        yield search.shown
        _choose_merit(search, FirstOrder(search, 1, 1, 1).estimate_step())
        if phase is not None and not search.is_done and (obstacle := _obstacle_to(phase)):
            return obstacle
        idle = 0
        while idle < self.attempts and not search.is_done:
            record = search.record
            yield from offered_points(search, search.whole_champion()) if phase is None else phase.attempt()
            if oracle.cause is not None:
                return NO_SOLUTION
            idle = 0 if search.record < record / 2 else idle + 1
        if not (search.is_done or search.settle(search.champion)) and phase is not None:
            phase.look_for_a_ray(math.inf)
        return _why_newton_ended(search)


def _obstacle_to(phase: "SecondOrder") -> str | None:
    if phase.cost(1.0, math.inf) == math.inf:
        return "the Jacobian is too large to form or to factorise, which auto does not need to do"
    if phase.costs is not None and phase.costs.seconds > phase.oracle.time_left():
        return "a factorisation would not end within time_limit"
    return None


def _why_newton_ended(search: Search) -> str:
    if search.oracle.cause is not None:
        return NO_SOLUTION
    if not math.isfinite(length(search.oracle(search.champion.x))):
        return "F is NaN or infinite at a point where it had a value before"
    return "Newton steps no longer lower the residual"
