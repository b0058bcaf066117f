"""The problems from the literature: their Jacobians and constants, and their published answers."""

import numpy as np
import pytest
import scipy.sparse

from mini_eg import solve
from mini_eg.errors import InputError
from mini_eg.problems import literature

EQUATIONS = [
    "strictly_convex_1",
    "strictly_convex_2",
    "logarithmic",
    "weighted_exp",
    "exp_chain",
    "laplace_exp",
    "sin_abs",
    "shifted_sin_abs",
    "exp_cos",
    "tridiagonal",
    "bidiagonal_sin",
]
COMPLEMENTARITY_MODELS = [
    "josephy",
    "kojshin",
    "nash",
    "munson1",
    "ehl_kost",
    "scarfmcp",
    "transmcp",
    "transmcp_discounted",
]
WITH_FORMULAS = {
    **{name: lambda name=name: literature.equation(name, 7) for name in EQUATIONS},
    **{name: lambda name=name: literature.complementarity_model(name) for name in COMPLEMENTARITY_MODELS},
}


@pytest.mark.parametrize("name", WITH_FORMULAS)
def test_jacobians_match_differences_and_obey_the_constant(name):
    problem = WITH_FORMULAS[name]()
    x = problem.start + np.random.default_rng(0).uniform(0.01, 0.1, problem.dimension)
    differences = np.transpose([problem(x + h) - problem(x - h) for h in 1e-6 * np.eye(x.size)]) / 2e-6
    jacobian = scipy.sparse.csr_array(problem.compute_jacobian(x)).toarray()
    assert np.abs(jacobian - differences).max() <= 1e-7 * np.abs(differences).max()
    assert np.linalg.norm(jacobian, 2) <= (1 + 1e-9) * (problem.lipschitz or np.inf)


def answer(problem):
    result = solve(problem, problem.start, tol=1e-9)
    assert result.success
    return result.x


def test_the_published_solutions_of_kojimas_problems():
    for x in ([1.5**0.5, 0, 0, 0.5], [1, 0, 3, 0]):
        assert literature.complementarity_model("kojshin").residual(x) < 1e-14
    assert literature.complementarity_model("josephy", 8).residual([1.5**0.5, 0, 0, 0.5]) < 1e-14


def test_the_published_solutions_of_the_games():
    poker = literature.game("kuhn_poker")
    assert poker.value(answer(poker)) == pytest.approx(1 / 18)
    assert answer(literature.game("river_basin")) == pytest.approx(
        [21.146, 16.027, 2.724, 0.574, 0], abs=3e-3
    )
    assert answer(literature.game("two_players")) == pytest.approx([5, 9, 0], abs=1e-6)
    assert answer(literature.game("braess")) == pytest.approx([2, 2, 2])


def test_an_optimal_transport_plan_and_its_prices_solve_the_model():
    plan, prices = [50, 300, 0, 275, 0, 275], [0, 0, 0.225, 0.153, 0.126]
    assert literature.complementarity_model("transmcp").residual(plan + prices) < 1e-14


def test_scarfs_economy_obeys_walras_law():
    economy = literature.complementarity_model("scarfmcp")
    z = np.random.default_rng(0).uniform(0.5, 2, 19)
    value = economy(z)
    assert z[:14] @ value[:14] + value[14:].sum() == pytest.approx(0, abs=1e-12)


def test_a_light_twist_leaves_the_bar_elastic():
    # The series for −Δx = 1 on the unit square gives 0.07367 at the centre.
    assert answer(literature.membrane("torsion", 21)).max() == pytest.approx(0.07367, rel=3e-3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: literature.game("kuhn"), "kuhn_poker"),
        (lambda: literature.complementarity_model("nash", 5), "at most 4"),
        (lambda: literature.fit("logistic", "diabetes"), "data"),
    ],
)
def test_bad_names(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
