"""CEG+ against its descent inequality, on games whose constants are measured here."""

from functools import cache

import numpy as np
import pytest
from numpy.linalg import norm

from mini_eg import problems, solve
from mini_eg.errors import InputError

GAMES = {
    "forsaken": (problems.global_forsaken(), -0.36),
    "polar 1/3": (problems.polar_game(1 / 3), -0.10),
    "polar 3/4": (problems.polar_game(3 / 4), -0.50),
    "polar 1": (problems.polar_game(1), -0.89),
}


@cache
def measured(name):
    """L and ρ, on a grid of the box that leaves out the root."""
    game = GAMES[name][0]
    F, line = game.operator(), np.linspace(-1, 1, 60) * game.domain.upper
    points = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
    values, *moved = (np.array([*map(F, points + shift)]) for shift in (0, [1e-7, 0], [0, 1e-7]))
    slopes = norm((np.stack(moved, axis=-1) - values[..., None]) / 1e-7, 2, axis=(1, 2))
    return slopes.max(), np.min(np.sum(values * points, axis=1) / norm(values, axis=1) ** 2)


@pytest.mark.parametrize("name", GAMES)
def test_the_games_have_their_stated_constants(name):
    (game, scaled_rho), (L, rho) = GAMES[name], measured(name)
    assert game.lipschitz == pytest.approx(L, rel=1e-3)
    assert rho * L == pytest.approx(scaled_rho, abs=0.01)


@pytest.mark.parametrize(
    ("name", "options"),
    [("forsaken", {"alpha": 0.2}), ("forsaken", {"adaptive": True}), ("polar 1/3", {"alpha": 0.5})],
)
def test_ceg_plus_descends_by_its_margin(name, options):
    game, reported = GAMES[name][0], []
    result = solve(game, game.start, "ceg_plus", 1e-8, callback=lambda s: reported.append(s.x), **options)
    x, t, rho = game.start, 0.99 / game.lipschitz, 1.02 * measured(name)[1]
    for found in reported:
        y = game.domain.project(x - t * game(x))
        assert found == pytest.approx(y, rel=1e-7)
        d = (y - t * game(y)) - (x - t * game(x))
        alpha = options.get("alpha") or (y - x) @ d / (d @ d) - 0.49
        margin = alpha * (1 + 2 * rho / t - alpha) if "alpha" in options else alpha**2
        assert norm(x + alpha * d) ** 2 <= x @ x - margin * d @ d < x @ x
        x = x + alpha * d
    assert result.success


def test_ceg_plus_escapes_a_limit_cycle_that_holds_extragradient():
    game = GAMES["polar 3/4"][0]
    held = solve(game, game.start, "korpelevich", 1e-8, 2000, line_search=False, step_fraction=0.99)
    assert norm(held.x) > 0.75
    for adaptive in (False, True):
        assert solve(game, game.start, "ceg_plus", 1e-8, 2000, adaptive=adaptive).success


def test_a_spread_gives_each_seed_a_polar_game_of_its_own():
    def a_of(game):
        # At (1/2, 0), the first component is a (1/4 − 1)(1/4 − 9/16) / 2.
        return game.operator()(np.array([0.5, 0]))[0] * 128 / 15

    drawn = [a_of(problems.polar_game(1, seed, spread=0.125)) for seed in range(50)]
    assert len(set(drawn)) == 50 and 0.875 <= min(drawn) < 0.9 and 1.1 < max(drawn) <= 1.125
    assert a_of(problems.polar_game(1, seed=3)) == pytest.approx(1)
    with pytest.raises(InputError, match="less than a"):
        problems.polar_game(0.1, 0, spread=0.1)
