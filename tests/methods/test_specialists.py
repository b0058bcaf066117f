import numpy as np
import pytest
from methods.games import GAMES, mean_gaps
from numpy.linalg import norm

from mini_eg import problems, solve


@pytest.mark.parametrize("name", GAMES)
def test_the_specialists_meet_their_bounds_on_a_game(name):
    game = GAMES[name]
    k, gaps = mean_gaps(game, "chambolle_pock", 300)
    assert np.all(gaps <= 2 * game.lipschitz / (0.99 * k))
    for predictive in (False, True):
        k, gaps = mean_gaps(game, "regret_matching", 300, predictive=predictive, power=1)
        assert np.all(gaps <= 2 * np.ptp(game.A) * np.sqrt(game.A.shape).sum() / np.sqrt(k))
        assert gaps[-1] < game.gap(game.start) / 20
    for method in ("chambolle_pock", "regret_matching"):
        assert solve(game, game.start, method, 0, 2).nfev == 2


@pytest.mark.parametrize("power", [0, 2, 128, 5000])
def test_regret_matching_weighs_its_mean_by_any_power(power):
    game, seen = GAMES["normal"], []
    _, gaps = mean_gaps(game, "regret_matching", 300, predictive=False, power=power, callback=seen.append)
    # Python's integers are exact at any size.
    weights = [state.nit**power for state in seen]
    total = sum(weights)
    mean = sum(weight / total * state.x for weight, state in zip(weights, seen, strict=True))
    assert len(seen) == 300 and gaps[-1] == pytest.approx(game.gap(mean), rel=1e-9)


def test_acceleration_pays_on_the_photograph_and_the_noise_goes():
    problem, clean = problems.noisy_photograph(32), problems.noisy_photograph(32, noise=0).image
    fast, plain = (
        solve(problem, problem.start, "chambolle_pock", 0, 400, acceleration=a).x for a in (0.5, 0)
    )
    assert 0 < problem.gap(fast) < problem.gap(plain) / 10
    assert norm(problem.denoised(fast) - clean) < 0.75 * norm(problem.image - clean)
