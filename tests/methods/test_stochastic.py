"""Each stochastic method against its deterministic limit and its theorem."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import norm
from problems.finite_sum_examples import BUILT_IN, GAME

from mini_eg import FiniteSum, Oracle, problems, sets, solve
from mini_eg.errors import IncompatibleMethod, InputError

METHODS = ["sgda", "seg", "speg", "vr_eg"]
ONES = np.ones(4)


def finite_sum(log=None, domain=None):
    def sample(x, indices):
        if log is not None:
            log.append(indices)
        return (GAME.matrices[indices] @ x + GAME.offsets[indices]).mean(axis=0)

    return FiniteSum(sample, GAME.terms, domain, H=GAME)


def iterates(problem, method, count, **options):
    points = [ONES]
    solve(problem, ONES, method, 0, count, callback=lambda state: points.append(state.x), **options)
    return np.array(points)


@pytest.mark.parametrize("name", ["logistic", "robust"])
@pytest.mark.parametrize("method", METHODS[:3])
def test_a_step_reads_no_sample_but_its_own(name, method):
    clean, poisoned, drawn = BUILT_IN[name](), BUILT_IN[name](), []
    x0 = np.ones(clean.dimension)
    solve(FiniteSum(lambda x, S: drawn.extend(S) or x, 9, H=abs), x0, method, 0, 3, seed=0, step=0.1)
    poisoned.X[np.setdiff1d(np.arange(9), drawn)] = np.nan
    seen = [[], []]
    for problem, points in zip((clean, poisoned), seen, strict=True):
        solve(problem, x0, method, 0, 3, seed=0, step=0.1, callback=lambda s, to=points: to.append(s.x))
    assert len(seen[0]) == 3
    assert np.array_equal(*seen)


@pytest.mark.parametrize("reshuffle", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_a_whole_batch_gives_the_deterministic_method(method, reshuffle):
    def step(x, direction):
        return np.maximum(x - 0.3 * direction, 0)

    expected, past = [ONES], np.zeros(4)
    for _ in range(20):
        x = expected[-1]
        past = GAME({"sgda": x, "speg": step(x, past)}.get(method, step(x, GAME(x))))
        expected.append(step(x, past))
    options = {} if method == "vr_eg" else {"reshuffle": reshuffle}
    found = iterates(finite_sum(domain=sets.NonNegative()), method, 20, batch=6, step=0.3, **options)
    assert found == pytest.approx(np.array(expected), abs=1e-13)


@pytest.mark.parametrize(("method", "calls"), [("sgda", 1), ("seg", 2), ("speg", 1)])
def test_only_the_samples_are_counted(method, calls):
    assert solve(GAME, ONES, method, 0, 30, batch=2).nfev == pytest.approx(30 * calls * 2 / 6)


def test_seg_uses_its_batch_twice_or_draws_another():
    for same_sample in (True, False):
        iterates(finite_sum(log := []), "seg", 20, step=0.1, same_sample=same_sample, seed=0)
        assert np.array_equal(log[::2], log[1::2]) == same_sample


def test_reshuffling_visits_every_term_once_in_a_pass():
    iterates(finite_sum(log := []), "sgda", 10, step=0.1, batch=4, reshuffle=True, seed=0)
    passes = np.concatenate(log).reshape(5, 6)
    assert np.all(np.sort(passes) == np.arange(6))
    assert len(np.unique(passes, axis=0)) > 1


def test_the_step_decays_with_the_passes():
    constant = FiniteSum(lambda x, indices: np.ones(4), 4)
    moves = -np.diff(iterates(constant, "sgda", 12, step=0.5, decay=0.5)[:, 0])
    assert moves == pytest.approx(0.5 / np.sqrt(1 + np.arange(12) / 4))


def scripted(monkeypatch, problem, method, draws, coins=(), **options):
    """The iterates for these draws, with a snapshot after each step whose coin is 1.

    Going through all the draws and coins gives an expectation exactly.
    """
    script, waits = iter(draws), iter(np.diff(np.flatnonzero([1, *coins, 1])))
    monkeypatch.setattr(Oracle, "draw", lambda self, batch: np.array([next(script, 0)]))
    monkeypatch.setattr(Oracle, "rng", SimpleNamespace(geometric=lambda p: next(waits)))
    return iterates(problem, method, len(draws), **options)


def test_sgda_contracts_in_expectation_down_to_its_noise(monkeypatch):
    t, mu = 0.05, np.linalg.eigvalsh(GAME.M + GAME.M.T)[0] / 2
    noise = np.mean(np.sum((GAME.matrices @ GAME.solution + GAME.offsets) ** 2, axis=1))
    after = np.mean(
        [norm(scripted(monkeypatch, GAME, "sgda", [k], step=t)[1] - GAME.solution) ** 2 for k in range(6)]
    )
    factor = 1 - 2 * t * mu + 2 * (t * GAME.sample_lipschitz) ** 2
    assert (
        after
        <= factor * norm(ONES - GAME.solution) ** 2 + 2 * t * t * noise
        < norm(ONES - GAME.solution) ** 2
    )


@pytest.mark.parametrize("method", METHODS[:3])
def test_the_noise_floor_is_proportional_to_the_step_and_decay_removes_it(method):
    def floor(**options):
        return np.mean((iterates(GAME, method, 6000, seed=0, **options)[1000:] - GAME.solution) ** 2)

    high = floor(step=0.08)
    assert 2.5 < high / floor(step=0.02) < 6
    assert floor(step=1, decay=1) < high / 10


@pytest.mark.parametrize("method", METHODS[:3])
def test_there_is_no_floor_where_all_terms_share_the_root(method):
    shared = problems.LinearSum(GAME.matrices, -GAME.matrices @ (2 * ONES))
    assert solve(shared, ONES, method, 1e-9, 5000, seed=0).x == pytest.approx(2 * ONES)


def test_vr_eg_has_the_stated_update_and_defaults(monkeypatch):
    draws, coins, p = [3, 0, 5, 1, 1], [0, 0, 1, 0, 0], 2 / 6
    t, x, w = 0.99 * p**0.5 / GAME.sample_lipschitz, ONES, ONES
    found = scripted(monkeypatch, GAME, "vr_eg", draws, coins)[1:]
    for k, coin, point in zip(draws, coins, found, strict=True):
        y = (1 - p) * x + p * w - t * GAME(w)
        x = y - t * GAME.matrices[k] @ (y - w)
        w = x if coin else w
        assert point == pytest.approx(x)


def test_vr_eg_lowers_its_potential_in_expectation(monkeypatch):
    game, p = problems.quadratic_game(terms=3, n=2, bilinear=True), 0.4

    expectations = np.zeros(4)
    for draws, coins in itertools.product(*(itertools.product(range(n), repeat=3) for n in (3, 2))):
        points = scripted(monkeypatch, game, "vr_eg", draws, coins, probability=p)
        squares = norm(points - game.solution, axis=1) ** 2
        snapshots = np.maximum.accumulate(np.arange(4) * [0, *coins])
        expectations += np.prod(np.where(coins, p, 1 - p)) / 27 * ((1 - p) * squares + squares[snapshots])
    assert expectations[0] == pytest.approx((2 - p) * norm(ONES - game.solution) ** 2)
    assert np.all(np.diff(expectations) < 0)


def test_on_a_bilinear_game_vr_eg_needs_fewer_passes_than_eg_and_sgda_diverges():
    game, x0 = problems.quadratic_game(bilinear=True), np.ones(40)
    reduced = solve(game, x0, "vr_eg", 1e-7, seed=0)
    assert reduced.x == pytest.approx(game.solution, abs=1e-6)
    assert reduced.nfev < solve(game, x0, "korpelevich", 1e-7, line_search=False).nfev / 1.5
    assert solve(game, x0, "sgda", max_nfev=50, seed=0).residual > 10 * game.residual(x0)


def test_the_default_tolerance_accepts_vr_eg_and_no_noise_floor():
    assert solve(GAME, ONES, "vr_eg", seed=0).x == pytest.approx(GAME.solution)
    assert solve(GAME, ONES, "seg", max_nfev=300, seed=0).status == "max_nfev"


@pytest.mark.parametrize(
    ("method", "option"),
    [
        *itertools.product(METHODS, [{"batch": 0}, {"batch": 7}, {"step": -1}]),
        ("sgda", {"batch": 7, "reshuffle": True}),
        ("seg", {"decay": 2}),
        ("vr_eg", {"probability": 1.5}),
    ],
)
def test_bad_options_are_named(method, option):
    with pytest.raises(InputError, match=next(iter(option))):
        solve(GAME, ONES, method, **option)


@pytest.mark.parametrize("method", METHODS)
def test_with_no_step_the_constant_is_asked_for(method):
    with pytest.raises(IncompatibleMethod, match="Pass sample_lipschitz="):
        solve(finite_sum(), ONES, method)
