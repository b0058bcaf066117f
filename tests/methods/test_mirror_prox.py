import numpy as np
import pytest
from methods.games import GAMES, mean_gaps
from scipy.special import softmax

from mini_eg import VariationalInequality, sets, solve
from mini_eg.errors import IncompatibleMethod


@pytest.mark.parametrize("name", GAMES)
def test_the_means_of_probes_meet_their_bounds(name):
    game = GAMES[name]
    k, gaps = mean_gaps(game, "mirror_prox", 300)
    assert np.all(gaps <= np.log(game.A.shape).sum() * abs(game.A).max() / k)
    # Each player's squared distance from the uniform start is below 1.
    t = 0.9 / game.lipschitz
    for method, options in {"korpelevich": {"line_search": False}, "fbf": {}}.items():
        k, gaps = mean_gaps(game, method, 300, step=t, **options)
        assert np.all(gaps <= 1 / (t * k))


@pytest.mark.parametrize("method", ["mirror_prox", "korpelevich", "fbf"])
def test_the_mean_is_that_of_the_probes(method):
    game, t = GAMES["normal"], 0.05
    x, probes = game.start, []

    def step(direction):
        if method != "mirror_prox":
            return game.domain.project(x - t * direction)
        return np.concatenate([*map(softmax, game.strategies(np.log(x) - t * direction))])

    for _ in range(10):
        probes.append(y := step(game(x)))
        x = game.domain.project(y - t * (game(y) - game(x))) if method == "fbf" else step(game(y))
    assert mean_gaps(game, method, 10, step=t)[1][-1] == pytest.approx(game.gap(np.mean(probes, axis=0)))


def test_mirror_prox_leaves_a_face_and_keeps_each_total():
    target = np.array([1.0, 3, 2, 0, 0.25, 0.25])
    domain = sets.Product((sets.Simplex(6), 3), (sets.Simplex(0), 1), (sets.Simplex(0.5), 2))
    problem = VariationalInequality(lambda x: x - target, domain, 1.0)
    assert solve(problem, [6, 0, 0, 0, 0, 0.5], "mirror_prox", 1e-9, 5000).x == pytest.approx(target)


@pytest.mark.parametrize(
    "domain", [None, sets.Box(0, 1), sets.Product((sets.Simplex(), 2), (sets.Reals(), 1))]
)
def test_mirror_prox_refuses_other_sets(domain):
    with pytest.raises(IncompatibleMethod, match="product of simplices"):
        solve(VariationalInequality(lambda x: x, domain, 1.0), np.ones(3), "mirror_prox")
