"""Better units for the first-order phases.

x = Dy turns F into D F(Dy), which is monotone if F is, and whose Jacobian is DJD.
"""

from typing import Any

import numpy as np

from mini_eg.checks import Array
from mini_eg.methods.auto import tuning
from mini_eg.methods.auto.search import Search
from mini_eg.termination import length


def offset_of(jacobian: Any, x: Array, value: Array) -> Array:
    """The constant of the linearisation at x, with zeros where it is only rounding."""
    linear = jacobian @ x
    return np.where(np.abs(value - linear) > 1e-6 * np.abs(linear), value - linear, 0.0)


def first_order_scale(search: Search, jacobian: Any) -> Array | None:
    """From the problem's own offer, its Jacobian or probes. None if the present units are nearly as good."""
    scale, least_gain = search.oracle.problem.variable_scale(), tuning.LEAST_CHANGE
    if scale is None:
        least_gain, at = tuning.LEAST_ESTIMATED_CHANGE, search.current
        largest = tuning.LARGEST_DENSE_COPY if isinstance(jacobian, np.ndarray) else tuning.LARGEST_COPY
        if jacobian is not None and jacobian.size <= largest:
            scale = _matrix_scale(jacobian, offset_of(jacobian, at.x, at.raw))
        else:
            scale = _probed_scale(search)
    scale = np.exp(_block_means(search, np.log(scale)))
    present = np.ones(scale.size) if search.scale is None else search.scale
    # A saddle point's rows say nothing of one section against another. That is left to `balanced_scale`.
    for part in search.oracle.problem.domain.sections(scale.size):
        scale[part] /= np.exp(np.log(scale[part] / present[part]).mean())
    change = scale / present
    if not (change.min() > 0 and least_gain * change.min() <= change.max() < 1e100):
        return None
    from mini_eg.linalg.equilibration import powers_of_two

    return powers_of_two(scale / np.exp(np.log(scale).mean()))


def balanced_scale(search: Search, since: Array) -> Array | None:
    """Units nearer to those in which all sections of x have moved equally far: PDLP's primal weight."""
    x = search.current.x
    if len(sections := search.oracle.problem.domain.sections(x.size)) == 1:
        return None
    scale = np.ones(x.size) if search.scale is None else search.scale.copy()
    moves = np.array([length((x - since)[part] / scale[part]) for part in sections])
    if not moves.all():
        return None
    changes = np.exp2(np.round(np.log2(np.maximum(moves / moves.max(), tuning.LEAST_MOVE)) * tuning.BALANCE))
    if changes.min() == 1:
        return None
    for part, change in zip(sections, changes, strict=True):
        scale[part] *= change
    return scale / scale.max()


def _block_means(search: Search, values: Array) -> Array:
    edges = search.oracle.problem.domain.block_edges(values.size)
    sizes = np.diff(edges)
    return np.repeat(np.add.reduceat(values, edges[:-1]) / sizes, sizes)


def _matrix_scale(jacobian: Any, offset: Array) -> Array:
    from mini_eg.linalg.equilibration import Paired, equilibrate, sides, triplets

    paired = Paired.of_entries(offset.size, *triplets(jacobian))[1]
    return equilibrate(paired, sides(*paired)[0], offset)


def _probed_scale(search: Search) -> Array:
    """Sweeps that bring the rows to one size, which differences along random directions estimate."""
    oracle, x = search.oracle, search.current.x
    rng, value = np.random.default_rng(0), oracle(x)
    d = np.ones(x.size)
    for probes in tuning.PROBES_PER_SWEEP:
        reach = tuning.PROBE * (length(x / d) or search.step * length(value)) / np.sqrt(x.size)
        squares = np.zeros(x.size)
        for _ in range(probes):
            moved = oracle.project(x + reach * d * rng.choice((-1.0, 1.0), x.size))
            squares += (d * (oracle(moved) - value) / reach) ** 2
        if not (np.isfinite(squares).all() and squares.any()):
            break
        squares = _block_means(search, squares)
        squares[squares == 0] = np.median(squares[squares > 0])
        d /= (squares / squares.max()) ** 0.25
    return d
