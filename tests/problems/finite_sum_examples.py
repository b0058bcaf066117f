"""A small instance of each built-in finite sum."""

import numpy as np
import scipy.sparse

from mini_eg import problems

GAME = problems.quadratic_game(terms=6, n=2)


def samples_and_labels(sparse):
    X = np.random.default_rng(0).standard_normal((9, 4)).clip(-0.5, None) + 0.5
    return scipy.sparse.csr_array(X) if sparse else X, np.arange(9) % 2


BUILT_IN = {
    "quadratic": lambda: GAME,
    "logistic": lambda: problems.LogisticRegression(*samples_and_labels(False)),
    "intercept": lambda: problems.LogisticRegression(*samples_and_labels(True), intercept=True),
    "robust": lambda: problems.RobustLogistic(*samples_and_labels(False)),
    "sparse robust": lambda: problems.RobustLogistic(*samples_and_labels(True)),
}
