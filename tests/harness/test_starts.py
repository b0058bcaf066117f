"""The second paper's starts, which are MATLAB's."""

import mini_eg
from mini_eg.harness import starts


def test_they_give_a_published_mean_that_the_seed_was_not_found_on():
    problem = mini_eg.problems.FreeBoundary(2500, 0.8)
    points = [starts.drawn(starts.MATLAB, None, 2500, trial) for trial in range(10)]
    counts = [mini_eg.solve(problem, x, "korpelevich", tol=1e-8, step=0.05).nit for x in points]
    assert sum(counts) == 47611


def test_every_trial_has_a_start_of_its_own():
    points = {starts.drawn(starts.MATLAB, None, 4, trial).tobytes() for trial in [*range(25), 10**12]}
    assert len(points) == 26
