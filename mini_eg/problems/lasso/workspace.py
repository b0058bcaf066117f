"""What the LASSO's screened operator remembers between evaluations.

Every array argument adds to the cost of calling a kernel, so they travel as the fields of one compiled
structure. A is N × n, and the working set holds at most m columns. Work is counted in multiplications.
"""

import math
from typing import Any

import numpy as np
from numba import types
from numba.experimental import structref

from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import Indices, Lines


class Workspace(structref.StructRefProxy):
    """Only kernels can read these fields."""

    # The problem.
    columns: Lines
    norms: Array  # (n,) ‖a_j‖
    target: Array  # (N,) b
    penalty: float
    centred: bool  # whether each column stands for itself less its mean
    entries: float  # the cost of a pass over A

    # The point in hand.
    signal: Array  # (n,) x
    gradient: Array  # (n,) g, for the listed columns only
    listed: Indices  # (n,) starts with the columns that could not be skipped
    support: Indices  # (n,) starts with the nonzero entries of the anchor

    # The anchor is the last x at which Ax was formed, and the reference the last at which all of g was.
    anchor: Array  # (n,)
    error: Array  # (N,) Ax − b at the anchor
    reference_gradient: Array  # (n,)
    reference_error: Array  # (N,)
    radius: float  # the distance between the two errors
    waste: float  # the work that a new reference would have saved

    # The working set.
    member_count: int
    members: Indices  # (m,) the column at each place
    place: Indices  # (n,) the place of each member
    outside: Array  # (n,) 0 for a member and 1 otherwise
    gram: Array  # (m, m + padding)
    member_signal: Array  # (m,)
    member_gradient: Array  # (m,)
    member_correlation: Array  # (m,) ⟨a_j, b⟩
    credit: float  # the work that a larger working set would have saved

    scratch: Indices  # (n,)
    column: Array  # (N,) room for one column of A


@structref.register
class _WorkspaceType(types.StructRef):
    def preprocess_fields(self, fields: Any) -> Any:
        return tuple((name, types.unliteral(kind)) for name, kind in fields)


structref.define_proxy(Workspace, _WorkspaceType, list(Workspace.__annotations__))


@kernel
def new_workspace(
    columns: Lines, norms: Array, target: Array, penalty: float, centred: bool, entries: int
) -> Workspace:
    n, N = norms.size, target.size
    # The Gram matrix is never larger than the data.
    m = min(n, int(math.sqrt(entries)))
    return Workspace(
        columns=columns,
        norms=norms,
        target=target,
        penalty=penalty,
        centred=centred,
        entries=float(entries),
        signal=np.zeros(n),
        gradient=np.zeros(n),
        listed=np.empty(n, np.int64),
        support=np.empty(n, np.int64),
        anchor=np.zeros(n),
        error=np.zeros(N),
        reference_gradient=np.zeros(n),
        # There is no reference yet: nothing is within a finite distance of it.
        reference_error=np.zeros(N) + np.inf,
        radius=np.inf,
        waste=0.0,
        member_count=0,
        members=np.empty(m, np.int64),
        place=np.empty(n, np.int64),
        outside=np.zeros(n) + 1.0,
        # The padding keeps the rows out of one cache set.
        gram=np.empty((m, m + 8)),
        member_signal=np.zeros(m),
        member_gradient=np.zeros(m),
        member_correlation=np.zeros(m),
        credit=0.0,
        scratch=np.empty(n, np.int64),
        column=np.zeros(N),
    )
