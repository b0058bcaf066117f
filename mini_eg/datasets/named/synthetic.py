"""Stand-ins for the named sets, for machines that have no copy."""

import numpy as np

from mini_eg.datasets.named.catalog import look_up

_FACTORS = 8


def stand_in(name: str) -> tuple[np.ndarray, np.ndarray]:
    """Synthetic `X, y` shaped like the set with this `name` in `CATALOG`.

    The features are standardised, the labels are ±1, and every call gives the same.
    """
    info = look_up(name)
    rng = np.random.default_rng(list(name.encode()))
    # Genes are expressed in groups. Without shared factors the problem would be far too well conditioned.
    factors = rng.standard_normal((info.samples, _FACTORS))
    X = rng.standard_normal((info.samples, info.features))
    for rank, factor in enumerate(factors.T, start=1):
        X += np.outer(factor, rng.standard_normal(info.features)) / (1 + rank)
    y = np.where(factors[:, 0] > np.median(factors[:, 0]), 1.0, -1.0)
    return (X - X.mean(axis=0)) / X.std(axis=0), y
