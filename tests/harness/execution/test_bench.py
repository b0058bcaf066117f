"""The signature of an instance."""

from functools import partial

import numpy as np

import mini_eg


def test_trials_that_all_find_one_generator_in_one_state_are_said_to_be_alike():
    rng = np.random.default_rng(0)

    def drawn(seed, own=False):
        root = (np.random.default_rng(seed) if own else rng).random()
        return mini_eg.Equation(lambda x: x - root, dimension=1)

    study = mini_eg.compare({"shared": drawn, "own": partial(drawn, own=True)}, ["fbf"], trials=2)
    assert "Every trial of shared met the same operator" in str(study)


def test_a_problem_that_draws_only_its_start_gets_no_warning():
    def drawn(seed):
        problem = mini_eg.Equation(lambda x: x, dimension=1)
        problem.start = np.random.default_rng(seed).random(1)
        return problem

    assert "same operator" not in str(mini_eg.compare({"drawn": drawn}, ["fbf"], trials=2))
