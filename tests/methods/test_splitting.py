from itertools import pairwise

import numpy as np
from methods.planted import iterates
from numpy.linalg import norm


def test_fbf_approaches_the_solution_by_its_margin(case):
    t = 1.0
    for x, new in pairwise(iterates(case, "fbf", 60)):
        while t * norm(case.H(y := case.prox(x - t * case.H(x), t)) - case.H(x)) > 0.9 * norm(y - x):
            t /= 2
        assert norm(new - case.solution) ** 2 <= norm(x - case.solution) ** 2 - 0.19 * norm(x - y) ** 2


def test_forb_lowers_its_energy(case):
    t, points = 0.49 / case.L, iterates(case, "forb", 100)
    moves, energy = [], []
    for old, x in pairwise([case.start, *points]):
        moves.append(norm(x - old) ** 2)
        reflection = 2 * t * (case.H(x) - case.H(old)) @ (case.solution - x)
        energy.append(norm(x - case.solution) ** 2 + reflection + moves[-1] / 2)
    assert np.all(np.diff(energy) <= -0.01 * np.array(moves[1:]))
