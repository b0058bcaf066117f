"""A problem's standard start."""

from typing import Any

import numpy as np

from mini_eg.problem import Problem


def started(problem: Problem, start: Any) -> Problem:
    """A number stands for every coordinate."""
    problem.start = np.full(problem.dimension or np.size(start), start, dtype=float)
    problem.fix_dimension(problem.start.size)
    return problem
