"""What a method is: options, a statement of its needs, and a generator of steps."""

from collections.abc import Generator, Iterable
from enum import Enum, StrEnum
from typing import ClassVar

from mini_eg.checks import Array
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem

Steps = Generator[tuple[Array, float | None], None, str | None]

# The entry of a benchmark's `info` that holds a `StepRule`.
STEP_RULE = "step_rule"
NO_STEP = "the line search found no step, so F is NaN, infinite or not continuous near x"


class Need(Enum):
    """Something that a method requires of its problem. The value completes "The method needs ..."."""

    EQUATION = (
        "an equation, but this is a variational inequality with constraints, whose solution need not be a "
        "root. Use auto, korpelevich, eg_anderson or agraal"
    )
    LIPSCHITZ = "the Lipschitz constant L. Pass lipschitz= to the problem, or use auto, which needs none"
    COORDINATE_LIPSCHITZ = "coordinate constants for these options. Pass coordinate_lipschitz= to the problem"
    SAMPLE_LIPSCHITZ = "the Lipschitz constant of the terms. Pass sample_lipschitz= to the problem"
    TERMS = "the terms of a finite sum. Pose the problem as a FiniteSum, or use auto"
    MATRIX = "the matrix of a LinearComplementarity problem. Use auto for other problems"


class StepRule(StrEnum):
    """How a method comes by its step. A table says "Tuned" where tuning has chosen a fixed one."""

    FIXED = "fixed"
    TUNED = "tuned"
    ADAPTIVE = "adaptive"


class Method:
    """Subclass this as a frozen dataclass, whose fields are the options, and write `steps`.

    `steps` gets an `Oracle`, through which it evaluates the operator, and the start. The driver counts,
    times and stops it. The other methods and the class variables are optional. So is `step_rule(problem)`,
    which tells a benchmark how the step is chosen on that problem: "fixed", "tuned" or "adaptive".

    Example:
        >>> from dataclasses import dataclass
        >>> from mini_eg import Method, solve
        >>> @dataclass(frozen=True)
        ... class Extragradient(Method):
        ...     step: float = 0.5
        ...
        ...     def steps(self, oracle, x):
        ...         while True:
        ...             value = oracle(x)
        ...             yield x, oracle.residual(x, value)
        ...             probe = oracle.step(x, self.step, value)
        ...             x = oracle.step(x, self.step, oracle(probe))
        >>> solve(lambda x: [x[1] - 1, 1 - x[0]], [0, 0], Extragradient, step=0.7).x.round(6)
        array([1., 1.])
    """

    # Whether `solve` projects its start. A benchmark never does: a method that must start inside says so in
    # `steps`, with `oracle.inside`.
    projects_start: ClassVar[bool] = True
    # Whether the first point that it yields stands for the start. Another library's solver yields its answer.
    yields_start: ClassVar[bool] = True
    # Whether its theory covers an `Inclusion`, where `oracle.step` ends in a proximal map.
    takes_prox: ClassVar[bool] = False
    # Whether it has no step to get wrong. Its failures are then put down to the problem, and looked into.
    tunes_itself: ClassVar[bool] = False
    # Whether it samples, and so is expected to end at a level of noise and not at the tolerance.
    has_noise_floor: ClassVar[bool] = False
    # Whether it may hand work to other threads, as a library does. Its clock then counts the whole process.
    uses_other_threads: ClassVar[bool] = False

    def needs(self) -> Iterable[Need]:
        return ()

    def uses(self) -> Iterable[Need]:
        """Constants that it takes if the problem has them. Like needs, they are computed off the clock."""
        return ()

    def reformulate(self, problem: Problem) -> Problem:
        """An equivalent problem to work on instead, with the same solutions and residual."""
        return problem

    def finds_multipliers(self, problem: Problem) -> bool:
        """Whether it never projects on this problem's set, and passes multipliers to `oracle.propose`.

        The driver then does not project either, not even the start, and only a proposal can succeed.
        """
        return False

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        """Yield (point, residual) for the start, and then once per iteration; the driver stops it.

        A residual may be None, if the method has no use for it. The driver then measures it now and then,
        off the clock and uncounted. A method that cannot go on returns the reason. One that runs another
        library's loop returns `Status.MAX_ITER` if that loop has reached `oracle.max_iter`.
        """
        raise NotImplementedError
