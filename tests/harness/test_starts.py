"""The second paper's starts, which are MATLAB's."""

import numpy as np
import pytest
import scipy.stats

import mini_eg
from mini_eg.harness import matlab, starts


def test_the_stream_begins_as_matlabs_does_and_is_normal():
    assert matlab.randn(0, 3) == pytest.approx([0.53766714, 1.83388501, -2.25884686], abs=1e-8)
    assert matlab.randn(2, 3) == pytest.approx([-0.12422715, -2.54152338, 0.27720811], abs=1e-8)
    values = matlab.randn(1, 100_000)
    assert scipy.stats.kstest(values, "norm").pvalue > 0.01
    in_the_tail = int(np.sum(np.abs(values) > 3.66))
    assert scipy.stats.binomtest(in_the_tail, values.size, 2 * scipy.stats.norm.sf(3.66)).pvalue > 0.01


def test_they_give_a_published_mean_that_the_seed_was_not_found_on():
    problem = mini_eg.problems.FreeBoundary(2500, 0.8)
    points = [starts.drawn(starts.MATLAB, None, 2500, trial) for trial in range(10)]
    counts = [mini_eg.solve(problem, x, "korpelevich", tol=1e-8, step=0.05).nit for x in points]
    assert sum(counts) == 47611


def test_every_trial_has_a_start_of_its_own():
    points = {starts.drawn(starts.MATLAB, None, 4, trial).tobytes() for trial in [*range(25), 10**12]}
    assert len(points) == 26
