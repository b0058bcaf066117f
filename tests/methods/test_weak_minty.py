"""CEG+ against its descent inequality."""

import pytest
from numpy.linalg import norm
from problems.saddle_points.planar_games import GAMES, measured

from mini_eg import solve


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
