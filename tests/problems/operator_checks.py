"""Data and walks with which a compiled operator is compared with its plain formula."""

import numpy as np
import scipy.sparse


def data(rng, rows, columns, sparse):
    A = rng.standard_normal((rows, columns)) * (rng.random((rows, columns)) < 0.7) / np.sqrt(rows)
    A[:, 3] = 0
    return A, scipy.sparse.csr_array(A) if sparse else A


def assert_close(value, expected, scale):
    assert np.abs(value - expected).max() <= 1e-11 * (1 + scale)


def wander(oracle, formula, x, rng, steps):
    """Steps, probes, components, returns to old points and huge jumps, in random order."""
    visited = [x]
    for _ in range(steps):
        value, i = oracle(x), int(rng.integers(x.size))
        assert_close(value, formula(x), np.abs(x).max())
        assert_close(oracle.component(x, i), formula(x)[i], np.abs(x).max())
        choice = rng.random()
        if choice < 0.65:
            x = oracle.step(x, 10 ** rng.uniform(-4, -1), value)
        elif choice < 0.95:
            probe = oracle.nudge(x, 10 ** rng.uniform(-3, 0.5) * rng.choice([-1, 1]), i % 5 * (x.size // 5))
            if rng.random() < 0.8:
                assert_close(oracle(probe), formula(probe), np.abs(probe).max())
        elif choice < 0.97:
            far = oracle.nudge(x, 2.0**40, i) if rng.random() < 0.5 else oracle.move(x, 2.0**40, value)
            oracle(far)
            x = (
                oracle.nudge(far, -(2.0**40), i)
                if np.sum(far != x) == 1
                else oracle.move(far, -(2.0**40), value)
            )
        elif choice < 0.995:
            x = visited[rng.integers(len(visited))]
        else:
            x = rng.standard_normal(x.size) * (rng.random(x.size) < 0.05)
        visited.append(x)
