"""Whether a plane separates two classes, so that the logistic loss has no minimiser."""

import numpy as np
import scipy.sparse

from mini_eg.checks import Array
from mini_eg.problems.matrices import Matrix, squared_column_norms

# A fit that is running away has some margin beyond this long before its gradient looks like zero.
SATURATED_MARGIN = 10.0
MAX_ENTRIES = 200_000


def is_weakly_separable(X: Matrix, y: Array) -> bool:
    """Whether some plane has samples on their own side, and all others on it. Large data are not tested."""
    from scipy.optimize import LinearConstraint, milp

    if X.size > MAX_ENTRIES:
        return False
    norms = np.sqrt(squared_column_norms(X))
    diagonal = scipy.sparse.diags_array
    signed = diagonal(y) @ scipy.sparse.csr_array(X) @ diagonal(1 / np.where(norms > 0, norms, 1.0))
    # The largest sum of margins that all lie in [0, 1] is either 0 or at least 1.
    found = milp(-signed.sum(axis=0), bounds=(-np.inf, np.inf), constraints=LinearConstraint(signed, 0, 1))
    return bool(found.success and found.fun < -0.5 and (signed @ found.x).min() > -1e-12)
