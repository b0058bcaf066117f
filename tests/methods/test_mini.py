import numpy as np
import pytest
from methods.guarantees import monotone
from numpy.linalg import norm

from mini_eg import Equation, solve


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("beta", [0.1, 0.5, 0.999])
@pytest.mark.parametrize("method", ["eg", "greedy_mini_eg", "random_mini_eg", "watchdog_max"])
def test_one_step_guarantee(method, beta, seed):
    problem, F, root, asked = monotone(seed)
    probes, following = [], []

    def note(state):
        probes.append(state.x)
        following.append(len(asked))

    x = np.random.default_rng(seed).uniform(0, 5, 8)
    solve(problem, x, method, 1e-6, 40, seed=seed, beta=beta, callback=note)
    assert len(probes) > 5
    for y, position in zip(probes, following[:-1], strict=False):
        new, i = asked[position], np.abs(x - y).argmax()
        if method == "eg":
            progress = norm(F(x)) ** 2 / problem.lipschitz
        else:
            assert np.count_nonzero(x - y) <= 1
            progress = F(x)[i] ** 2 / problem.coordinate_lipschitz[i]
        gain = (beta * (1 - beta) * progress / norm(F(y))) ** 2
        assert norm(new - root) ** 2 <= norm(x - root) ** 2 - gain + 1e-12
        x = new


@pytest.mark.parametrize("scale", [1e-4, 1, 1e4])
@pytest.mark.parametrize("method", ["greedy_mini_eg", "random_mini_eg", "watchdog_max", "block_mini_eg"])
def test_estimated_constants_find_the_root_at_any_scale(method, scale):
    _, F, root, _ = monotone(0)
    result = solve(lambda x: scale * F(x), np.full(8, 5.0), method, 1e-9 * scale, 20_000, seed=0)
    assert result.success
    assert np.allclose(result.x, root, atol=1e-7)


@pytest.mark.parametrize("reset", ["rescan", "adopt"])
def test_watchdog_pays_for_a_full_evaluation_only_on_a_rescan(reset):
    problem = monotone(0)[0]
    result = solve(problem, np.full(8, 3.0), "watchdog_max", 0, 200, seed=0, beta=0.5, reset=reset)
    assert result.info["resets"] > 0
    assert result.nfev == 1 + 200 * (1 + 2 / 8) + result.info["resets"] * (reset == "rescan")


def test_sampling_follows_the_constants_to_the_power_gamma():
    drawn = []
    problem = Equation(
        np.ones_like, coordinate_lipschitz=[1, 2, 3], component=lambda x, i: drawn.append(i) or 1
    )
    solve(problem, None, "random_mini_eg", max_iter=5000, seed=0, gamma=2)
    assert np.bincount(drawn) / 5000 == pytest.approx(np.array([1, 4, 9]) / 14, abs=0.02)
