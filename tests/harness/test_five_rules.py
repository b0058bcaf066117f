"""The first three rules of the harness, as seeded properties.

1. A run is the experiment as written: its counts are those of a bare loop over `steps`.
2. Neighbours do not matter: a run gives what it would give alone.
3. History does not matter: after any commands and edits, the tables are those of a fresh folder.
"""

import json
import random
import shutil
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest
import yaml
from command_line import OUTCOME, run, stored

import mini_eg
from mini_eg.harness import streams
from mini_eg.harness.streams import Stream
from mini_eg.methods import NAMES, create
from mini_eg.sets import Ball, Box, NonNegative, Simplex

TOL, CAP = 1e-6, 300


@dataclass(frozen=True)
class Jittery(mini_eg.Method):
    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = oracle.step(x, oracle.rng.uniform(0.1, 0.3), value)


def affine_problem(seed):
    rng = np.random.default_rng(seed)
    A, q = rng.normal(size=(4, 4)), rng.normal(size=4)
    M = (A - A.T) / 4 + np.eye(4)
    domain = [Box(-1, 1), NonNegative(), Simplex(), Ball(np.zeros(4), 1.0)][seed % 4]
    return mini_eg.VariationalInequality(lambda x: M @ x + q, domain, np.linalg.norm(M, 2), dimension=4)


def bare_loop(problem, method, x, seed):
    oracle = mini_eg.Oracle(problem, x.size, TOL, CAP, streams.generator(seed, Stream.ORACLE))
    for nit, (point, residual) in enumerate(method.steps(oracle, x.copy())):
        # Only a point of the set is accepted, so it is an iterate's projection that must pass.
        if nit == CAP or (residual <= TOL and problem.residual(problem.domain.project(point)) <= TOL):
            return nit, oracle.nfev
    raise AssertionError("The method gave up.")


@pytest.mark.parametrize("project_start", [False, True])
@pytest.mark.parametrize("seed", [0, 10])
def test_the_counts_are_those_of_a_bare_loop_from_the_start_as_written(seed, project_start):
    names = ("korpelevich", "fbf", "forb", "agraal", "eg_anderson")
    methods = {"mine": Jittery(), **{name: create(name, {}) for name in names}}
    start = np.random.default_rng(seed).normal(scale=30, size=4)
    limits = {"tol": TOL, "max_iter": CAP, "project_start": project_start}
    runs = mini_eg.compare(affine_problem, methods, 4, start, seed=seed, keep_x=True, **limits).runs
    assert len(runs) == 24
    for row in runs.itertuples():
        problem = affine_problem(row.seed)
        x0 = problem.domain.project(start) if project_start else start
        assert (row.itr, row.nf) == bare_loop(problem, methods[row.method], x0, row.seed)
        assert row.residual == problem.residual(row.x)
        assert "moved_start" not in row.info


def test_every_method_gets_from_outside_the_set_what_it_gets_from_inside_or_says_that_it_moved():
    game = mini_eg.problems.MatrixGame(np.array([[3.0, 1], [0, 2]]))
    equation = mini_eg.Equation(lambda x: x - 1, NonNegative(), 1.0, np.ones(4), dimension=4)
    outcomes = [
        mini_eg.compare({"game": game, "equation": equation}, [*NAMES], 1, [-3, 2, 5, -1], **settings).runs
        for settings in ({"tol": 1e-2, "max_iter": 2000, "project_start": flag} for flag in (False, True))
    ]
    outside, inside = (runs.set_index(["case", "method"]) for runs in outcomes)
    assert not outside["status"].isin(["error", "non_finite"]).any()
    lost = outside[(inside["status"] == "converged") & (outside["status"] != "converged")]
    assert set(lost["status"]) <= {"max_iter"}
    moved = {method for (_, method), info in outside["info"].items() if "moved_start" in info}
    assert moved == {"auto", "newton", "mirror_prox", "regret_matching"}


def test_the_default_start_is_the_problems_own_or_else_the_projection_of_zero():
    def problem(root, start=None):
        made = mini_eg.Equation(lambda x: x - root, Box(2, 9), dimension=1)
        made.start = start
        return made

    problems = {"own": problem(3, [7]), "none": problem(3), "solved": problem(2)}
    runs = mini_eg.compare(problems, [Jittery], 1, max_iter=0, keep_x=True).runs
    assert np.concatenate(runs["x"]).tolist() == [7, 2, 2]
    assert ["solved_at_start" in info for info in runs["info"]] == [False, False, True]


@pytest.mark.parametrize("logarithm", [np.log, lambda x: [__import__("math").log(x[0])]])
def test_an_operator_that_fails_at_a_start_outside_its_set_names_the_cure(logarithm):
    problems = {"fine": mini_eg.Equation(abs), "log": mini_eg.VariationalInequality(logarithm, Box(0.5, 2))}
    assert "project_start: true" in mini_eg.compare(problems, ["fbf"], 1, [-1]).runs["message"][1]


def test_the_residual_and_the_feasibility_are_measured_whatever_the_method_yields():
    class Ported(mini_eg.Method):
        def steps(self, oracle, x):
            while True:
                yield x, 0.1 * np.linalg.norm(value := oracle(x))
                x = x - 0.1 * value

    problem = mini_eg.Equation(lambda x: x + 1, NonNegative(), dimension=1)
    study = mini_eg.compare(problem, [Ported], 1, max_iter=60)
    assert study.runs["residual"][0] == pytest.approx(0.9**60)
    assert json.loads(study.runs["info"][0])["infeasibility"] == pytest.approx(1 - 0.9**60)
    assert len(study.traces) > 20 and study.traces["residual"].values == pytest.approx(
        0.9 ** study.traces["nit"].values
    )


def test_a_root_outside_the_set_is_no_solution_and_costs_only_the_methods_own_evaluations():
    class Unprojected(mini_eg.Method):
        def steps(self, oracle, x):
            while True:
                yield x, oracle.residual(x, value := oracle(x))
                x = x - 0.9 * value

    problem = mini_eg.Equation(lambda x: x - [3, -2], NonNegative(), dimension=2)
    (run,) = mini_eg.compare(problem, [Unprojected], 1, max_iter=40, keep_x=True).runs.itertuples()
    assert (run.status, run.nf) == ("max_iter", 41) and run.x == pytest.approx([3, -2])
    assert json.loads(run.info)["infeasibility"] == pytest.approx(2)


def test_a_curve_shows_the_residual_and_not_the_best_one_so_far():
    class Hopeful(mini_eg.Method):
        def steps(self, oracle, x):
            best = np.inf
            for factor in [0.5] * 16 + [8, 1 / 8] + [0.5] * 3:
                yield x, (best := min(best, abs(oracle(x)[0])))
                x = factor * x

    traces = mini_eg.compare(mini_eg.Equation(lambda x: x), [Hopeful], 1, [1], max_iter=19).traces
    assert traces["residual"][15:19].tolist() == [2.0**-15, 2.0**-16, 2.0**-13, 2.0**-16]


def draws():
    return [np.random.rand(), random.random(), np.random.default_rng().random()]  # noqa: NPY002


def test_the_instance_the_start_and_the_method_draw_apart_and_no_title_seeds_anything():
    def problem(seed):
        made = mini_eg.Equation(lambda x: x, dimension=1)
        made.drawn = [*draws(), np.random.default_rng(seed).random()]
        return made

    class Drawing(mini_eg.Method):
        def steps(self, oracle, x):
            oracle.info["drawn"] = [*oracle.problem.drawn, (x[0] + 2) / 4, *draws(), oracle.rng.random()]
            yield x, 1.0

    runs = mini_eg.compare({"a": problem, "b": problem}, {"A": Drawing(), "B": Drawing()}, 3, "uniform").runs
    drawn = np.array([json.loads(info)["drawn"] for info in runs["info"]]).reshape(4, -1)
    assert (drawn == drawn[0]).all() and len(set(drawn[0].round(12))) == 3 * 9


# Each of these leaves behind what would change a later run.
UNTIDY = """
import functools, itertools, os, random
from dataclasses import dataclass
import numpy as np, pandas as pd
import mini_eg

TABLE, COUNT, NOISE = pd.DataFrame({"b": [1.0, 2.0]}), itertools.count(1), np.random.default_rng()

def untidy(unit=1.0, seed=0):
    TABLE["b"] *= unit
    b = TABLE["b"].to_numpy() + np.random.rand(2) + NOISE.random() + next(COUNT) + float(os.getenv("LEFT", 0))
    problem = mini_eg.Equation(lambda x: x - b, lipschitz=1.0, dimension=2)
    problem.b = b
    return problem

@functools.cache
def memory():
    return {"step": 0.9}

@dataclass(frozen=True)
class Untidy(mini_eg.Method):
    shrink: float = 0.9

    def steps(self, oracle, x):
        os.environ["LEFT"] = "5"
        memory()["step"] *= self.shrink
        oracle.problem.b += random.random() + NOISE.random() + next(COUNT)
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - memory()["step"] * value
"""
PATCHING = (
    "import untidy\nuntidy.TABLE['b'] += 1\nuntidy.memory()['step'] = 0.4\nclass Other(untidy.Untidy): pass\n"
)


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def test_a_run_among_others_gives_what_it_gives_alone(tmp_path):
    files = {
        "untidy.py": UNTIDY,
        "patching.py": PATCHING,
        "conf/problem/untidy.yaml": "_target_: untidy.untidy\nstart: normal\n",
        "conf/method/untidy.yaml": "_target_: untidy.Untidy\n",
        "conf/method/other.yaml": "_target_: patching.Other\n",
        "conf/experiment/g.yaml": "methods: [other, untidy, eg]\ntrials: 3\nplots: []\n"
        "cases: [{problem: untidy, unit: [2, 3], instance_per_trial: [true, false]}]\n",
    }
    run(write(tmp_path, files), "run", "experiment=g", "workers=2")
    together = stored(tmp_path)
    assert len(together) == 36 and set(together["status"]) == {"converged"}
    for number, (_, row) in enumerate(together.groupby("method").sample(1, random_state=0).iterrows()):
        config = json.loads(row["config"])
        case = {
            "unit": config["problem"]["options"]["unit"],
            "instance_per_trial": config["instance_per_trial"],
        }
        words = [f"problem.untidy.{name}={value}" for name, value in case.items()]
        words += [f"methods=[{row['method']}]", f"seed={row['seed']}", "trials=1", f"out={number}"]
        run(tmp_path, "run", "experiment=g", *words)
        assert stored(tmp_path / str(number))[OUTCOME[-4:]].values.tolist() == [row[OUTCOME[-4:]].tolist()]


STUDY = """
import os
import numpy as np
import mini_eg

def line(n=2, seed=0):
    scale = np.loadtxt("root.txt") * float(os.environ["SCALE"])
    root = scale * np.random.default_rng(seed).uniform(1, 100, n)
    return mini_eg.Equation(lambda x: x - root, lipschitz=1.0, dimension=n)
"""
METHOD = """
from dataclasses import dataclass
import mini_eg

@dataclass(frozen=True)
class Descent(mini_eg.Method):
    rate: float = 0.5

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - DAMPING * self.rate * value
"""
BRIEF = "from mini_eg.report import general\ndef report(runs): yield general.results_table(runs)"
CHOICES = {
    "root": ["1", "1000"],
    "scale": ["1", "30"],
    "damping": [1.0, 0.6],
    "rate": [0.5, 0.8],
    "tol": [1e-8, 1e-3],
    "max_iter": [1000, 20],
    "trials": [2, 3],
    "seed": [0, 1],
    "n": [[2], [2, 3], [4]],
    "methods": [["a", "b", "eg"], ["a", "b"]],
    "tune": [None, {"b": {"rate": [0.3, 0.6]}}, {"b": {"rate": [0.3, 0.6, 0.9]}}],
}
OVERRIDES = [["methods=[b]", "tol=0.1"], ["methods=[b]", "seed=7"], ["methods=[a]", "max_iter=5"]]


def lay_out(folder, state):
    experiment = {key: state[key] for key in ("tol", "max_iter", "trials", "seed", "methods", "tune")}
    experiment |= {"cases": [{"problem": "line", "n": state["n"]}], "report": "brief.report"}
    files = {
        "study.py": STUDY,
        "brief.py": BRIEF,
        "first.py": f"DAMPING = {state['damping']}\n{METHOD}",
        "second.py": f"DAMPING = 0.9\n{METHOD}",
        "root.txt": state["root"],
        "conf/problem/line.yaml": "_target_: study.line\ninstance_per_trial: true\n",
        "conf/method/a.yaml": f"_target_: first.Descent\nrate: {state['rate']}\n",
        "conf/method/b.yaml": "_target_: second.Descent\n",
        "conf/experiment/g.yaml": yaml.safe_dump(experiment),
    }
    return partial(run, write(folder, files), env={"SCALE": state["scale"]})


def table(folder):
    """Without its times, as {(case, method): row}."""
    rows = pd.read_csv(folder / "results/g.csv").set_index(["Problem", "Method"])
    return (
        rows[["Itr", "NF", "Residual", "Trials"]]
        .map(lambda value: value if isinstance(value, str) else f"{value:.10g}")
        .T.to_dict()
    )


@pytest.mark.parametrize("seed", range(2))
def test_after_any_edits_and_commands_the_tables_are_those_of_a_fresh_folder(tmp_path, seed):
    rng, state = random.Random(seed), {name: values[0] for name, values in CHOICES.items()}
    used, fresh = tmp_path / "used", tmp_path / "fresh"
    lay_out(used, state)("run", "experiment=g")
    for _ in range(3):
        for name in rng.sample(sorted(CHOICES), 2):
            state[name] = rng.choice([value for value in CHOICES[name] if value != state[name]])
        shutil.rmtree(fresh, ignore_errors=True)
        lay_out(fresh, state)("run", "experiment=g")
        command = lay_out(used, state)
        # One method is brought up to date, and then another command stores other runs beside it.
        command("run", "experiment=g", "methods=[a]")
        command("run", "experiment=g", *rng.choice(OVERRIDES))
        command("report", "experiment=g")
        shown, expected = table(used), table(fresh)
        for place in shown.keys() & expected.keys():
            assert shown[place] == expected[place], (state, place)
        if expected.keys() - shown.keys():
            assert "Left out" in (used / "results/g.md").read_text("utf-8")
        assert shown.keys() & expected.keys()
        command("run", "experiment=g")
        assert table(used) == expected, state


def test_rounding_puts_no_run_outside_its_set():
    problem = mini_eg.problems.policeman_and_burglar(200)
    study = mini_eg.compare(problem, ["agraal", "forb"], 1, metrics={"top": np.max}, max_nfev=200)
    assert "utside the set" not in str(study)
