"""The LASSO's kernels: compute only those entries of g = Aᵀ(Ax − b) that can change the result.

The whole of g is known at a reference point, and |g_j − g_ref_j| ≤ ‖a_j‖·‖Ax − Ax_ref‖. If that shows that
min(z, penalty ± g) is z, column j is skipped. An evaluation takes the cheapest of three routes:

1. Gram: every column involved is in a working set whose inner products are cached. A is not read, and
   ‖Ax − Ax_ref‖ is bounded by way of the anchor, the last point at which Ax was formed.
2. Direct: form Ax from the nonzero x_j, and take a dot product for each column that is not skipped.
3. Refresh: compute all of g, which becomes the reference.

A Mini-EG probe x + δe_i is far from x, and would force a refresh every time. It is evaluated as
g(x) + δ·Aᵀa_i instead, with Aᵀa_i cached. That holds for any i and δ, so a wrong guess costs only time.

An investment (a refresh, or new Gram entries) is made once the work that it would have saved equals its cost.
Nothing is updated incrementally, so no error builds up.
"""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mini_eg.checks import Array
from mini_eg.kernels.compiled import kernel
from mini_eg.kernels.lines import Indices, Lines, add_line, add_lines, dot_lines, line_dot
from mini_eg.kernels.vectors import distance, norm
from mini_eg.problems.lasso.workspace import Workspace, new_workspace

NATURAL_MAP, REDUCED, EXACT = range(3)

# A bare constant as an argument would make numba compile the callee once more, for that value.
int64: Any = np.int64

# (i, δ, Aᵀa_i)
Probe = tuple[int, float, Array]


class ScreenedGradient:
    """For an N × n matrix with this many stored `entries`. `norms` is (n,), b is (N,), and each z (2n,).

    If `centred`, each column stands for itself less its mean. `norms` and b must be centred already.
    """

    def __init__(
        self, columns: Lines, norms: Array, entries: int, b: Array, penalty: float, centred: bool = False
    ) -> None:
        self.workspace = new_workspace(columns, norms, b, float(penalty), centred, entries)
        self.norms = norms
        self.probe = self.no_probe = 0, 0.0, norms
        self.probe_counts: Counter[int] = Counter()
        self.gram_columns: dict[int, Array] = {}
        self.max_gram_columns = entries // norms.size
        # Adding δ·Aᵀa_i back must not cancel more than a few digits of g.
        self.longest_probe = 100 * norm(b)

    def expect_probe(self, i: int, change: float) -> None:
        """The next point is the last one with z_i changed by this much."""
        half, j = divmod(i, self.norms.size)
        if not 0 < abs(change) * self.norms.item(j) <= self.longest_probe:
            return
        self.probe_counts[j] += 1
        if j not in self.gram_columns:
            if self.probe_counts[j] < 3 or len(self.gram_columns) >= self.max_gram_columns:
                return
            self.gram_columns[j] = _gram_column(self.workspace, j)
        self.probe = j, -change if half else change, self.gram_columns[j]

    def evaluate(self, z: Array, output: int) -> Array:
        """NATURAL_MAP is min(z, H) and EXACT is H = penalty ± g. REDUCED has zeros where z = 0 and H ≥ 0."""
        (pivot, delta, gram_column), self.probe = self.probe, self.no_probe
        return _evaluate(self.workspace, z, output, pivot, delta, gram_column)

    def component(self, z: Array, i: int) -> float:
        return _component(self.workspace, z, i)


@kernel
def _gram_column(work: Workspace, j: int) -> Array:
    out = np.empty(work.norms.size)
    _inner_products(work, j, np.arange(out.size), out)
    return out


@kernel
def _inner_products(work: Workspace, j: int, others: Indices, out: Array) -> None:
    """out[k] = ⟨a_k, a_j⟩ for each k of the others."""
    work.column.fill(0.0)
    add_line(work.columns, j, 1.0, work.column)
    if work.centred:
        _centre(work.column)
    dot_lines(work.columns, others, work.column, out)


@kernel
def _evaluate(work: Workspace, z: Array, output: int, pivot: int, delta: float, gram_column: Array) -> Array:
    n, penalty, gradient = work.norms.size, work.penalty, work.gradient
    listed = _update(work, z, output, int64(0), n, (pivot, delta, gram_column))
    out = np.zeros(2 * n) if output != NATURAL_MAP else z.copy()
    for j in listed:
        for i, value in ((j, penalty + gradient[j]), (j + n, penalty - gradient[j])):
            if output == EXACT or not (value >= z[i] and (output == NATURAL_MAP or z[i] == 0.0)):
                out[i] = value
    return out


@kernel
def _component(work: Workspace, z: Array, i: int) -> float:
    j = i % work.norms.size
    no_probe = j, 0.0, work.norms
    if _update(work, z, int64(NATURAL_MAP), j, j + 1, no_probe).size == 0:
        return z[i]
    value = work.penalty + (work.gradient[j] if i == j else -work.gradient[j])
    return z[i] if value >= z[i] else value


@kernel
def _update(work: Workspace, z: Array, output: int, first: int, last: int, probe: Probe) -> Indices:
    """List the columns in [first, last) that cannot be skipped, and compute their entries of g."""
    n, members = work.norms.size, work.member_count
    column_cost = work.entries / n
    drift, outside = _split(work, z, probe)
    refresh = output == EXACT or work.waste > work.entries
    if members and outside == 0.0 and not refresh:
        listed = _unsettled(work, z, output, first, last, probe, work.radius + drift)
        if _through_gram(work, listed):
            _add_probe(probe, listed, work.gradient)
            work.waste += members * _needless(work, z, output, listed)
            return listed

    support = _form_error(work)
    work.radius = distance(work.error, work.reference_error)
    listed = _unsettled(work, z, output, first, last, probe, work.radius)
    if refresh or 2 * listed.size > n:
        everything = np.arange(n)
        dot_lines(work.columns, everything, work.error, work.gradient)
        _copy(work.gradient, work.reference_gradient)
        _copy(work.error, work.reference_error)
        work.radius = work.waste = 0.0
        if output == EXACT:
            return everything
        listed = _unsettled(work, z, output, first, last, probe, work.radius)
        _add_probe(probe, listed, work.gradient)
    else:
        dot_lines(work.columns, listed, work.error, work.gradient)
        _add_probe(probe, listed, work.gradient)
        needless = _needless(work, z, output, listed)
        work.waste += column_cost * (needless + (support.size if members else 0))

    direct_cost = column_cost * (support.size + listed.size)
    if max(support.size, listed.size) * listed.size < direct_cost:
        work.credit += direct_cost
        _grow_working_set(work, support, listed)
    return listed


@kernel
def _copy(source: Array, target: Array) -> None:
    for i in range(source.size):
        target[i] = source[i]


@kernel
def _centre(vector: Array) -> None:
    """A column's product with a centred vector is that of the centred column."""
    total = 0.0
    for value in vector:
        total += value
    for i in range(vector.size):
        vector[i] -= total / vector.size


@kernel
def _add_probe(probe: Probe, listed: Indices, gradient: Array) -> None:
    _, delta, gram_column = probe
    for j in listed:
        gradient[j] += delta * gram_column[j]


@kernel
def _split(work: Workspace, z: Array, probe: Probe) -> tuple[float, float]:
    """Store x = u − v − δe_i. Return a bound on ‖Ax − Ax_anchor‖, and x's size outside the working set."""
    x, norms, anchor, is_outside = work.signal, work.norms, work.anchor, work.outside
    u, v = z[: x.size], z[x.size :]
    pivot, delta, _ = probe
    drift = outside = 0.0
    for j in range(x.size):
        value = u[j] - v[j] - (delta if j == pivot else 0.0)
        x[j] = value
        drift += norms[j] * abs(value - anchor[j])
        outside += is_outside[j] * abs(value)
    return drift, outside


@kernel
def _is_settled(u: float, v: float, g: float, allowance: float, output: int) -> bool:
    """Whether the column's two outputs stay the same when g moves by up to penalty − allowance."""
    return (allowance + g >= u) & (allowance - g >= v) & ((output == NATURAL_MAP) | ((u == 0.0) & (v == 0.0)))


@kernel
def _unsettled(
    work: Workspace, z: Array, output: int, first: int, last: int, probe: Probe, radius: float
) -> Indices:
    n, penalty = work.norms.size, work.penalty
    u, v = z[first:last], z[n + first : n + last]
    reference, norms = work.reference_gradient[first:last], work.norms[first:last]
    delta, gram_column = probe[1], probe[2][first:last]
    flags = work.scratch.view(np.uint8)
    for j in range(u.size):
        g = reference[j] + delta * gram_column[j]
        flags[j] = not _is_settled(u[j], v[j], g, penalty - radius * norms[j], output)
    return _flagged(flags, u.size, first, work.listed)


@kernel
def _flagged(flags: NDArray[np.uint8], size: int, offset: int, out: Indices) -> Indices:
    """The places of the set flags. They are few, so they are sought eight at a time."""
    words, found = flags.view(np.uint64), 0
    for word in range((size + 7) // 8):
        if words[word]:
            for j in range(8 * word, min(8 * word + 8, size)):
                out[found] = offset + j
                found += flags[j]
    return out[:found]


@kernel
def _needless(work: Workspace, z: Array, output: int, listed: Indices) -> int:
    """How many listed columns an exact bound would have skipped."""
    gradient, penalty, total = work.gradient, work.penalty, 0
    for j in listed:
        total += _is_settled(z[j], z[gradient.size + j], gradient[j], penalty, output)
    return total


@kernel
def _form_error(work: Workspace) -> Indices:
    """Store Ax − b, make x the anchor, and return its support."""
    x, error, target, flags = work.signal, work.error, work.target, work.scratch.view(np.uint8)
    for j in range(x.size):
        flags[j] = x[j] != 0.0
    support = _flagged(flags, x.size, int64(0), work.support)
    for k in range(error.size):
        error[k] = -target[k]
    add_lines(work.columns, support, x, error)
    if work.centred:
        _centre(error)
    _copy(x, work.anchor)
    return support


@kernel
def _through_gram(work: Workspace, listed: Indices) -> bool:
    """Compute the listed entries of g from the Gram matrix, if all are in the working set."""
    outside, place, places = work.outside, work.place, work.scratch[: listed.size]
    for at, j in enumerate(listed):
        if outside[j]:
            return False
        places[at] = place[j]
    if listed.size:
        x, signal, members = work.member_signal[: work.member_count], work.signal, work.members
        for at in range(x.size):
            x[at] = signal[members[at]]
        dot_lines(work.gram, places, x, work.member_gradient)
    gradient, products, correlations = work.gradient, work.member_gradient, work.member_correlation
    for at, j in enumerate(listed):
        gradient[j] = products[places[at]] - correlations[places[at]]
    return True


@kernel
def _grow_working_set(work: Workspace, support: Indices, listed: Indices) -> None:
    outside, signal, members, gram = work.outside, work.signal, work.members, work.gram
    count, newcomers = work.member_count, 0
    for j in support:
        newcomers += int(outside[j])
    for j in listed:
        newcomers += int(outside[j]) * (signal[j] == 0.0)
    if count + newcomers > members.size:
        outside.fill(1.0)
        work.member_count, work.credit = 0, 0.0
        return
    cost = work.entries / signal.size * newcomers * (count + newcomers / 2)
    if cost > work.credit:
        return
    work.credit -= cost
    products = np.empty(signal.size)
    for group in (support, listed):
        for j in group:
            if outside[j]:
                outside[j], work.place[j], members[count] = 0.0, count, j
                work.member_correlation[count] = line_dot(work.columns, j, work.target)
                _inner_products(work, j, members[: count + 1], products)
                for place in range(count + 1):
                    gram[count, place] = gram[place, count] = products[members[place]]
                count += 1
    work.member_count = count
