"""The regressions of `mini-eg solve`: scaling the features, and judging the fit in the file's own units."""

import math
from typing import Any

import numpy as np
import scipy.sparse

from mini_eg import problems
from mini_eg.checks import Array
from mini_eg.datasets import Samples
from mini_eg.problems.features import column_moments

LISTED_COEFFICIENTS = 5
UNEVEN_SCALES = 10


class Fit:
    """Logistic regression if the samples have classes, else the LASSO. `weight` is its reg or penalty."""

    def __init__(self, samples: Samples, weight: float | None, intercept: bool, standardize: bool) -> None:
        self.samples, self.intercept, self.standardize = samples, intercept, standardize
        X, y = samples
        with np.errstate(all="ignore"):
            self.means, self.deviations = column_moments(X)
        self.shift, self.scale = np.zeros(X.shape[1]), np.ones(X.shape[1])
        if standardize:
            self.scale = np.where((self.deviations > 0) & (self.deviations < np.inf), self.deviations, 1.0)
            # Centring changes a model that has no intercept. In one that has, it only helps the arithmetic.
            if scipy.sparse.issparse(X):
                X = X @ scipy.sparse.diags_array(1 / self.scale)
            else:
                self.shift = self.means * intercept
                X = (X - self.shift) / self.scale
        self.problem: problems.LogisticRegression | problems.Lasso
        if samples.classes:
            self.problem = problems.LogisticRegression(X, y, 0.1 if weight is None else weight, intercept)
        elif weight is None:
            self.problem = problems.relative_lasso(X, y, intercept=intercept)
        else:
            self.problem = problems.Lasso(X, y, weight, intercept=intercept)

    def coefficients(self, x: Array) -> tuple[Array, float]:
        weights, offset = self.problem.coefficients(x)
        weights = weights / self.scale
        return weights, float(offset - self.shift @ weights)

    def solution(self, x: Array) -> Array:
        """A coefficient for each feature, and then the intercept if there is one."""
        weights, offset = self.coefficients(x)
        return np.append(weights, offset) if self.intercept else weights

    def summary(self, x: Array) -> dict[str, Any]:
        samples, problem = self.samples, self.problem
        weights, offset = self.coefficients(x)
        used = np.flatnonzero(weights)
        largest = used[np.argsort(-np.abs(weights[used]), kind="stable")[:LISTED_COEFFICIENTS]]
        return {
            "samples": samples.y.size,
            "label_column": samples.label,
            **dict(zip(("negative_class", "positive_class"), samples.classes or (), strict=False)),
            "dropped_columns": list(samples.dropped_columns),
            "dropped_rows": samples.dropped_rows,
            **({"penalty": problem.penalty} if isinstance(problem, problems.Lasso) else {"reg": problem.reg}),
            "intercept": offset if self.intercept else None,
            "standardized": self.standardize,
            "largest_coefficients": [[samples.feature_name(j), weights.item(j)] for j in largest.tolist()],
            **self._quality(samples.X @ weights + offset),
        }

    def _quality(self, predictions: Array) -> dict[str, float]:
        y = self.samples.y
        if self.samples.classes:
            return {
                "accuracy": float(np.mean((predictions > 0) == (y > 0))),
                "majority_share": float(max(np.mean(y > 0), np.mean(y < 0))),
                "log_loss": float(np.logaddexp(0, -y * predictions).mean()),
            }
        squared_error = float(np.mean((y - predictions) ** 2))
        r_squared = 1 - squared_error / float(y.var()) if np.ptp(y) and y.var() else math.nan
        return {"r_squared": r_squared, "rms_error": math.sqrt(squared_error)}

    def advice(self) -> list[str]:
        """Warnings on the intercept and the scales, where the data call for them."""
        advice, y, varies = [], self.samples.y, self.deviations > 0
        # A mean within this many standard deviations of zero may be chance.
        chance = 3 / math.sqrt(y.size)
        is_off_centre = abs(y.mean()) > min(0.1 + chance, 1) * y.std() or np.any(
            varies & (np.abs(self.means) > min(0.5 + chance, 1.5) * self.deviations)
        )
        if is_off_centre and not self.intercept and not self.means[~varies].any():
            advice.append("The data are not centred, and --no-intercept forces the fit through zero.")
        spread = self.deviations[varies].max() / self.deviations[varies].min() if varies.any() else 1.0
        if spread > UNEVEN_SCALES and not self.standardize:
            advice.append(
                f"The features' scales differ {spread:,.0f}-fold, so the penalty falls on them unevenly. "
                "Try --standardize."
            )
        return advice
