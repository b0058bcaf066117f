import numpy as np

from mini_eg import problems, solve


def test_halpern_takes_over_on_a_rotation_that_is_too_wide_for_the_memory(monkeypatch):
    rng = np.random.default_rng(0)
    Q = np.linalg.qr(rng.standard_normal((64, 64))).Q
    B = (Q * np.geomspace(1 / 300, 1, 64)) @ Q.T
    problem = problems.LinearEquation(np.block([[0 * B, B], [-B, 0 * B]]))
    x0, options = rng.standard_normal(128), {"tol": 1e-6, "second_order": False, "max_memory": 10}
    result = solve(problem, x0, **options)
    assert result.success
    monkeypatch.setattr("mini_eg.methods.auto.first_order.FirstOrder.halpern", lambda *_: iter(()))
    assert not solve(problem, x0, max_nfev=2 * result.nfev, **options).success
