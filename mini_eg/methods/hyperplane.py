"""The derivative-free hyperplane-projection method for monotone equations, in five published settings."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.kernels.vectors import dot, norm
from mini_eg.method import NO_STEP, Method, Need, StepRule, Steps
from mini_eg.oracle import Oracle
from mini_eg.problem import Problem

# The line search accepts a step this short without its test.
SHORTEST_STEP = 1e-6


class _Previous(NamedTuple):
    """The last iteration's point y, its value F(y) and its direction."""

    y: Array
    value: Array
    direction: Array


def _residual_direction(y: Array, g: Array, previous: _Previous) -> Array:
    return -g


def _spectral_direction(y: Array, g: Array, previous: _Previous) -> Array:
    s = y - previous.y
    curvature = dot(s, g - previous.value + 0.01 * s)
    return -dot(s, s) / curvature * g if curvature > 0 else -g


def _hcgpm_direction(y: Array, g: Array, previous: _Previous) -> Array:
    _, h, p = previous
    denominator = max(1.4 * norm(p) * norm(g), dot(p, g - h))
    return _conjugate(g, p, _hybrid_numerator(g, h), denominator)


def _epm_direction(y: Array, g: Array, previous: _Previous) -> Array:
    _, h, p = previous
    denominator = dot(p, p) + max(0.0, dot(p, g - h))
    return _conjugate(g, p, 0.6 * dot(g, p), denominator)


def _ihcgpm_direction(y: Array, g: Array, previous: _Previous) -> Array:
    _, h, p = previous
    denominator = max(dot(g, g), 3 * norm(p) * norm(g), dot(p, g - h))
    return _conjugate(g, p, _hybrid_numerator(g, h), denominator)


def _hybrid_numerator(g: Array, h: Array) -> float:
    """‖g‖² − max(0, ⟨g, h⟩ ‖g‖/‖h‖)."""
    previous_norm = norm(h)
    overlap = norm(g) / previous_norm * dot(g, h) if previous_norm else 0.0
    return dot(g, g) - max(0.0, overlap)


def _conjugate(g: Array, p: Array, numerator: float, denominator: float) -> Array:
    """−g + βp, where β is the quotient, or 0 if that is undefined."""
    return numerator / denominator * p - g if denominator > 0 else -g


class _Setting(NamedTuple):
    direction: Callable[[Array, Array, _Previous], Array]
    sigma: float
    rho: float
    relaxation: float
    inertia: float = 0.0
    # The line search weighs its test by ‖F(z)‖, clipped to this range.
    weight_range: tuple[float, float] = (1.0, 1.0)


_SETTINGS = {
    "residual": _Setting(_residual_direction, sigma=0.01, rho=0.5, relaxation=1.0),
    "spectral": _Setting(_spectral_direction, sigma=0.01, rho=0.5, relaxation=1.0),
    "hcgpm": _Setting(_hcgpm_direction, sigma=1e-4, rho=0.5, relaxation=1.5),
    "epm": _Setting(_epm_direction, sigma=1e-4, rho=0.55, relaxation=1.55, weight_range=(0.0, math.inf)),
    "ihcgpm3": _Setting(
        _ihcgpm_direction, sigma=1.0, rho=0.5, relaxation=1.5, inertia=0.2, weight_range=(0.001, 0.8)
    ),
}


@dataclass(frozen=True)
class Hyperplane(Method):
    """A line search finds a hyperplane that separates the iterate from the roots. It needs no L.

    y = x + α(x − x_previous), and z = y + td for the first t of 1, ρ, ρ², … with −⟨F(z), d⟩ ≥ σtw‖d‖².
    Then x⁺ = P(y − γ F(z) ⟨F(z), y − z⟩ / ‖F(z)‖²).

    `setting` is "residual", "spectral", "hcgpm", "epm" or "ihcgpm3". It gives the direction d, the weight w,
    and the defaults of σ = `sigma`, ρ = `rho`, γ = `relaxation` and α = `inertia`.

    Solodov and Svaiter 1999. The counts follow the programs of Jian, Yin, Tang and Han 2022, which test the
    start, y and x⁺, but not z.
    """

    projects_start: ClassVar[bool] = False

    setting: str = "residual"
    sigma: float | None = None
    rho: float | None = None
    relaxation: float | None = None
    inertia: float | None = None

    def __post_init__(self) -> None:
        checks.one_of("setting", self.setting, _SETTINGS)
        setting = self._with_options()
        checks.positive("sigma", setting.sigma)
        checks.between("rho", setting.rho)
        checks.between("relaxation", setting.relaxation, upper=2)
        checks.non_negative("inertia", setting.inertia)

    def needs(self) -> list[Need]:
        return [Need.EQUATION]

    def step_rule(self, problem: Problem) -> str:
        return StepRule.ADAPTIVE

    def steps(self, oracle: Oracle, x: Array) -> Steps:
        setting = self._with_options()
        Fx = oracle(x)
        if norm(Fx) <= oracle.tol and oracle.problem.domain.holds(x):
            # Published tables count a start at a root as one iteration, so the second yield has its residual.
            yield x, None
        yield x, norm(Fx)
        x_previous, previous = x, None
        while True:
            y, Fy, is_reported = x, Fx, False
            if setting.inertia:
                y = x + setting.inertia * (x - x_previous)
                Fy = oracle(y)
                # An iteration yields one point. That is y if the run may end there, solved or not finite.
                if is_reported := not oracle.tol < norm(Fy) < math.inf:
                    yield y, norm(Fy)
            d = -Fy if previous is None else setting.direction(y, Fy, previous)
            t, Fz, descent, size = _line_search(oracle, y, d, setting)
            if not math.isfinite(size):
                return NO_STEP
            x_previous, previous = x, _Previous(y, Fy, d)
            if squared_size := size * size:
                # `oracle.step` fuses its multiplication and subtraction, which moves some published counts.
                x = oracle.project(y - setting.relaxation * t * descent / squared_size * Fz)
            else:
                x = oracle.project(y + t * d)
            Fx = oracle(x)
            if not is_reported:
                yield x, norm(Fx)

    def _with_options(self) -> _Setting:
        published = _SETTINGS[self.setting]
        return published._replace(
            sigma=published.sigma if self.sigma is None else self.sigma,
            rho=published.rho if self.rho is None else self.rho,
            relaxation=published.relaxation if self.relaxation is None else self.relaxation,
            inertia=published.inertia if self.inertia is None else self.inertia,
        )


def _line_search(oracle: Oracle, y: Array, d: Array, setting: _Setting) -> tuple[float, Array, float, float]:
    """The accepted step t, and for z = y + td also F(z), −⟨F(z), d⟩ and ‖F(z)‖."""
    least_weight, greatest_weight = setting.weight_range
    t, squared_length = 1.0, dot(d, d)
    while True:
        Fz = oracle(y + t * d)
        descent, size = -dot(Fz, d), norm(Fz)
        weight = min(max(size, least_weight), greatest_weight)
        passes = math.isfinite(size) and descent >= setting.sigma * t * weight * squared_length
        if passes or t <= SHORTEST_STEP:
            return t, Fz, descent, size
        t *= setting.rho
