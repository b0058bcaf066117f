"""One run cannot change what another sees, nor escape its clock, its limit or its end."""

import json
import os
import signal
import sys
import tracemalloc
from dataclasses import dataclass, field

import numpy as np
import psutil
import pytest
import scipy.sparse
from command_line import is_gone, mine, project, start, stored, wait_until

import mini_eg

MEDDLING = """
from dataclasses import dataclass, field
import numpy as np
import mini_eg

SEEN, SCALE = [], np.ones(1)

def fit(X, y, unit=1.0):
    X *= unit
    SCALE[0] *= 2
    calls = 0

    def gradient(w):
        nonlocal calls
        calls += 1
        return X.T @ (X @ w - y) / len(y)

    problem = mini_eg.Equation(gradient, dimension=X.shape[1])
    problem.X, problem.calls = X, lambda: calls
    return problem

@dataclass(frozen=True)
class Meddler(mini_eg.Method):
    notes: dict = field(default_factory=dict)
    runs = []

    def steps(self, oracle, x):
        problem = oracle.problem
        oracle.info["seen"] = [
            len(SEEN), len(self.runs), len(self.notes), problem.calls(), hasattr(problem, "mark"),
            SCALE[0], problem.X[0, 0],
        ]
        SEEN.append(1), self.runs.append(1), self.notes.update(spoiled=1)
        problem.mark = True
        problem.X[:] = problem.X[::-1].copy()
        while True:
            yield x, oracle.residual(x, oracle(x))
"""


@pytest.mark.parametrize("rows", [20, 20_000])
def test_no_run_sees_what_an_earlier_one_did(tmp_path, rows):
    """The larger data are only hashed, and so have to be put back in another way."""
    cases = "[{problem: fit, dataset: data.npz, unit: [2, 3]}]"
    options = "{meddler: {notes: {a: 1}}}"
    project(tmp_path, f"methods: [meddler]\nmethod_options: {options}\ncases: {cases}\nmax_iter: 3\n")
    (tmp_path / "meddling.py").write_text(MEDDLING)
    (tmp_path / "conf/method/meddler.yaml").write_text("_target_: meddling.Meddler\n")
    (tmp_path / "conf/problem/fit.yaml").write_text("_target_: meddling.fit\ntask: regression\n")
    X = np.random.default_rng(0).normal(size=(rows, 3))
    np.savez(tmp_path / "data.npz", X=X, y=X.sum(axis=1))
    mine(tmp_path)
    seen = [json.loads(info)["seen"] for info in stored(tmp_path)["info"]]
    assert seen == [[0, 0, 1, 0, False, 2, unit * X[0, 0]] for unit in (2, 2, 3, 3)]


@dataclass(frozen=True, slots=True)
class AdaGrad(mini_eg.Method):
    squares: list = field(default_factory=list)

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            self.squares.append(value**2)
            x = x - 0.4 * value / np.sqrt(sum(self.squares))


@pytest.mark.parametrize("workers", [None, 1])
def test_in_compare_each_trial_takes_what_a_fresh_method_takes(workers):
    class Counting(mini_eg.Method):
        def __init__(self):
            self.sums, self.squares = 0.0, []

        def steps(self, oracle, x):
            while True:
                yield x, oracle.residual(x, value := oracle(x))
                self.squares.append(value**2)
                self.sums = self.sums + value**2
                x = x - 0.4 * value / np.sqrt((self.sums + sum(self.squares)) / 2)

    line, method = mini_eg.Equation(lambda x: x - 1, dimension=2), Counting()
    fresh = mini_eg.solve(line, method=AdaGrad(), tol=1e-8).nit
    methods = [method] if workers else [method, AdaGrad()]
    assert set(mini_eg.compare(line, methods, trials=3, workers=workers).runs["itr"]) == {fresh}
    assert (method.sums, method.squares) == (0, [])


def test_in_compare_arrays_and_generators_are_put_back_and_a_log_is_kept():
    M, log = scipy.sparse.eye_array(2, format="csr"), []

    def scaled(seed):
        M.data *= 2
        noise = np.random.default_rng(seed)

        def operator(x):
            log.append(x)
            return M @ x - 1 + 1e-12 * noise.random()

        return mini_eg.Equation(operator, dimension=2)

    runs = mini_eg.compare(scaled, {"first": "fbf", "second": "fbf"}, trials=3, keep_x=True).runs
    points = np.stack(runs["x"])
    assert points == pytest.approx(np.full((6, 2), 0.5))
    assert np.array_equal(points[:3], points[3:])
    assert M.data.tolist() == [1, 1]
    assert len(log) > runs["nf"].sum()


def test_large_data_are_not_copied_for_each_run():
    data, copies = np.ones(2_000_000), []

    def operator(x):
        copies.append(tracemalloc.get_traced_memory()[1] // data.nbytes)
        return x - data[0]

    mini_eg.compare(mini_eg.Equation(operator, dimension=1), ["fbf"], trials=1)
    tracemalloc.start()
    try:
        mini_eg.compare(mini_eg.Equation(operator, dimension=1), ["fbf"], trials=5)
    finally:
        tracemalloc.stop()
    assert max(copies) == 1


SPAWNING = """
import subprocess, sys, time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
import numba, numpy as np
import mini_eg

def burn(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass

@numba.njit("float64(float64)")
def spin(t):
    while not t <= 1:
        t /= 2
    return t

def leave_a_process(name):
    sleeper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"], start_new_session=True)
    Path(FOLDER, name).write_text(str(sleeper.pid))

@dataclass(frozen=True)
class Spawner(mini_eg.Method):
    act: str = ""

    def steps(self, oracle, x):
        for _ in range(4):
            yield x, oracle.residual(x, oracle(x))
        if self.act == "wait":
            subprocess.run([sys.executable, "-c", "import time\\nwhile time.process_time() < 0.5: pass"])
        if self.act == "pool":
            ProcessPoolExecutor(1).submit(burn, 0.5).result()
        if self.act in ("leave", "stick"):
            leave_a_process(self.act)
        if self.act == "stick":
            spin(np.nan)
        x = x - oracle(x)
        yield x, oracle.residual(x, oracle(x))
"""


def spawning(folder, acts):
    project(folder, f"methods: [spawner]\ncases: [shift]\nmethod_options: {{spawner: {{act: {acts}}}}}\n")
    (folder / "spawning.py").write_text(f"FOLDER = {str(folder)!r}\n{SPAWNING}")
    (folder / "conf/method/spawner.yaml").write_text("_target_: spawning.Spawner\n")
    return folder


def has_ended(folder, name):
    pid = int((folder / name).read_text())
    return not psutil.pid_exists(pid) or is_gone(psutil.Process(pid))


@pytest.mark.parametrize("executor", ["local", "dask"])
def test_child_processes_are_timed_and_ended_and_compiled_code_is_stopped(tmp_path, executor):
    spawning(tmp_path, "[leave, pool, stick, wait]")
    mine(tmp_path, "trials=1", "time_limit=3", f"executor={executor}", code=1, afresh=True)
    rows = stored(tmp_path).set_index("variant")
    assert rows["status"].tolist() == ["converged", "converged", "time_limit", "converged"]
    assert (rows.loc[["act=pool", "act=wait"], "tcpu"] > 0.45).all()
    wait_until(lambda: has_ended(tmp_path, "leave") and has_ended(tmp_path, "stick"), 10)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_stuck_run_and_its_children_end_with_the_runner(tmp_path, number):
    runner = start(spawning(tmp_path, "stick"), "trials=1", "workers=1")
    wait_until(lambda: (tmp_path / "stick").exists() and (tmp_path / "stick").read_text())
    family = psutil.Process(runner.pid).children(recursive=True)
    os.killpg(runner.pid, number)
    runner.communicate(timeout=60)
    wait_until(lambda: all(map(is_gone, family)), 30)


def test_an_exception_in_a_worker_of_compare_reaches_the_caller():
    def operator(x):
        raise ZeroDivisionError("on purpose")

    with pytest.raises(ZeroDivisionError, match="on purpose"):
        mini_eg.compare(mini_eg.Equation(operator, dimension=1), ["fbf"], workers=1)


def test_a_generator_carries_nothing_over(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nmax_iter: 3\n")
    toys = (tmp_path / "toys.py").read_text().replace("RATE = 0.5", "RATES = (1 / k for k in range(2, 99))")
    toys = toys.replace("else RATE)", "else next(RATES))")
    (tmp_path / "toys.py").write_text(toys)
    mine(tmp_path)
    # The steps 1/2, 1/3 and 1/4 leave a quarter of the residual.
    starts = [np.linalg.norm(np.random.default_rng(seed).standard_normal(3)) for seed in (0, 1)]
    assert stored(tmp_path)["residual"].tolist() == pytest.approx(np.divide(starts, 4))


def test_a_run_leaves_the_environment_as_it_was():
    def operator(x):
        os.environ["SPOILED"] = "1"
        return x - 1

    mini_eg.compare(mini_eg.Equation(operator, dimension=1), ["fbf"], trials=1)
    assert "SPOILED" not in os.environ


def test_a_single_slot_is_put_back_and_a_read_only_dict_is_left_alone():
    class ReadOnly(dict):
        def clear(self):
            raise TypeError("It is read-only.")

    class Counter:
        __slots__ = "calls"

    class Operator:
        def __init__(self):
            self.constants, self.counter = ReadOnly(root=1.0), Counter()
            self.counter.calls = 0

        def __call__(self, x):
            self.counter.calls += 1
            return x - self.constants["root"]

    operator = Operator()
    mini_eg.compare(mini_eg.Equation(operator, dimension=1), ["fbf"], trials=2)
    assert operator.counter.calls == 0


def test_a_module_that_holds_an_iterator_is_warned_of(tmp_path):
    project(tmp_path, "methods: [fbf]\ncases: [{problem: line}]\nplots: []\n")
    (tmp_path / "leaking.py").write_text(
        "import mini_eg\nROWS = iter([1])\ndef line(): return mini_eg.Equation(lambda x: x, dimension=1)\n"
    )
    (tmp_path / "conf/problem/line.yaml").write_text("_target_: leaking.line\n")
    done = mine(tmp_path)
    assert "runs of FBF had no warm-up" in done.stdout + done.stderr
