import pickle

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import scipy.sparse.linalg
from scipy.optimize import linprog

from mini_eg import problems, sets, solve
from mini_eg.errors import InputError
from mini_eg.sets import (
    Polyhedron,
    Product,
    Simplex,
)


@pytest.mark.parametrize("kind", ["eq", "ub"])
def test_a_row_of_zeros_may_have_a_rounding_error_on_its_right(kind):
    rows = {f"A_{kind}": [[0, 0, 0], [-1, -1, -1]], f"b_{kind}": [0.3 - 0.1 - 0.2, -1]}
    result = solve(problems.AffineInequality(np.eye(3), [1, 0, 0], sets.Polyhedron(**rows, lower=0)))
    assert result.success and result.x == pytest.approx([0, 0.5, 0.5])


@pytest.mark.parametrize("unit", [1e-10, 1, 1e10])
@pytest.mark.parametrize("distance", [1e-9, 1, 1e5])
def test_a_polyhedron_finds_a_planted_projection_to_rounding(unit, distance):
    # More rows are active than there are variables, some with no multiplier, and their scales differ.
    rng = np.random.default_rng(2)
    for active in (3, 20):
        A, x = rng.standard_normal((40, 12)), unit * rng.standard_normal(12)
        b = A @ x + unit * (np.arange(40) >= active)
        v = x + unit * distance * rng.random(active - 1) @ A[: active - 1]
        scales = 10 ** rng.uniform(-4, 4, 40)
        found = Polyhedron(scales[:, None] * A, scales * b).project(v)
        assert np.abs(found - x).max() <= 1e-12 * np.abs(v).max()


def test_a_polyhedron_is_empty_when_highs_says_so_whatever_the_units():
    rng = np.random.default_rng(0)
    for _ in range(25):
        A, b = rng.integers(-2, 3, (5, 3)), rng.integers(-1, 2, 5)
        scaled = A * 10.0 ** rng.permutation([-3, 0, 3]), b * 10.0 ** rng.integers(-8, 9)
        if scipy.optimize.linprog(np.zeros(3), A, b, bounds=(None, None)).status == 0:
            x = Polyhedron(*scaled).project(np.zeros(3))
            assert np.all(scaled[0] @ x - scaled[1] <= 1e-9 * np.abs(x).max())
        else:
            with pytest.raises(InputError, match="empty"):
                Polyhedron(*scaled)


@pytest.mark.parametrize("redundant_row", [{}, {"A_ub": np.eye(50)[0], "b_ub": 4}])
def test_a_polyhedron_agrees_with_the_simplex_and_survives_pickling(redundant_row):
    domain = Polyhedron(A_eq=np.ones(50), b_eq=3, lower=0, **redundant_row)
    for x in np.random.default_rng(0).standard_normal((10, 50)):
        assert np.allclose(domain.project(x), Simplex(3).project(x), rtol=0, atol=1e-13)
        domain = pickle.loads(pickle.dumps(domain))


def test_only_linear_rows_make_a_set_costly():
    assert Product((Simplex(), 2), Product(Polyhedron([1, 1], 1))).is_costly
    assert not Product((Simplex(), 2), (Polyhedron(upper=1), 2)).is_costly


@pytest.mark.parametrize("large", [1e4, 1e8, 1e20])
def test_a_contradiction_beside_a_large_variable(large):
    with pytest.raises(InputError, match="empty"):
        Polyhedron(A_eq=[1, 1, 0], b_eq=1, lower=[0.6, 0.5, large])
    with pytest.raises(InputError, match="empty"):
        Polyhedron([-1, -1, -1], -large, [1, 1, 0], 1, lower=[0.6, 0.5, 0])
    assert Polyhedron([-1, -1, -1], -large, [1, 1, 0], 1, lower=[0.5, 0.5, 0]).dimension == 3


def test_emptiness_does_not_depend_on_the_units():
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(60):
        A, b = rng.integers(-2, 3, (7, 4)), rng.integers(-2, 3, 7)
        is_empty = linprog(np.zeros(4), A[1:], b[1:], A[:1], b[:1], (None, None)).status == 2
        rows = 10 ** rng.uniform(-6, 6, 7)
        A, b = rows[:, None] * A * 10 ** rng.uniform(-6, 6, 4), rows * b
        verdicts.add(is_empty)
        if is_empty:
            with pytest.raises(InputError, match="empty"):
                Polyhedron(A[1:], b[1:], A[:1], b[:1])
        else:
            Polyhedron(A[1:], b[1:], A[:1], b[:1])
    assert verdicts == {False, True}


def test_rounding_in_the_data_does_not_empty_a_polyhedron():
    domain = Polyhedron([[1, 1, 0], [0, 0, 1]], [0.3 - (0.1 + 0.2), 1], lower=0)
    assert domain.project([1, 1, 2]) == pytest.approx([0, 0, 1])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [(([1], -np.inf), "empty"), (([1], np.nan), "finite"), ((None, None, [1], np.inf), "finite")],
)
def test_right_hand_sides_that_cannot_be_met(rows, cause):
    with pytest.raises(InputError, match=cause):
        Polyhedron(*rows)
