"""One run cannot change what another sees."""

import json
import os
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from command_line import mine, project, stored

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
