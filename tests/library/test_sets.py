import formulas
import numpy as np
import pytest

from mini_eg.errors import InputError
from mini_eg.sets import Ball, Box, NonNegative, Product, Projection, Simplex

SETS = [
    Box(-1, 0.5),
    Box([0, -np.inf, 1, 1, -2, 0], [1, 0, np.inf, 1, 2, 9]),
    NonNegative(),
    Ball(0.5, 2),
    Ball(np.arange(6), 0),
    Simplex(),
    Simplex(0),
    Product((Simplex(2), 3), Ball([0, 1], 1), (1, NonNegative())),
    Product(Simplex(), Simplex(), sizes=[2, 4]),
    Projection(lambda x: x - x.mean()),
]


@pytest.mark.parametrize("domain", SETS)
def test_projections_obey_the_obtuse_angle_criterion(domain):
    points = np.random.default_rng(0).standard_normal((60, 6)) * np.geomspace(0.01, 100, 60)[:, None]
    projected = np.array([domain.project(x) for x in points])
    for x, p, value in zip(points, projected, points[::-1].copy(), strict=True):
        assert domain.holds(p)
        assert np.all((projected - p) @ (x - p) <= 1e-9)
        assert np.allclose(domain.step(x, 0.3, value), domain.project(x - 0.3 * value))
        assert domain.natural_residual(x, value) == pytest.approx(
            np.linalg.norm(x - domain.project(x - value))
        )


def test_simplex_against_bisection_and_far_away():
    for x in np.random.default_rng(0).standard_normal((30, 25)).round(1):
        assert np.allclose(Simplex(3).project(x), formulas.simplex(x, 3))
    assert Simplex().project([1e20, 1e20, 0]).tolist() == [0.5, 0.5, 0]


@pytest.mark.parametrize("domain", [NonNegative(), Projection(np.abs), Product((NonNegative(), 1))])
def test_a_huge_point_does_not_hide_the_residual(domain):
    assert domain.natural_residual(np.array([1e20]), np.array([-1.0])) == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Box(1, 0), "empty"),
        (lambda: Box(np.inf, np.inf), "empty"),
        (lambda: Box([0, np.nan], 1), "NaN"),
        (lambda: Box([0, 0], [1, 1, 1]), "one length"),
        (lambda: Ball(0, -1), "empty"),
        (lambda: Ball([np.nan], 1), "finite"),
        (lambda: Simplex(-1), "empty"),
        (lambda: Product(Simplex(), Simplex()), "size"),
        (lambda: Product((Box([0, 0], 1), 3)), "dimension 2"),
        (lambda: Box([0, 0], 1).project([1, 2, 3]), "length is 3"),
        (lambda: Projection(lambda x: x[:1]).project([1, 2]), "projection's result"),
    ],
)
def test_bad_sets(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
