"""A grid like that of a paper on monotone equations, with made-up numbers."""

import itertools

import numpy as np
from by_hand import runs_of, sample

from mini_eg.harness.plan.model import Looks

METHODS = ("Hyperplane", "Spectral hyperplane", "HCGPM", "EPM", "IHCGPM3", "Auto", "DF-SANE")
STARTS = ("ones", "harmonic", "ramp_from_zero", "ramp_down", "halves", "tenth", "thirds")


def paper_grid(cases, methods, **looks):
    """One run of each method on each case. About one in twenty is unsolved."""
    rng = np.random.default_rng(0)
    models = (f"exp_cos_index{i}" for i in range(100))
    samples = []
    for model, n, start in itertools.islice(itertools.product(models, (1000, 10000), STARTS), cases):
        for method in METHODS[:methods]:
            itr = int(2 ** rng.uniform(2, 11))
            case = f"Standard equation model={model} n={n} start={start}"
            status = "converged" if rng.random() < 0.95 else "max_iter"
            given = {"itr": itr, "tcpu": itr * n * 1e-8, "config": {"max_iter": 5000, "start": start}}
            samples.append(sample(method, [itr * int(rng.integers(2, 9))], case, status, **given))
    return runs_of(*samples, looks=Looks(layout="wide", **looks))
