import clarabel
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from sets.examples import SETS

from mini_eg.errors import InputError
from mini_eg.sets import (
    Ball,
    Box,
    L1Ball,
    NonNegative,
    Polyhedron,
    Product,
    Projection,
    SecondOrderCone,
    Simplex,
)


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


def conic_projection(constraints, v):
    c, identity = constraints, np.eye(v.size)
    above, below = np.isfinite(c.upper), np.isfinite(c.lower)
    kinds = [(c.A_eq, c.b_eq), (c.A_ub, c.b_ub), (identity[above], c.upper[above])]
    kinds += [(-identity[below], -c.lower[below]), (c.A_cone, c.b_cone)]
    A = scipy.sparse.vstack([scipy.sparse.csr_array(A) for A, b in kinds if b is not None], format="csc")
    sizes = [0 if b is None else len(b) for _, b in kinds]
    cones = [clarabel.ZeroConeT(sizes[0]), clarabel.NonnegativeConeT(sum(sizes[1:4]))]
    cones += [clarabel.SecondOrderConeT(size) for size in (c.cone_sizes if sizes[4] else [])]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel = False, 1e-12, 1e-12
    b = np.concatenate([b for _, b in kinds if b is not None])
    return clarabel.DefaultSolver(scipy.sparse.csc_array(identity), -v, A, b, cones, settings).solve().x


@pytest.mark.parametrize("domain", [domain for domain in SETS if domain.as_constraints(6)])
def test_the_constraints_describe_the_set_that_is_projected_onto(domain):
    for v in 3 * np.random.default_rng(0).standard_normal((5, 6)):
        assert np.allclose(conic_projection(domain.as_constraints(6), v), domain.project(v), atol=1e-5)


@pytest.mark.parametrize("domain", SETS)
def test_a_set_in_other_units_for_each_block(domain):
    rng, edges = np.random.default_rng(0), domain.block_edges(6)
    units = np.repeat(10 ** rng.uniform(-2, 2, edges.size - 1), np.diff(edges))
    for x in 2 * rng.standard_normal((5, 6)):
        assert np.allclose(units * domain.scaled(units).project(x / units), domain.project(x))


def test_a_subclass_keeps_its_projection_and_does_not_inherit_another_sets_structure():
    class Halved(Simplex):
        def nearest(self, x):
            return super().nearest(2 * x) / 2

    domain = Product((Simplex(), 2), (Halved(), 2))
    assert domain.project([1, 1, 1, 1]).tolist() == [0.5, 0.5, 0.25, 0.25]
    assert domain.as_constraints(4) is None


@pytest.mark.parametrize("domain", SETS)
def test_a_nan_is_not_projected_away(domain):
    assert np.isnan(domain.nearest(np.array([1, np.nan, -1, 2, 0, 1]))).any()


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
        (lambda: L1Ball(-1), "empty"),
        (lambda: SecondOrderCone(-1), "slope"),
        (lambda: Polyhedron([[1, 1], [-1, -1]], [1, -2]), "Polyhedron is empty"),
        (lambda: Polyhedron([[1, 1], [-1, -1]], [1e-12, -2e-12]), "Polyhedron is empty"),
        (lambda: Polyhedron(A_eq=[[1, 1], [2, 2]], b_eq=[1, 2.001]), "Polyhedron is empty"),
        (lambda: Polyhedron([1, 1], -1, lower=0), "Polyhedron is empty"),
        (lambda: Polyhedron([0, 0], -1), "Polyhedron is empty"),
        (lambda: Polyhedron(lower=1, upper=0), "Polyhedron is empty"),
        (lambda: Polyhedron([[1, 1]]), "go together"),
        (lambda: Polyhedron([[1, 1]], [1, 2]), "b_ub has the wrong shape"),
        (lambda: Polyhedron([[1, np.nan]], [1]), "A_ub must be finite"),
        (lambda: Polyhedron([[1, 1]], [1], [[1, 1, 1]], [1]), "A_eq has 3 columns"),
        (lambda: Product((Simplex(), 0)), "at least 1"),
        (lambda: Product(Simplex(), Simplex()), "size"),
        (lambda: Product((Box([0, 0], 1), 3)), "dimension 2"),
        (lambda: Box([0, 0], 1).project([1, 2, 3]), "length is 3"),
        (lambda: Projection(lambda x: x[:1]).project([1, 2]), "projection's result"),
    ],
)
def test_bad_sets(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
