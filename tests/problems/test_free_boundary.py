import numpy as np
import pytest

from mini_eg import problems, solve


@pytest.mark.parametrize("p", [0.8, 0.9])
def test_the_pde_solution_converges_at_nearly_second_order(p):
    meshes = [problems.FreeBoundary(side**2, p) for side in (12, 24, 50)]
    errors = np.array([np.abs(solve(mesh).x - mesh.exact_solution()).max() for mesh in meshes])
    assert np.all(errors[:-1] / errors[1:] > 2.9)


def test_the_pde_takes_a_users_source_and_boundary():
    # Five-point differences are exact for this quadratic.
    def u(xi, zeta):
        return 1 + xi**2 + 2 * zeta

    def source(xi, zeta):
        return -2 + 36 * np.sqrt(u(xi, zeta)) + np.exp(-u(xi, zeta))

    nodes = np.arange(1, 6) / 6
    result = solve(problems.FreeBoundary(25, 0.5, source=source, boundary=u))
    assert np.allclose(result.x.reshape(5, 5), u(nodes[None, :], nodes[:, None]))


def test_a_first_order_method_need_not_resolve_the_tail_of_the_free_boundary():
    problem = problems.FreeBoundary(100, 0.8)
    result = solve(problem, np.ones(100), "korpelevich", step=0.01, max_iter=3000)
    assert result.success
    assert result.x == pytest.approx(solve(problem, np.ones(100), tol=1e-13).x, abs=1e-7)
