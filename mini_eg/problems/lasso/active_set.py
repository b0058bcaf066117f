"""The LASSO's exact solution, by an active-set method on a working set of columns.

Each round adds the columns that most violate |g_j| ≤ penalty to those in use, and solves the problem on them
through their Gram matrix. One column enters at a time, along the direction that keeps the active ones
optimal, and any that reaches zero on the way leaves. The objective falls at each move, the active columns
stay independent, and their Cholesky factor is updated. Where the support makes that dear, coordinate
descent is tried first.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import Indices, Lines, add_line, add_lines, line_dot
from mini_eg.problems.matrices import Matrix, row_gram

FIRST_COLUMNS = 40
MAX_ROUNDS = 200
SWEEPS = 30
# The dearest active-set solve, in passes over A. A small enough factor is always affordable.
MAX_COST, SMALL_SUPPORT = 1000, 600
EPSILON = float(np.finfo(float).eps)


@dataclass
class LassoLoss:
    """A is N × n, and `columns` is A for kernels. If `means` is given, A stands for A − means."""

    A: Matrix
    columns: Lines
    norms: Array
    b: Array
    penalty: float
    means: Array | None
    _last: tuple[Array, Array] | None = None

    def error(self, x: Array) -> Array:
        """Ax − b."""
        error = _add_columns(self.columns, np.flatnonzero(x != 0), x, -self.b)
        return error if self.means is None else error - error.mean()

    def gradient(self, x: Array) -> Array:
        """g = Aᵀ(Ax − b). A solve and its checks ask for the same point in turn, so the last is kept."""
        if (last := self._last) is None or not np.array_equal(last[0], x):
            last = self._last = x.copy(), self.error(x) @ self.A
        return last[1]

    def rounding(self, x: Array) -> Array:
        """The error to expect in each entry of the gradient."""
        return 4 * EPSILON * (math.sqrt(self.b @ self.b) + self.norms @ np.abs(x)) * self.norms

    def violation(self, parts: Array) -> float:
        """The worst breach of optimality at x = parts[0] − parts[1], as a share of the penalty."""
        x, penalty = parts[0] - parts[1], self.penalty
        g = self.gradient(x)
        # An entry that should be zero counts by what it adds to its own gradient, or to the objective.
        weights = np.maximum(self.norms, penalty / (math.sqrt(self.b @ self.b) or 1.0)) ** 2
        breaches = np.abs(np.minimum(weights * parts, [penalty + g, penalty - g]))
        # With more columns than rows, a penalty lost in rounding cannot choose among the exact fits.
        allowance = np.minimum(3 * self.rounding(x), np.inf if x.size <= self.b.size else 0.01 * penalty)
        return max(float((breaches - allowance).max()), 0.0) / penalty

    def newton_cost(self, x: Array) -> float:
        """In passes over A."""
        return min(self.solve_cost(self._support_size(x)), SWEEPS)

    def newton_point(self, x: Array) -> Array:
        def is_cheap(size: int) -> bool:
            return self.solve_cost(size) <= SWEEPS

        def is_affordable(size: int) -> bool:
            return size <= SMALL_SUPPORT or self.solve_cost(size) <= MAX_COST

        x, is_solved = self._by_active_set(x, is_cheap)
        if is_solved:
            return x
        means = np.zeros(x.size) if self.means is None else self.means
        is_quick = _sweep(self.columns, self.norms**2, means, self.penalty, x := x.copy(), self.error(x))
        return x if is_quick else self._by_active_set(x, is_affordable)[0]

    def solve_cost(self, size: int) -> float:
        """An active-set solve, in passes over A: a few rounds, and the support's Gram matrices and factor."""
        return 3 + size**2 * (size + self.A.size / self.norms.size / 4) / (self.A.size + 1e5)

    def _support_size(self, x: Array) -> int:
        """A solution needs no more columns than there are rows."""
        return min(int(np.count_nonzero(x)), self.b.size)

    def _objective(self, x: Array) -> float:
        error = self.error(x)
        return error @ error / 2 + self.penalty * np.abs(x).sum()

    def _by_active_set(self, guess: Array, allows: Callable[[int], bool]) -> tuple[Array, bool]:
        """The best point found with supports that it `allows`, and whether that is the solution.

        It starts from zero. The guess only picks the first working set.
        """
        if not allows(self._support_size(guess)):
            return guess, False
        x, active, factor = np.zeros(guess.size), np.empty(0, dtype=np.int64), np.empty((0, 0))
        lengths = np.where(self.norms > 0, self.norms, np.inf)
        scores = np.abs(guess) * self.norms + (np.abs(self.gradient(guess)) - self.penalty) / lengths
        newcomers = _best(scores, max(FIRST_COLUMNS, self._support_size(guess)))
        slack = self.rounding(x)
        for round_number in range(MAX_ROUNDS):
            active, factor = self._solve_on(
                np.concatenate([active, newcomers]), active.size, factor, x, slack
            )
            # A round with no newcomers has only refined x against the true gradient.
            if round_number and not newcomers.size:
                return x, True
            excess, slack = np.abs(self.gradient(x)) - self.penalty, self.rounding(x)
            is_refined = (np.abs(excess[active]) <= slack[active]).all()
            scores = (excess - 2 * slack) / lengths
            scores[active] = 0.0
            newcomers = _best(scores, max(FIRST_COLUMNS, active.size))
            if is_refined and not newcomers.size:
                return x, True
            if newcomers.size and not allows(active.size):
                break
        return min(x, guess, key=self._objective), False

    def _solve_on(
        self, chosen: Indices, count: int, factor: Array, x: Array, slack: Array
    ) -> tuple[Indices, Array]:
        """Update x, and return the active columns and their factor. At first they are `chosen[:count]`."""
        block, part = self.A[:, chosen], x[chosen]
        gram = np.ascontiguousarray(row_gram(block.T))
        if self.means is not None:
            gram -= self.b.size * np.outer(self.means[chosen], self.means[chosen])
        grown = np.zeros((min(chosen.size, self.b.size) + 1,) * 2)
        grown[:count, :count] = factor[:count, :count]
        places = _solve_on_gram(gram, self.error(x) @ block, slack[chosen], self.penalty, part, grown, count)
        x[chosen] = part
        return chosen[places], grown


def _best(scores: Array, count: int) -> Indices:
    """The places of the largest scores, if they are positive."""
    places = np.flatnonzero(scores > 0)
    return places if places.size <= count else places[np.argpartition(scores[places], -count)[-count:]]


@kernel
def _add_columns(columns: Lines, support: Indices, x: Array, out: Array) -> Array:
    add_lines(columns, support, x, out)
    return out


@kernel
def _sweep(columns: Lines, squares: Array, means: Array, penalty: float, x: Array, error: Array) -> bool:
    """Coordinate descent on x, and whether it converges quickly. `drift` is the mean of `error`."""
    drift, moves = 0.0, np.zeros(SWEEPS)
    for sweep in range(SWEEPS):
        for j in range(x.size):
            pull = squares[j] * x[j] - line_dot(columns, j, error) + drift * error.size * means[j]
            new = math.copysign(abs(pull) - penalty, pull) / squares[j] if abs(pull) > penalty else 0.0
            if new != x[j] and (squares[j] > 0 or new == 0):
                add_line(columns, j, new - x[j], error)
                drift += (new - x[j]) * means[j]
                moves[sweep] += squares[j] * (new - x[j]) ** 2
                x[j] = new
        if moves[sweep] <= 1e-24 * moves[0]:
            return True
    return moves[-1] <= 1e-3 * moves[SWEEPS // 2]


# A compiled kernel, whose loops share the factor and the active set.
@kernel
def _solve_on_gram(  # noqa: C901
    gram: Array, g: Array, slack: Array, penalty: float, x: Array, factor: Array, count: int
) -> Indices:
    """Update x and g, of shape (m,), and return the active places in the order of the factor's rows.

    At first those are the first `count`, and `factor` holds their lower Cholesky factor.
    """
    active, signs = np.arange(x.size), np.zeros(x.size)
    row, direction = np.empty(x.size), np.empty(x.size)
    for at in range(count):
        signs[at] = math.copysign(1.0, x[at])
        row[at] = g[at] + penalty * signs[at]
    # The first move corrects the active entries for rounding. No column enters with it.
    entering, longest = -1, 1.0
    _substitute(factor, count, row, direction)
    for _ in range(20 * x.size + 1):
        sign = signs[entering] if entering >= 0 else 1.0
        t, leaving = longest, -1
        for at in range(count):
            speed = sign * direction[at] * signs[active[at]]
            if speed > 0 and x[active[at]] * signs[active[at]] < t * speed:
                t, leaving = x[active[at]] * signs[active[at]] / speed, at
        for at in range(count):
            x[active[at]] -= t * sign * direction[at]
            add_line(gram, active[at], -t * sign * direction[at], g)
        if entering >= 0:
            x[entering] += t * sign
            add_line(gram, entering, t * sign, g)
        if leaving >= 0:
            x[active[leaving]] = signs[active[leaving]] = 0.0
            _remove(factor, active, count, leaving)
            count -= 1
        elif entering >= 0:
            active[count], entering = entering, -1
            count += 1
        if entering < 0:
            entering = _most_violated(gram, g, slack, penalty, signs)
            if entering < 0 or count == factor.shape[0]:
                break
            signs[entering] = -math.copysign(1.0, g[entering])
        # The column's row of the factor is written now, and kept if it gets as far as entering.
        new_row, pivot = factor[count], gram[entering, entering]
        for at in range(count):
            new_row[at] = gram[entering, active[at]]
        _substitute(factor, count, new_row, direction)
        for at in range(count):
            pivot -= new_row[at] ** 2
        pivot = max(pivot, EPSILON * gram[entering, entering])
        new_row[count] = math.sqrt(pivot)
        longest = max(-signs[entering] * g[entering] - penalty, 0.0) / pivot
    return active[:count]


@kernel
def _most_violated(gram: Array, g: Array, slack: Array, penalty: float, signs: Array) -> int:
    """The inactive column whose own best move gains most, or −1."""
    best, gain = -1, 0.0
    for j in range(g.size):
        excess = abs(g[j]) - penalty
        if signs[j] == 0 and excess > slack[j] and excess**2 > gain * gram[j, j] and gram[j, j] > 0:
            best, gain = j, excess**2 / gram[j, j]
    return best


@kernel
def _substitute(factor: Array, count: int, v: Array, out: Array) -> None:
    """v becomes L⁻¹v, and out (LLᵀ)⁻¹v."""
    for i in range(count):
        out[i] = v[i] = (v[i] - line_dot(factor, i, v[:i])) / factor[i, i]
    for i in range(count - 1, -1, -1):
        out[i] /= factor[i, i]
        add_line(factor, i, -out[i], out[:i])


@kernel
def _remove(factor: Array, active: Indices, count: int, leaving: int) -> None:
    """Delete a row of the factor, and make it triangular again by rotations."""
    cosines, sines = np.empty(count), np.empty(count)
    for i in range(leaving, count - 1):
        active[i] = active[i + 1]
        for k in range(leaving):
            factor[i, k] = factor[i + 1, k]
        carried = factor[i + 1, leaving]
        for k in range(leaving, i):
            factor[i, k] = cosines[k] * carried + sines[k] * factor[i + 1, k + 1]
            carried = cosines[k] * factor[i + 1, k + 1] - sines[k] * carried
        factor[i, i] = math.hypot(carried, factor[i + 1, i + 1])
        cosines[i], sines[i] = carried / factor[i, i], factor[i + 1, i + 1] / factor[i, i]
