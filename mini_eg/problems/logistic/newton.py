"""Damped Newton steps on the logistic loss, in whichever of three ways is cheapest.

The Hessian is reg·I + XᵀDX, with D diagonal and X of shape N × n. With few samples the solution is Xᵀα, and
all steps share one N × N Gram matrix. With few features the Hessian is formed. Otherwise conjugate gradients
apply it, in O(N + n) memory.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.problems.matrices import Matrix, row_gram, squared_column_norms

MAX_STEPS = 100
# A step that gains less than this share of the loss is the last: the next would gain about its square.
LAST_GAIN = 1e-13
# A system is formed if it is this small, or if it costs no more than this many evaluations.
SMALL_SYSTEM, DEAREST_SYSTEM = 500, 200
CG_COST, MAX_CG_STEPS = 30, 300
# Bounds on the condition of the N × N system. It needs refinement above the first, and fails near 1e16.
WELL_CONDITIONED, ILL_CONDITIONED = 1e7, 1e13


@dataclass(frozen=True)
class LogisticLoss:
    """With an `intercept`, X ends in a column of ones, whose coefficient has no penalty."""

    X: Matrix
    y: Array
    reg: float
    intercept: bool
    # The sum of the squares of X.
    mass: float

    def penalties(self) -> Array:
        """The weight of each ½x_j²."""
        weights = np.full(self.X.shape[1], self.reg)
        weights[-1] *= not self.intercept
        return weights

    def newton_cost(self) -> float:
        """In evaluations. A point takes about seven steps, but does the work of a few Newton points."""
        size = self._system_size()
        if size is None:
            return CG_COST
        gram, solution = self._system_costs(size)
        if size < self.X.shape[1]:
            return (gram + 7 * solution) / 3
        return 7 * (gram + solution + 5) / 3

    def newton_point(self, x: Array) -> Array | None:
        size = self._system_size()
        try:
            if size is not None and size < x.size:
                return self._among_samples()
            return self._among_features(x, is_direct=size is not None)
        except np.linalg.LinAlgError:
            return None

    def _condition(self) -> float:
        return self.mass / (4 * self.y.size * self.reg) if self.reg else math.inf

    def _system_size(self) -> int | None:
        samples, features = self.X.shape
        size = samples if samples < features and self._condition() < ILL_CONDITIONED else features
        is_affordable = size**2 <= 4 * self.X.size and sum(self._system_costs(size)) <= DEAREST_SYSTEM
        return size if size <= SMALL_SYSTEM or is_affordable else None

    def _system_costs(self, size: int) -> tuple[float, float]:
        """Of forming the system and of solving it, in evaluations, from rough times in nanoseconds."""
        entries, is_sparse = self.X.size, scipy.sparse.issparse(self.X)
        evaluation = 15_000 + 15 * self.y.size + entries * (1.5 if is_sparse else 0.15)
        gram = entries * size * (5 * entries / math.prod(self.X.shape) if is_sparse else 0.05)
        return gram / evaluation, (50_000 + 0.03 * size**3) / evaluation

    def _slopes(self, margins: Array) -> tuple[Array, Array]:
        """The first and second derivatives of the mean loss in each margin."""
        signed = self.y * margins
        wrong, right = np.exp(-np.logaddexp(0, signed)), np.exp(-np.logaddexp(0, -signed))
        return -self.y * wrong / self.y.size, wrong * right / self.y.size

    def _mean_loss(self, margins: Array) -> float:
        return np.logaddexp(0, -self.y * margins).sum() / self.y.size

    def _step_length(
        self, margins: Array, shift: Array, weights: Array, penalty: Array
    ) -> tuple[float, bool]:
        """Search the line, and say whether to stop after this step. `penalty` is reg·(‖x‖², ⟨x, d⟩, ‖d‖²)."""
        square, linear, quadratic = penalty
        start, slope = self._mean_loss(margins), weights @ shift + linear
        negligible = LAST_GAIN * (start + square / 2)
        if not -slope > negligible:
            return float(abs(slope) <= negligible), True

        def change(t: float) -> float:
            return self._mean_loss(margins + t * shift) - start + t * (linear + t * quadratic / 2)

        t, gained = 1.0, change(1.0)
        # Where the loss decays exponentially, a Newton step gains more than it promised, and is too short.
        while gained < 0.55 * slope and t < 64 and (further := change(1.5 * t)) < gained:
            t, gained = 1.5 * t, further
        while not gained <= min(t, 1.0) * slope / 10:
            if (t := t / 2) < 1e-12:
                return 0.0, True
            gained = change(t)
        return t, False

    def _among_samples(self) -> Array:
        """The unknowns are α and the intercept, which adds the equation Σα = 0. They start from zero."""
        X, N, reg = self.X[:, :-1] if self.intercept else self.X, self.y.size, self.reg
        gram, alpha, offset = row_gram(X), np.zeros(N), 0.0
        system = np.zeros((N + 1, N + 1))
        system[N] = np.append(np.full(N, self.intercept), not self.intercept)

        def solve(right: Array, total: float) -> tuple[Array, float]:
            solution = np.linalg.solve(system, np.concatenate([right, [total * self.intercept]]))
            return solution[:N], solution[N]

        for _ in range(MAX_STEPS):
            products = gram @ alpha
            weights, curvatures = self._slopes(products + offset)
            system[:N, :N], system[:N, N] = curvatures[:, None] * gram, curvatures
            system.ravel()[: -1 : N + 2] += reg
            step, lift = solve(-reg * alpha - weights, -alpha.sum())
            shift = gram @ step
            penalty = reg * np.array([alpha @ products, alpha @ shift, step @ shift])
            t, is_last = self._step_length(products + offset, shift + lift, weights, penalty)
            alpha, offset = alpha + t * step, offset + t * lift
            if is_last:
                break
        x = alpha @ X
        # The Gram matrix loses digits of X. Steps on the true gradient (Woodbury's formula) win them back.
        for _ in range(3 if self._condition() > WELL_CONDITIONED else 0):
            weights, _ = self._slopes(X @ x + offset)
            gradient = reg * x + weights @ X
            step, lift = solve(curvatures * (X @ gradient), weights.sum())
            x, offset = x + (step @ X - gradient) / reg, offset + lift / reg
        return np.append(x, offset) if self.intercept else x

    def _among_features(self, x: Array, is_direct: bool) -> Array:
        X, penalties = self.X, self.penalties()
        margins = X @ x
        # Far out the loss is almost linear, and Newton's steps are useless.
        if not self._mean_loss(margins) + penalties @ x**2 / 2 <= math.log(2):
            x, margins = np.zeros(x.size), np.zeros(margins.size)
        enough = None
        for _ in range(MAX_STEPS):
            weights, curvatures = self._slopes(margins)
            gradient = penalties * x + weights @ X
            # Conjugate gradients are slow enough for the caller to want a say between digits.
            enough = enough or (0.0 if is_direct else 0.01 * np.linalg.norm(gradient))
            if np.linalg.norm(gradient) <= enough:
                break
            step = -_solve(_scaled_rows(X, np.sqrt(curvatures)), penalties, gradient, is_direct)
            shift = X @ step
            penalty = np.array([x**2, x * step, step**2]) @ penalties
            t, is_last = self._step_length(margins, shift, weights, penalty)
            x, margins = x + t * step, margins + t * shift
            if is_last or (not self.reg and (self.y * margins > 0).all()):
                break
        return x


def _scaled_rows(X: Matrix, factors: Array) -> Matrix:
    return scipy.sparse.diags_array(factors) @ X if scipy.sparse.issparse(X) else factors[:, None] * X


def _solve(root: Matrix, penalties: Array, gradient: Array, is_direct: bool) -> Array:
    """(diag(penalties) + rootᵀ·root)⁻¹ gradient, with the matrix scaled to a unit diagonal."""
    diagonal = squared_column_norms(root) + penalties
    scale = np.where(diagonal > 0, diagonal, 1.0) ** -0.5
    if is_direct:
        hessian = scale[:, None] * row_gram(root.T) * scale
        # With reg = 0, dependent columns make it singular.
        np.fill_diagonal(hessian, 1 + 1e-14)
        return scale * np.linalg.solve(hessian, scale * gradient)
    from scipy.sparse.linalg import LinearOperator, cg

    def product(v: Array) -> Array:
        return scale * (penalties * scale * v + root.T @ (root @ (scale * v)))

    hessian = LinearOperator((scale.size, scale.size), product, dtype=np.float64)
    return scale * cg(hessian, scale * gradient, rtol=0.01, maxiter=MAX_CG_STEPS)[0]
