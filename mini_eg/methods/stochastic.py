"""Methods for a finite sum H = (1/N) Σ H_i. H_S is the mean of the terms in a batch S of b indices.

None of them evaluates H to learn its residual. The driver measures that now and then, uncounted.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.vectors import towards
from mini_eg.method import Method, Need, StepRule, Steps
from mini_eg.operators import Indices
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem


@dataclass(frozen=True)
class _Sampling(Method):
    batch: int = 1
    step: float | None = None
    step_fraction: float = 0.1

    def __post_init__(self) -> None:
        checks.count("batch", self.batch)
        checks.optional_positive("step", self.step)
        checks.positive("step_fraction", self.step_fraction)

    def needs(self) -> list[Need]:
        return [Need.TERMS] if self.step else [Need.TERMS, Need.SAMPLE_LIPSCHITZ]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.FIXED

    def sizes(self, oracle: Oracle) -> tuple[int, int]:
        """b and N."""
        if self.batch > (terms := oracle.problem.terms or 1):
            raise InputError(f"batch is {self.batch}, but the problem has only {terms} terms.")
        return int(self.batch), terms


@dataclass(frozen=True)
class _Scheduled(_Sampling):
    """The step is t/(1 + passes)^`decay`, where t is `step`, or else `step_fraction`/L̄.

    Batches are drawn independently. With `reshuffle` they go through all the terms in a random order, which
    is new each time, and the last batch of an order may be short.
    """

    has_noise_floor: ClassVar[bool] = True

    decay: float = 0.0
    reshuffle: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= checks.number("decay", self.decay) <= 1:
            raise InputError(f"decay is the power of 1 + passes, and must be from 0 to 1, not {self.decay}.")
        checks.flag("reshuffle", self.reshuffle)

    def step_sizes(self, oracle: Oracle) -> Iterator[float]:
        first = float(self.step or self.step_fraction / oracle.problem.sample_lipschitz)
        if not self.decay:
            return itertools.repeat(first)
        return (first / (1 + oracle.nfev) ** self.decay for _ in itertools.count())

    def batches(self, oracle: Oracle) -> Iterator[Indices]:
        batch, terms = self.sizes(oracle)
        if not self.reshuffle:
            return (oracle.draw(batch) for _ in itertools.count())
        orders = (oracle.rng.permutation(terms) for _ in itertools.count())
        return (order[at : at + batch] for order in orders for at in range(0, terms, batch))


@dataclass(frozen=True)
class SGDA(_Scheduled):
    """Stochastic gradient descent-ascent: x⁺ = P(x − tH_S(x)). It diverges on a bilinear game.

    If H is μ-strongly monotone and σ² = E‖H_S(x*) − H(x*)‖²:
    E‖x⁺ − x*‖² ≤ (1 − 2tμ + 2t²L̄²)‖x − x*‖² + 2t²σ².

    A step takes `batch` terms. Its length t starts at `step`, or else at `step_fraction`/L̄, and is divided
    by (1 + passes)^`decay`. With `reshuffle`, each pass goes through all the terms in a new order.
    """

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        for t, batch in zip(self.step_sizes(oracle), self.batches(oracle), strict=True):
            yield x, None
            value = oracle.sample(x, batch)
            oracle.average(x, t)
            x = oracle.step(x, t, value)
        return None


@dataclass(frozen=True)
class SEG(_Scheduled):
    """Stochastic extragradient: y = P(x − tH_S(x)), then x⁺ = P(x − tH_S′(y)).

    With `same_sample`, S′ = S (Mishchenko et al., arXiv 1905.11373). Otherwise it is the next batch
    (Juditsky, Nemirovski and Tauvel 2011). With a fixed step, it stops at a floor that the noise sets.

    `batch`, `step`, `step_fraction`, `decay` and `reshuffle` are as in `SGDA`.
    """

    same_sample: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.flag("same_sample", self.same_sample)

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        batches = self.batches(oracle)
        for t, batch in zip(self.step_sizes(oracle), batches, strict=True):
            yield x, None
            y = oracle.step(x, t, oracle.sample(x, batch))
            x = oracle.step(x, t, oracle.sample(y, batch if self.same_sample else next(batches)))
            oracle.average(y, t)
        return None


@dataclass(frozen=True)
class SPEG(_Scheduled):
    """Stochastic past extragradient (Choudhury, Gorbunov and Loizou, arXiv 2302.14043): one batch a step.

    From g = 0: y = P(x − tg), then g = H_S(y) and x⁺ = P(x − tg). It has a noise floor, as `SEG` has.

    `batch`, `step`, `step_fraction`, `decay` and `reshuffle` are as in `SGDA`.
    """

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        value = None
        for t, batch in zip(self.step_sizes(oracle), self.batches(oracle), strict=True):
            yield x, None
            y = x if value is None else oracle.step(x, t, value)
            value = oracle.sample(y, batch)
            x = oracle.step(x, t, value)
            oracle.average(y, t)
        return None


@dataclass(frozen=True)
class VREG(_Sampling):
    """Loopless variance-reduced extragradient (Alacaoglu and Malitsky, arXiv 2102.08352), for a monotone H.

    With a snapshot w and z = (1 − p)x + pw: y = P(z − tH(w)) and x⁺ = P(z − t[H(w) + H_S(y) − H_S(w)]).
    Then w = x⁺ with `probability` p, by default min(2b/N, 1). t is `step`, or else `step_fraction`·√p/L̄.
    Below √p/L̄, (1 − p)‖x − x*‖² + ‖w − x*‖² falls in expectation, so there is no noise floor.

    `batch` is b, the number of terms in S.
    """

    step_fraction: float = 0.99
    probability: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if (checks.optional_positive("probability", self.probability) or 1) > 1:
            raise InputError(f"probability must be at most 1, not {self.probability!r}.")

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        batch, terms = self.sizes(oracle)
        p = float(self.probability or min(2 * batch / terms, 1))
        t = float(self.step or self.step_fraction * math.sqrt(p) / oracle.problem.sample_lipschitz)
        yield x, None
        while True:
            w, Hw = x, oracle(x)
            # One draw stands for the coin tosses up to the next snapshot.
            for _ in range(oracle.rng.geometric(p)):
                z, drawn = towards(x, p, w), oracle.draw(batch)
                y = oracle.step(z, t, Hw)
                x = oracle.step(z, t, Hw + (oracle.sample(y, drawn) - oracle.sample(w, drawn)))
                oracle.average(y)
                yield x, None
