import numpy as np
import pytest
from problems.saddle_points.planar_games import GAMES, measured

from mini_eg import problems
from mini_eg.errors import InputError


@pytest.mark.parametrize("name", GAMES)
def test_the_games_have_their_stated_constants(name):
    (game, scaled_rho), (L, rho) = GAMES[name], measured(name)
    assert game.lipschitz == pytest.approx(L, rel=1e-3)
    assert rho * L == pytest.approx(scaled_rho, abs=0.01)


def test_a_spread_gives_each_seed_a_polar_game_of_its_own():
    def a_of(game):
        # At (1/2, 0), the first component is a (1/4 − 1)(1/4 − 9/16) / 2.
        return game.operator()(np.array([0.5, 0]))[0] * 128 / 15

    drawn = [a_of(problems.polar_game(1, seed, spread=0.125)) for seed in range(50)]
    assert len(set(drawn)) == 50 and 0.875 <= min(drawn) < 0.9 and 1.1 < max(drawn) <= 1.125
    assert a_of(problems.polar_game(1, seed=3)) == pytest.approx(1)
    with pytest.raises(InputError, match="less than a"):
        problems.polar_game(0.1, 0, spread=0.1)
