"""One run cannot change what another sees, nor escape its clock, its limit or its end."""

import importlib.util
import json
import os
import signal
import subprocess
import sys
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd
import psutil
import pytest
import scipy.sparse
from command_line import is_gone, mine, project, start, stored, wait_until

import mini_eg
from mini_eg.harness.execution import caller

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


def test_no_run_sees_what_an_earlier_one_did(tmp_path):
    cases = "[{problem: fit, dataset: data.npz, unit: [2, 3]}]"
    options = "{meddler: {notes: {a: 1}}}"
    project(tmp_path, f"methods: [meddler]\nmethod_options: {options}\ncases: {cases}\nmax_iter: 3\n")
    (tmp_path / "meddling.py").write_text(MEDDLING)
    (tmp_path / "conf/method/meddler.yaml").write_text("_target_: meddling.Meddler\n")
    (tmp_path / "conf/problem/fit.yaml").write_text("_target_: meddling.fit\ntask: regression\n")
    X = np.random.default_rng(0).normal(size=(20, 3))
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


def test_in_compare_each_trial_takes_what_a_fresh_method_takes():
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
    assert set(mini_eg.compare(line, [method, AdaGrad()], trials=3).runs["itr"]) == {fresh}
    assert (method.sums, method.squares) == (0, [])


def test_in_compare_every_instance_is_built_from_the_callers_objects_and_leaves_them_alone():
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
    assert log == []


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


COSTLY = """
import functools, threading, time
from dataclasses import dataclass
import numba, numpy as np, pandas
import mini_eg

SCALE = 1.0

def note(what):
    with open("log.txt", "a") as log:
        print(what, file=log)

class Large(mini_eg.Equation):
    def compute_lipschitz(self):
        note("constant")
        return 1.0

@numba.njit
def scaled(x):
    return x - SCALE

def build(hazard=None):
    note("build")
    problem = Large(scaled, dimension=2)
    if hazard == "thread":
        threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
    if hazard == "file":
        problem.lines = open(__file__)
    return problem

@functools.cache
def set_up():
    end = time.process_time() + 0.05
    while time.process_time() < end:
        pass

@dataclass(frozen=True)
class Exact(mini_eg.Method):
    scale: float = 1.0
    sets_up: bool = False

    def steps(self, oracle, x):
        global SCALE
        SCALE = self.scale
        oracle.info["is_compiled"] = bool(scaled.signatures)
        oracle.info["line"] = next(getattr(oracle.problem, "lines", iter("-")))
        import slow_to_import
        if self.sets_up:
            set_up()
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - value
"""


def costly(folder, experiment):
    project(folder, experiment + "keep_x: true\n")
    (folder / "costly.py").write_text(COSTLY)
    (folder / "slow_to_import.py").write_text("sum(range(5_000_000))\n")
    (folder / "conf/problem/large.yaml").write_text("_target_: costly.build\n")
    (folder / "conf/method/exact.yaml").write_text("_target_: costly.Exact\n")
    mine(folder)
    rows = stored(folder)
    return rows.join(pd.json_normalize([*map(json.loads, rows["info"])])), (
        folder / "log.txt"
    ).read_text().split()


def test_building_and_compiling_happen_once_and_only_a_methods_own_work_is_on_its_clock(tmp_path):
    options = "method_options: {exact: {sets_up: [false, true]}}"
    rows, log = costly(tmp_path, f"methods: [exact, eg, toy]\ncases: [large]\n{options}\n")
    assert log == ["build", "constant"]
    exact = rows[rows["method"] == "exact"]
    assert exact["is_compiled"].tolist() == [False, True, True, True]
    assert (exact["tcpu"] > 0.04).tolist() == [False, False, True, True]


def test_a_kernel_that_was_compiled_for_one_run_does_not_give_its_constants_to_another(tmp_path):
    rows, _ = costly(tmp_path, "methods: [exact]\ncases: [large]\nmethod_options: {exact: {scale: [1, 3]}}\n")
    assert [series[-1]["values"][0] for series in rows["series"]] == [1, 1, 3, 3]


@pytest.mark.parametrize("hazard", ["thread", "file"])
def test_an_instance_that_a_fork_cannot_copy_is_built_for_each_run(tmp_path, hazard):
    rows, log = costly(tmp_path, f"methods: [exact]\ncases: [{{problem: large, hazard: {hazard}}}]\n")
    assert log == ["build"] * 2
    assert set(rows["status"]) == {"converged"} and rows["line"].nunique() == 1


def test_where_there_is_no_fork_each_run_starts_afresh(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nmax_iter: 1\n")
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text("import os, random, threading\ndel os.fork\n")
    toys = (tmp_path / "toys.py").read_text().replace("RATE = 0.5", "RATES = iter([0.5, 0.1])")
    (tmp_path / "toys.py").write_text(toys.replace("else RATE)", "else next(RATES))"))
    mine(tmp_path, env={"PYTHONPATH": str(tmp_path / "site")}, afresh=True)
    starts = [np.linalg.norm(np.random.default_rng(seed).standard_normal(3)) for seed in (0, 1)]
    assert stored(tmp_path)["residual"].tolist() == pytest.approx(np.divide(starts, 2))


@pytest.fixture
def pickled(monkeypatch):
    """As for a caller that cannot be forked."""
    monkeypatch.setattr(caller, "can_be_forked", lambda: False)


def test_a_pickled_view_still_writes_to_its_base(pickled):
    work = np.zeros((2, 2), order="F")
    top, bottom = work[0], work[::-1][0]

    def operator(x):
        top[:], bottom[:] = x[:2] - 1, x[2:] - 2
        return work.ravel()

    runs = mini_eg.compare(mini_eg.Equation(operator, dimension=4), ["fbf"], trials=1, keep_x=True).runs
    assert runs["x"][0] == pytest.approx([1, 1, 2, 2])


def test_a_metric_that_draws_numbers_leaves_a_random_method_alone():
    class Drawing(mini_eg.Method):
        def steps(self, oracle, x):
            while True:
                yield x, oracle.residual(x, value := oracle(x))
                x = x - np.random.rand() * value  # noqa: NPY002

    line, noise = mini_eg.Equation(lambda x: x - 1, dimension=1), lambda x: np.random.rand()  # noqa: NPY002
    plain, measured = (
        mini_eg.compare(line, [Drawing], 2, metrics=given).runs for given in (None, {"noise": noise})
    )
    assert plain["residual"].equals(measured["residual"])


def test_what_json_cannot_hold_of_a_methods_own_counts_is_kept_as_text():
    class Noting(mini_eg.Method):
        def steps(self, oracle, x):
            oracle.info.update(active={1}, sizes=np.arange(2))
            yield x, oracle.residual(x, oracle(x))

    (info,) = mini_eg.compare(mini_eg.Equation(lambda x: x, dimension=1), [Noting], trials=1).runs["info"]
    assert json.loads(info).items() >= {"active": "{1}", "sizes": [0, 1]}.items()


def test_compare_sends_a_module_as_it_is_in_memory(tmp_path, monkeypatch, pickled):
    root = "@functools.cache\ndef root():\n from later import K\n return K * ROOT"
    (tmp_path / "remembered.py").write_text(f"import functools\nROOT = 1.0\n{root}\n")
    (tmp_path / "later.py").write_text("K = 0.0\n")
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("later").K = 1.0
    module = importlib.import_module("remembered")
    monkeypatch.setattr(module, "ROOT", 2.0)

    def problem(seed):
        module.ROOT += seed
        return mini_eg.Equation(lambda x: x - module.root(), dimension=1)

    runs = mini_eg.compare(problem, ["auto"], trials=2, keep_x=True).runs
    del sys.modules["remembered"], sys.modules["later"]
    assert np.concatenate(runs["x"]) == pytest.approx([2, 3])


@pytest.mark.parametrize("setting", ["ROOT", "STEP"])
def test_a_setting_that_pickling_loses_is_refused_and_its_cure_works(tmp_path, monkeypatch, pickled, setting):
    (site := tmp_path / "site-packages").mkdir()
    (site / f"lab_{setting}.py").write_text("ROOT = 1.0\nSTEP = 0.5\n")
    monkeypatch.syspath_prepend(site)
    lab = importlib.import_module(f"lab_{setting}")

    class Damped(mini_eg.Method):
        def steps(self, oracle, x):
            while True:
                yield x, oracle.residual(x, value := oracle(x))
                x = x - lab.STEP * value

    def problem(seed):
        return mini_eg.Equation(lambda x: x - lab.ROOT, dimension=1)

    def with_the_setting(seed):
        setattr(lab, setting, 0.75)
        return problem(seed)

    assert mini_eg.compare(problem, [Damped], trials=1).runs["itr"][0] == 27
    setattr(lab, setting, 0.75)
    with pytest.raises(mini_eg.errors.InputError, match=f"lacks what you have set in lab_{setting}"):
        mini_eg.compare(problem, [Damped], trials=1)
    runs = mini_eg.compare(with_the_setting, [Damped], trials=1, keep_x=True).runs
    assert (runs["x"][0][0], runs["itr"][0]) == pytest.approx((0.75, 27) if setting == "ROOT" else (1, 14))


def test_an_unseeded_instance_is_not_taken_for_a_lost_setting(pickled):
    def problem(seed):
        root = pd.Series(np.random.default_rng().standard_normal(2)).to_numpy()
        return mini_eg.Equation(lambda x: x - root, dimension=2)

    assert mini_eg.compare(problem, ["fbf"], trials=1).runs["status"][0] == "converged"


OPEN_FILES = """
import mini_eg

open("samples.txt", "w").write("".join(f"{i}\\n" for i in range(9999)))
samples, log = open("samples.txt"), open("log.txt", "w")
log.write("header ")

def problem(seed):
    root = float(samples.readline()) + 1
    log.write("built ")
    return mini_eg.Equation(lambda x: x - root, dimension=1)

runs = mini_eg.compare(problem, ["auto"], trials=3, keep_x=True).runs
assert [round(x[0]) for x in runs["x"]] == [1, 1, 1] and samples.readline() == "0\\n"
log.close()
assert open("log.txt").read() == "header built built built "
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere an open file cannot be sent.")
def test_runs_neither_move_nor_repeat_the_callers_open_files(tmp_path):
    subprocess.run([sys.executable, "-c", OPEN_FILES], cwd=tmp_path, check=True)


UNPICKLABLE = """
import multiprocessing, os, threading, time
os.environ["OPENBLAS_NUM_THREADS"] = "2"
import numpy as np, pytest, mini_eg

roots = (float(k) for k in range(3, 9))

def same(x):
    return x

def problem(seed):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        root = pool.apply(same, [next(roots)])
    return mini_eg.Equation(lambda x: x - root, dimension=1)

runs = mini_eg.compare(problem, ["auto"], trials=2, keep_x=True).runs
assert np.concatenate(runs["x"]) == pytest.approx([3, 3])
threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
with pytest.raises(mini_eg.errors.InputError, match="generator.*function of the seed"):
    mini_eg.compare(problem, ["auto"])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a safe fork")
def test_compare_forks_for_what_cannot_be_pickled_unless_a_thread_could_hold_a_lock(tmp_path):
    subprocess.run([sys.executable, "-c", UNPICKLABLE], cwd=tmp_path, check=True)


def test_a_run_that_raises_has_failed_and_only_a_method_that_always_does_is_raised():
    class Fragile(mini_eg.Method):
        def steps(self, oracle, x):
            yield x, 1 / len(oracle.problem.name)

    def problem(seed):
        line = mini_eg.Equation(lambda x: x - 1, dimension=1)
        line.name = "x" * seed
        return line

    study = mini_eg.compare(problem, [Fragile, "fbf"], trials=2)
    assert study.runs["status"].tolist() == ["error", "stalled", "converged", "converged"]
    assert "seed 0: error. ZeroDivisionError" in "".join(study.failures)
    with pytest.raises(ZeroDivisionError) as raised:
        mini_eg.compare(problem, [Fragile, "fbf"], trials=1)
    assert "in steps" in raised.value.__notes__[0]
    assert raised.value.study.runs["status"].tolist() == ["error", "converged"]


def test_jax_keeps_the_callers_precision_and_compiles_off_the_clock(tmp_path):
    if not importlib.util.find_spec("jax"):
        pytest.skip("needs JAX")
    script = """
import jax, mini_eg
jax.config.update("jax_enable_x64", True)
F = jax.jit(lambda x: x + jax.numpy.tanh(x) - 1 / 3)
F(jax.numpy.ones(3))
runs = mini_eg.compare(mini_eg.Equation(F, dimension=3), ["auto"], trials=2, tol=1e-12).runs
assert set(runs["status"]) == {"converged"} and runs["tcpu"].max() < 0.02, runs[["status", "tcpu"]]
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_trials_that_all_find_one_generator_in_one_state_are_said_to_be_alike():
    rng = np.random.default_rng(0)

    def drawn(seed, own=False):
        root = (np.random.default_rng(seed) if own else rng).random()
        return mini_eg.Equation(lambda x: x - root, dimension=1)

    study = mini_eg.compare({"shared": drawn, "own": partial(drawn, own=True)}, ["fbf"], trials=2)
    assert "Every trial of shared met the same operator" in str(study)
