"""Fixed costs: the driver's loop, start-up, and the harness on a large store."""

import itertools
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import best_time
from mini_eg import Method, Oracle, solve
from mini_eg.checks import Array
from mini_eg.harness.execution.run_row import make_row
from mini_eg.harness.plan.build import plans
from mini_eg.harness.store import ROWS_PER_FILE, Store
from mini_eg.method import Steps
from mini_eg.report.items import Table, TableRow
from mini_eg.report.tables import seconds

STORED_RUNS = 100_000


class _Idle(Method):
    def steps(self, oracle: Oracle, x: Array) -> Steps:
        for residual in itertools.count(1.0):
            yield x, residual
        return None


def _wall_time(*arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - started


def _smoke() -> float:
    with tempfile.TemporaryDirectory() as out:
        return _wall_time("-m", "mini_eg", "reproduce", "profile=smoke", f"out={out}")


def _resume_large_store() -> float:
    """The rows are made up: only the cost of finding and reporting them is measured."""
    with tempfile.TemporaryDirectory() as out:
        overrides = ["experiment=anderson_table5", f"trials={STORED_RUNS // 21 + 1}", f"out={out}"]
        (plan,) = plans("run", overrides)
        rows = (
            make_row(job, "converged", "", tcpu=1.0, itr=100 + job.seed % 7, nf=200.0, residual=0.0)
            | {"profile": "standard", "command": ""}
            for job in plan.jobs()
        )
        store = Store(Path(out))
        while batch := list(itertools.islice(rows, ROWS_PER_FILE)):
            store.append(*batch)
        # Timed once, since a second command would find its report up to date.
        return _wall_time("-m", "mini_eg", "run", *overrides)


def _nothing_to_compute() -> float:
    """A command whose runs are all stored, over importing the libraries that it uses."""
    libraries = "import hydra, matplotlib.figure, numba, numpy, pandas, pyarrow.parquet, scipy"
    with tempfile.TemporaryDirectory() as out:
        command = "-m", "mini_eg", "run", "experiment=anderson_table5", f"out={out}"
        _wall_time(*command)
        pairs = [(_wall_time(*command), _wall_time("-c", libraries)) for _ in range(5)]
    return min(ours for ours, _ in pairs) / min(theirs for _, theirs in pairs)


def table() -> Table:
    iterations = 100_000
    driver = best_time(lambda: solve(np.copy, [1.0], _Idle, max_iter=iterations)) / iterations
    first_solve = "import mini_eg; mini_eg.solve(lambda x: x, [1])"
    commands = {
        "import mini_eg": ["-c", "import mini_eg"],
        "mini-eg --help": ["-m", "mini_eg", "--help"],
        "import, and a first solve with cached kernels": ["-c", first_solve],
    }
    times = {
        "The driver, per iteration (µs)": 1e6 * driver,
        **{f"{name} (s)": min(_wall_time(*command) for _ in range(3)) for name, command in commands.items()},
        "A command with nothing to compute, over importing its libraries": _nothing_to_compute(),
        "The smoke profile, compiled, on all cores (s)": min(_smoke(), _smoke()),
        f"Resume and report {STORED_RUNS:,} stored runs (s)": _resume_large_store(),
    }
    rows: list[TableRow] = [[name, seconds(value)] for name, value in times.items()]
    return Table("Fixed costs. Whole commands are in wall time.", ["Work", "Time"], [rows], text_columns=1)
