"""What counts as a run's work."""

import numpy as np
from altered_runs import reference_runs

from mini_eg.verdicts import measures


def test_a_factorisation_counts_as_work():
    newton = next(s for s in reference_runs()["anderson_table7"].samples if s.method == "semismooth_newton")
    assert np.all(measures.values(newton, "work") > 2 * newton.measured("nf"))
