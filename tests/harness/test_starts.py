"""The named starts: the field's formulas, and the second paper's, which are MATLAB's."""

import numpy as np
import pytest

import mini_eg
from mini_eg.errors import InputError
from mini_eg.harness import starts


def test_matlabs_give_a_published_mean_that_the_seed_was_not_found_on():
    problem = mini_eg.problems.FreeBoundary(2500, 0.8)
    points = [starts.named(starts.MATLAB, None, 2500, trial) for trial in range(10)]
    counts = [mini_eg.solve(problem, x, "korpelevich", tol=1e-8, step=0.05).nit for x in points]
    assert sum(counts) == 47611


def test_every_trial_has_a_start_of_its_own():
    points = {starts.named(starts.MATLAB, None, 4, trial).tobytes() for trial in [*range(25), 10**12]}
    assert len(points) == 26


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ones", [1, 1, 1, 1]),
        ("thirds", [1 / 3, 1 / 9, 1 / 27, 1 / 81]),
        ("halves", [0.5, 0.25, 0.125, 0.0625]),
        ("ramp_from_zero", [0, 0.25, 0.5, 0.75]),
        ("harmonic", [1, 1 / 2, 1 / 3, 1 / 4]),
        ("ramp_up", [0.25, 0.5, 0.75, 1]),
        ("ramp_down", [0.75, 0.5, 0.25, 0]),
    ],
)
def test_a_named_start_has_its_formula_and_does_not_overflow(name, expected):
    assert starts.named(name, None, 4, 0) == pytest.approx(expected, rel=1e-15)
    long = starts.named(name, None, 5000, 0)
    assert ((long >= 0) & (long <= 1)).all()


def test_a_start_is_drawn_just_if_two_trials_differ():
    for name in set(starts.NAMES) - {starts.OWN}:
        first, second = (starts.named(name, np.random.default_rng(trial), 3, trial) for trial in (0, 1))
        assert starts.is_drawn(name) == (first != second).any()
    assert not any(map(starts.is_drawn, [None, starts.OWN, 0.1, [1, 0.5]]))


def test_a_uniform_start_may_name_its_interval():
    drawn = starts.named("uniform 0 4", np.random.default_rng(0), 1000, trial=0)
    assert starts.is_drawn("uniform 0 4")
    assert (drawn.min(), drawn.max()) == pytest.approx((0, 4), abs=0.05)


@pytest.mark.parametrize("start", ["uniform 4 0", "uniform 1", "uniform(0, 1)", "uniform 0 inf"])
def test_a_uniform_start_needs_two_ends_in_order(start):
    with pytest.raises(InputError, match="two ends"):
        starts.check(start)
