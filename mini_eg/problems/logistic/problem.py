"""Regularised logistic regression."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from mini_eg import checks
from mini_eg.checks import Array
from mini_eg.errors import InputError
from mini_eg.kernels.lines import Lines
from mini_eg.kernels.vectors import norm
from mini_eg.operators import Operator
from mini_eg.problem import Equation
from mini_eg.problems.features import measured_copy
from mini_eg.problems.logistic.newton import LogisticLoss
from mini_eg.problems.logistic.operator import LogisticOperator
from mini_eg.problems.logistic.separation import SATURATED_MARGIN, is_weakly_separable
from mini_eg.problems.matrices import rows_of, spectral_norm, squared_column_norms


class LogisticRegression(Equation):
    """The root of the gradient of (1/N) Σ log(1 + exp(−y_k ⟨X_k, x⟩)) + (reg/2)‖x‖².

    X is dense or sparse, with a sample in each row. y holds two labels, of which the larger counts as +1.
    With an `intercept`, X gains a last column of ones, and x a last entry that has no penalty.
    Each sample's loss, with the whole penalty, is a term that the stochastic methods can draw.
    """

    def __init__(self, X: Any, y: Any, reg: float = 0.1, intercept: bool = False) -> None:
        super().__init__(None)
        self.X, squares = measured_copy("X", X)
        self.samples: int = self.X.shape[0]
        self.terms = self.samples
        self.y = signs(y, self.samples)
        self.reg = checks.non_negative("reg", reg)
        self.intercept = checks.flag("intercept", intercept)
        if self.intercept:
            if np.ptp(self.y) == 0:
                raise InputError("y holds only one class, so the intercept would be infinite.")
            parts = [self.X, np.ones((self.samples, 1))]
            self.X = (
                scipy.sparse.hstack(parts, format="csr") if scipy.sparse.issparse(X) else np.hstack(parts)
            )
        self.dimension = self.X.shape[1]
        self.rows = rows_of(self.X)
        self.mass = float(squares.sum()) + self.intercept * self.samples

    def coefficients(self, x: Any) -> tuple[Array, float]:
        """The features' coefficients, and the intercept, which is 0 if there is none."""
        x = checks.vector("x", x, self.dimension)
        return (x[:-1], float(x[-1])) if self.intercept else (x, 0.0)

    @cached_property
    def squared_norms(self) -> Array:
        return squared_column_norms(self.X)

    @property
    def loss(self) -> LogisticLoss:
        return LogisticLoss(self.X, self.y, self.reg, self.intercept, self.mass)

    @cached_property
    def columns(self) -> Lines:
        return rows_of(self.X.T)

    def operator(self) -> Operator:
        return LogisticOperator(self)

    def compute_lipschitz(self) -> float:
        return spectral_norm(self.X) ** 2 / (4 * self.samples) + self.reg or 1.0

    def compute_coordinate_lipschitz(self) -> Array:
        constants = self.squared_norms / (4 * self.samples) + self.loss.penalties()
        return np.where(constants > 0, constants, 1.0)

    def compute_sample_lipschitz(self) -> float:
        """Term k has the Hessian reg·I + c·X_k X_kᵀ, with c ≤ 1/4."""
        stretched = scipy.sparse.diags_array(np.sqrt(squared_column_norms(self.X.T))) @ self.X
        return spectral_norm(stretched) / (4 * math.sqrt(self.samples)) + self.reg or 1.0

    def gap(self, x: Array) -> float | None:
        """The Fenchel gap at the dual point that x gives. It is finite only if every entry has a penalty."""
        return None if self.reg == 0 or self.intercept else self.residual(x) ** 2 / (2 * self.reg)

    def newton_cost(self, x: Array) -> float:
        return self.loss.newton_cost()

    def newton_point(self, x: Array, value: Array) -> Array | None:
        return self.loss.newton_point(x)

    def variable_scale(self) -> Array:
        return self.compute_coordinate_lipschitz() ** -0.5

    def relative_error(self, x: Array) -> float | None:
        if self.reg == 0 or self.intercept:
            return math.inf if self.why_unsolvable(x) else None
        # Strong convexity gives ‖x − x*‖ ≤ ‖F(x)‖/reg. Where that is too loose, the general test decides.
        error, size = self.residual(x) / self.reg, norm(x)
        return error / size if error < self.relative_tol * size else None

    def why_unsolvable(self, x: Array) -> str | None:
        if self.reg > 0:
            return None
        margins = self.y * (self.X @ x)
        if margins.min() > 1e-9 * margins.max() > 0:
            how = "separable"
        elif margins.max() > SATURATED_MARGIN and self._is_weakly_separable:
            how = "separable, except perhaps for samples on the dividing plane"
        else:
            return None
        return f"The classes are {how}, so with reg=0 the coefficients grow without bound. Use reg > 0."

    @cached_property
    def _is_weakly_separable(self) -> bool:
        return is_weakly_separable(self.X, self.y)


def signs(labels: Any, samples: int) -> Array:
    """+1 for the larger of two labels, and −1 for the other."""
    labels = np.asarray(labels)
    if labels.dtype.kind in "OU" and all(isinstance(label, str) for label in labels.flat):
        labels = np.unique(labels, return_inverse=True)[1]
    values = checks.vector("y", labels, samples)
    classes = np.unique(values)
    if classes.size == 2:
        return np.where(values == classes[1], 1.0, -1.0)
    if classes.size == 1 and abs(classes[0]) == 1:
        return values
    raise InputError(f"y must hold two classes, but holds {classes.size}.")
