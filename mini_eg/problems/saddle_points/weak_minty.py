"""Games in the plane that are not monotone, but have ⟨F(z), z⟩ ≥ ρ‖F(z)‖² on a box, for some ρ < 0.

They are from Pethick et al., Escaping limit cycles, ICLR 2022. The one root is 0, which lies inside the box,
so they are posed as equations, which every method takes. L holds on the box only.
"""

from collections.abc import Callable

import numpy as np

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.operators import Formula, Operator
from mini_eg.problem import Equation
from mini_eg.problems.matrices import instance_rng
from mini_eg.sets import Box


class PlanarGame(Equation):
    """The Jacobian's norm is largest where it is [[a, 1], [−1, b]] in some basis, with `slopes` = (a, b)."""

    def __init__(
        self,
        field: Callable[[Array], Array],
        reach: float,
        slopes: tuple[float, float],
        start: tuple[float, float],
        seed: int | None,
    ) -> None:
        lipschitz = float(np.linalg.norm([[slopes[0], 1], [-1, slopes[1]]], 2))
        super().__init__(None, Box(-reach, reach), lipschitz, dimension=2)
        self._field, self.solution = field, np.zeros(2)
        self.start = np.array(start) if seed is None else instance_rng(seed, 59).uniform(-reach, reach, 2)

    def operator(self) -> Operator:
        return Formula(self._field)


def global_forsaken(seed: int | None = None) -> PlanarGame:
    """F = (y + ψ(x), −x + ψ(y)) with ψ(s) = 4s⁵/7 − 4s³/3 + 2s/3, on |x|, |y| ≤ 4/3. ρL is about −0.36.

    `start` is (1, 1), or with a `seed` a random point of the box.
    """

    def psi(s: float) -> float:
        return s * (2 / 3 + s * s * (4 / 7 * s * s - 4 / 3))

    def slope(square: float) -> float:
        return 2 / 3 + square * (20 / 7 * square - 4)

    def field(z: Array) -> Array:
        x, y = z.tolist()
        return np.array((y + psi(x), psi(y) - x))

    # ψ′ is largest on the edge, and smallest where s² = 7/10.
    return PlanarGame(field, 4 / 3, (slope(16 / 9), slope(7 / 10)), (1.0, 1.0), seed)


def polar_game(a: float = 1 / 3, seed: int | None = None, spread: float = 0.0) -> PlanarGame:
    """F = (sx − y, sy + x) with s = a(r² − 1)(r² − 9/16) and r = ‖z‖, on |x|, |y| ≤ 1.1.

    The flow of −F has a limit cycle at r = 1 that attracts, and one at r = 3/4 that repels. ρL is about
    −0.10, −0.50 and −0.89 for a = 1/3, 3/4 and 1. `start` is (−1, −0.8), or with a `seed` a random point.
    A `seed` also moves `a` by up to `spread` either way, so that each seed has a game of its own.
    """
    a, spread = checks.positive("a", a), checks.non_negative("spread", spread)
    if spread >= a:
        raise InputError(f"spread is {spread}, but must be less than a, which is {a}.")
    if seed is not None:
        a += instance_rng(seed, 60).uniform(-spread, spread)

    def pull(square: float) -> float:
        return a * (square - 1) * (square - 9 / 16)

    def field(z: Array) -> Array:
        x, y = z.tolist()
        s = pull(x * x + y * y)
        return np.array((s * x - y, s * y + x))

    # In a corner, the slopes along the circle and along the radius are s and s + r·ds/dr.
    corner = 2 * 1.1**2
    slopes = pull(corner), pull(corner) + 2 * a * corner * (2 * corner - 25 / 16)
    return PlanarGame(field, 1.1, slopes, (-1.0, -0.8), seed)
