"""Other instances of the logistic regressions, so that no setting is tuned on one that is reported."""

import numpy as np

from mini_eg.checks import Array
from mini_eg.problems import LogisticRegression


def logistic(X: Array, y: Array, share: float = 0.8, seed: int = 0) -> LogisticRegression:
    """On a random `share` of the samples."""
    chosen = np.random.default_rng(seed).choice(len(y), round(share * len(y)), replace=False)
    return LogisticRegression(X[chosen], y[chosen])
