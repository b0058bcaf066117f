"""The plain formulas are the library's problems."""

import numpy as np
import pytest
from mini_eg.experiments.mini_extragradient import plain

from mini_eg import problems


def test_the_plain_problems_are_the_librarys():
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((9, 5)), np.arange(9) % 2
    for ours, library in (
        (plain.PlainLogistic(X, y), problems.LogisticRegression(X, y)),
        (plain.PlainLogistic(X, y, intercept=True), problems.LogisticRegression(X, y, intercept=True)),
        (plain.plain_sensing(16, 8, 2, seed=3), problems.sensing(16, 8, 2, seed=3)),
    ):
        operator = ours.operator()
        for x in rng.random((2, ours.dimension)):
            assert operator(x) == pytest.approx(library(x))
            assert [operator.component(x, i) for i in range(x.size)] == pytest.approx(library(x))
        assert ours.lipschitz == pytest.approx(library.lipschitz)
