import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numba.core import event
from toy_solves import Halving, burn

from mini_eg import solve
from mini_eg.kernels import timing
from mini_eg.kernels.timing import counting_all_threads


def test_compilation_does_not_count_against_the_time_limit():
    calls = []

    def F(x):
        if not calls:
            with event.trigger_event(timing.COMPILER_EVENT):
                time.sleep(0.6)
        calls.append(x)
        return x - 1

    assert solve(F, [0.0], time_limit=0.5).success


def test_a_short_solve_takes_time_on_a_clock_that_ticks_every_16_ms(monkeypatch):
    fine = time.thread_time
    solve(np.expm1, [1.0])
    monkeypatch.setattr(time, "thread_time", lambda: fine() // 0.015625 * 0.015625)
    times = [solve(np.expm1, [1.0]).cpu_time for _ in range(20)]
    assert 0 < min(times) < 0.015
    assert times != pytest.approx([times[0]] * 20)


def test_work_on_other_threads_is_counted_or_told_of():
    with ThreadPoolExecutor(1) as pool:

        def F(x):
            return pool.submit(burn, 0.02).result() or x

        solve(lambda x: x, [8.0], Halving, tol=1)
        assert "Other threads worked" in solve(F, [8.0], Halving, tol=1).message
        with counting_all_threads():
            result = solve(F, [8.0], Halving, tol=1)
    assert result.cpu_time >= 0.08 and "thread" not in result.message
