"""MATLAB's normal random numbers."""

import numpy as np
import pytest
import scipy.stats

from mini_eg.harness import matlab


def test_the_stream_begins_as_matlabs_does_and_is_normal():
    assert matlab.randn(0, 3) == pytest.approx([0.53766714, 1.83388501, -2.25884686], abs=1e-8)
    assert matlab.randn(2, 3) == pytest.approx([-0.12422715, -2.54152338, 0.27720811], abs=1e-8)
    values = matlab.randn(1, 100_000)
    assert scipy.stats.kstest(values, "norm").pvalue > 0.01
    in_the_tail = int(np.sum(np.abs(values) > 3.66))
    assert scipy.stats.binomtest(in_the_tail, values.size, 2 * scipy.stats.norm.sf(3.66)).pvalue > 0.01
