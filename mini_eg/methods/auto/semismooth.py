"""Newton's method on z − P(z − G(z)) = 0. On a box it is the primal-dual active-set method."""

import math
from collections.abc import Iterator

import numpy as np

from mini_eg.checks import Array
from mini_eg.linalg.factors import PINNED
from mini_eg.methods.auto import tuning
from mini_eg.methods.auto.lifted import Iterate, ScaledSystem
from mini_eg.termination import length


def newton_points(system: ScaledSystem, at: Iterate, patience: int) -> Iterator[tuple[Iterate, float]]:
    """Iterates with the length of their gap, until `patience` steps in a row fail to halve it."""
    gap = system.gap(at)
    size, idle, damping = length(gap), 0, 0.0
    goal = size / 2
    for _ in range(tuning.NEWTON_STEPS):
        if idle >= patience or not 0 < size < math.inf or not system.linearise(at):
            return
        d = _direction(system, at, gap, damping)
        if not math.isfinite(d @ d):
            return
        t, idle = 1.0, idle + 1
        for _ in range(tuning.BACKTRACKS):
            trial = system.evaluate(_moved(system, at, t * d))
            if (trial_size := length(trial_gap := system.gap(trial))) < size:
                at, gap, size = trial, trial_gap, trial_size
                break
            t /= 2
        # A proximal term shortens the step in just the directions in which the system is nearly singular.
        if t < tuning.SHORT_STEP:
            damping = max(tuning.DAMPING_FACTOR * damping, tuning.FIRST_DAMPING)
        elif t == 1:
            damping /= tuning.DAMPING_FACTOR
        if size <= goal:
            goal, idle = size / 2, 0
        yield at, size


def _direction(system: ScaledSystem, at: Iterate, gap: Array, damping: float) -> Array:
    held = (gap != at.G) | (system.lower == system.upper)
    blocks, wanted = None, -at.G
    if (cones := system.cones) is not None:
        held[cones.offset :] = False
    diagonal, to_bounds = np.where(held, PINNED, damping), np.where(held, -gap, 0.0)
    if cones is not None:
        part = slice(cones.offset, None)
        stiffness, blocks, image = cones.newton_terms(at.z[part] - at.G[part], gap[part], tuning.STIFF)
        diagonal[part] += stiffness
        wanted[part] = -image
    system.factor(diagonal, blocks, tuning.LEAST_PIVOT)
    wanted -= system.K.entries @ to_bounds
    wanted[held] = 0.0
    direction = system.K.solve(wanted, tuning.NEWTON_ACCURACY)
    system.K.relax()
    return np.where(held, to_bounds, direction)


def _moved(system: ScaledSystem, at: Iterate, d: Array) -> Array:
    """z + d, exactly on each bound that d leads to."""
    z = np.where(d == system.lower - at.z, system.lower, at.z + d)
    return np.where(d == system.upper - at.z, system.upper, z)
