import numpy as np
import pytest
from scipy.optimize import brentq, minimize

from mini_eg.errors import InputError
from mini_eg.sets import Polyhedron


def one_row(kind, a, b, lower=-np.inf, upper=np.inf):
    return Polyhedron(**{f"A_{kind}": a, f"b_{kind}": b}, lower=lower, upper=upper)


def by_slsqp(kind, a, b, lower, upper, v):
    row = {"type": "eq" if kind == "eq" else "ineq", "fun": lambda x: b - a @ x, "jac": lambda x: -a}
    return minimize(
        lambda x: (x - v) @ (x - v) / 2,
        v.clip(lower, upper),
        jac=lambda x: x - v,
        method="SLSQP",
        bounds=np.transpose([lower, upper]),
        constraints=row,
        tol=1e-13,
    ).x


@pytest.mark.parametrize("kind", ["ub", "eq"])
def test_it_agrees_with_slsqp_for_any_signs_and_bounds(kind):
    # Whole numbers give zeros in the row, tied breakpoints, fixed variables and sets that are one corner.
    rng = np.random.default_rng(0)
    for trial in range(150):
        a, member = rng.integers(-2, 3, (2, 6)).astype(float)
        a[0] = a[0] or 1
        lower = member - rng.choice([0, 1, 2, np.inf], 6)
        upper = member + rng.choice([0, 1, 2, np.inf], 6)
        upper[0] += 1
        v = np.round(rng.normal(0, 4, 6), 8 * (trial % 2))
        found = one_row(kind, a, a @ member, lower, upper).project(v)
        assert found == pytest.approx(by_slsqp(kind, a, a @ member, lower, upper, v), abs=1e-6)


def test_a_large_capped_set_agrees_with_a_root_finder():
    n = 10_000
    v = np.random.default_rng(0).normal(2, 3, n)
    shift = brentq(lambda shift: np.maximum(v - shift, -1).sum() - n, 0, 20, xtol=1e-15)
    found = one_row("ub", np.ones(n), n, lower=-1).project(v)
    assert np.abs(found - np.maximum(v - shift, -1)).max() < 1e-13


@pytest.mark.parametrize("unit", [1e-200, 1, 1e140])
@pytest.mark.parametrize("distance", [0, 1e10, 1e20])
def test_the_answer_meets_the_row_in_any_units_and_from_afar(unit, distance):
    domain = one_row("eq", [unit, unit], unit, lower=0, upper=1)
    assert domain.project([distance, distance]) == pytest.approx([0.5, 0.5], abs=1e-15)


@pytest.mark.parametrize(("kind", "b"), [("ub", -1.5), ("eq", -1.5), ("eq", 1.5)])
def test_a_row_that_misses_the_box_is_refused(kind, b):
    with pytest.raises(InputError, match="empty"):
        one_row(kind, [1, -1], b, lower=0, upper=1)


@pytest.mark.parametrize(("kind", "a", "b"), [("ub", [1, 1], np.inf), ("ub", [0, 0], 1), ("eq", [0, 0], 0)])
def test_a_row_that_says_nothing_leaves_the_box(kind, a, b):
    assert one_row(kind, a, b, lower=0).project([-1, 5]).tolist() == [0, 5]


def test_an_overflow_is_not_clipped_into_a_point():
    assert np.isnan(one_row("ub", [1, 1], 1, lower=0).nearest(np.array([-np.inf, 0]))).all()
