"""Whole solves against the NumPy baselines."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from benchmarks import baselines
from benchmarks.baselines import Plain
from mini_eg import datasets, problems, solve
from mini_eg.checks import Array
from mini_eg.errors import DatasetUnavailable
from mini_eg.report.items import Table, TableRow
from mini_eg.report.tables import number, seconds

DENSE_SIZE = 5000
DENSE_ITERATIONS = 300


def duke() -> tuple[str, problems.LogisticRegression]:
    try:
        return "duke", problems.LogisticRegression(*datasets.load("duke"))
    except DatasetUnavailable:
        return "duke (synthetic stand-in)", problems.LogisticRegression(*datasets.stand_in("duke"))


def _race(
    name: str,
    problem: Any,
    x0: Array,
    method: str,
    cap: int,
    baseline: Callable[[], baselines.Answer],
    **options: Any,
) -> TableRow:
    solve(problem, x0, method, max_iter=min(cap // 20, 500), **options)
    ours = solve(problem, x0, method, max_iter=cap, seed=0, **options)
    started = time.thread_time()
    x, iterations = baseline()
    elapsed = time.thread_time() - started
    return [
        *(name, method, str(iterations), str(ours.nit), seconds(elapsed), seconds(ours.cpu_time)),
        number(elapsed / iterations / (ours.cpu_time / ours.nit), bold=True),
        number(np.abs(x - ours.x).max() / np.abs(x).max(), ".0e"),
    ]


def _mini_eg_paper(name: str, problem: Any, plain: Plain, x0: Array, cap: int) -> Iterator[TableRow]:
    L, steps = problem.lipschitz, 0.999 / problem.coordinate_lipschitz
    yield _race(name, problem, x0, "eg", cap, lambda: baselines.eg(plain, x0, cap, 0.999 / L))
    yield _race(
        name, problem, x0, "greedy_mini_eg", cap, lambda: baselines.mini_eg(plain, x0, cap, steps, False)
    )
    yield _race(
        name, problem, x0, "watchdog_max", cap, lambda: baselines.mini_eg(plain, x0, cap, steps, True)
    )


def _sensing() -> Iterator[TableRow]:
    name, problem, z0, cap = "sensing, N = 512, K = 8", problems.sensing(), np.zeros(4096), 50_000
    plain, L = baselines.lasso(problem), problem.lipschitz
    yield from _mini_eg_paper(name, problem, plain, z0, cap)
    yield _race(name, problem, z0, "eag_c", cap, lambda: baselines.eag_c(plain, z0, cap, 0.1), step=0.1)
    yield _race(
        name, problem, z0, "feg", cap, lambda: baselines.feg(plain, z0, cap, L, -1 / 3 / L), rho=-1 / 3 / L
    )


def _projected(
    name: str, problem: Any, transcribe: Callable[[Any], Plain], cap: int, step: float | None
) -> TableRow:
    x0, plain = np.abs(np.random.default_rng(0).standard_normal(problem.dimension)), transcribe(problem)
    options: dict[str, Any] = {"step": step or 0.7 / problem.lipschitz, "line_search": step is not None}
    return _race(
        name,
        problem,
        x0,
        "korpelevich",
        cap,
        lambda: baselines.korpelevich(plain, x0, cap, **options),
        **options,
    )


def table() -> Table:
    name, logistic = duke()
    x0 = np.random.default_rng(0).uniform(-2, 2, logistic.X.shape[1])
    n, cap = DENSE_SIZE, DENSE_ITERATIONS
    blocks = [
        list(_sensing()),
        list(_mini_eg_paper(name, logistic, baselines.logistic(logistic), x0, 500_000)),
        [
            _projected(f"Harker-Pang, n = {n}", problems.harker_pang(n), baselines.affine, cap, None),
            _projected(f"fractional, n = {n}", problems.fractional(n), baselines.fractional, cap, 0.6),
            _projected(f"NCP, n = {n}", problems.planted_ncp(n), baselines.ncp, cap, 0.002),
            _projected(f"LCP, n = {n}", problems.p_matrix_lcp(n), baselines.affine, cap, None),
            _projected(
                "PDE, n = 10000", problems.FreeBoundary(10_000, 0.9), baselines.free_boundary, 10_000, 0.1
            ),
        ],
    ]
    return Table(
        f"Whole solves (the first {cap} iterations of the dense examples). The speedup is per iteration. The "
        "difference is the largest between the two answers, relative to their size.",
        ["Problem", "Method", "NumPy Itr", "Our Itr", "NumPy (s)", "Ours (s)", "Speedup", "Difference"],
        blocks,
    )
