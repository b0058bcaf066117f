"""What an author gets with no report code: metrics, tuning, the terminal, and the upkeep of stored runs."""

import json
import os
import subprocess
import sys

import pandas as pd
import pytest
from command_line import COMMAND, mine, project, run, stored

from mini_eg.errors import InputError
from mini_eg.harness.plan.build import plans

# On F(x) = x − 1 from zero, a step t leaves the distance |1 − t|^k.
OWN = """
from dataclasses import dataclass
import numpy as np
import mini_eg

@dataclass(frozen=True)
class Descent(mini_eg.Method):
    step: float = 0.5
    twin: int = 0

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - self.step * value

def line(n=1):
    return mini_eg.Equation(lambda x: x - 1, lipschitz=1, solution=np.ones(n), dimension=n)

def drawn(seeded=True):
    q = np.random.uniform(1, 9) if seeded else np.random.RandomState().uniform(1, 9)
    return mini_eg.Equation(lambda x: x - q, dimension=1)

def picky(metrics="", max_nfev=0):
    return mini_eg.Equation(lambda x: x - len(metrics) - max_nfev, dimension=1)

def height(problem, x):
    return 10 * x[0]
"""

READER = """
from dataclasses import dataclass
from pathlib import Path
from mini_eg import Method

@dataclass(frozen=True)
class Reader(Method):
    rate: str = ""

    def steps(self, oracle, x):
        rate = float(Path(self.rate).read_text())
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - rate * value
"""


def study(folder, experiment, report=None):
    project(folder, experiment, report)
    (folder / "own.py").write_text(OWN)
    (folder / "conf/method/descent.yaml").write_text("_target_: own.Descent\nlabel: Descent")
    for name in ("line", "drawn", "picky"):
        (folder / f"conf/problem/{name}.yaml").write_text(f"_target_: own.{name}")
    return folder


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_metrics_and_the_last_point_reach_the_store_the_table_and_the_figures(tmp_path):
    settings = "max_nfev: 4\nkeep_x: true\nmetrics: [distance, gap, own.height]\n"
    done = mine(study(tmp_path, f"methods: [descent]\ncases: [line]\n{settings}"))
    row = stored(tmp_path).iloc[0]
    series = {entry["name"]: entry["values"].tolist() for entry in row["series"]}
    assert (row["status"], row["nf"]) == ("max_nfev", 4)
    assert (series["distance"], series["x"]) == ([1, 0.5, 0.25, 0.125], [0.875])
    assert json.loads(row["info"])["metrics"] == {"distance": 0.125, "height": 8.75}
    assert pd.read_csv(tmp_path / "results/mine.csv").loc[0, ["distance", "height"]].tolist() == [0.125, 8.75]
    assert (tmp_path / "figures/mine_height_cpu_time.pdf").exists()
    assert all(
        word in done.stdout for word in ("Descent", "8.75", "results/mine.md", "mine_distance_nfev.pdf")
    )


def test_tuning_chooses_on_its_own_seeds_and_a_wider_grid_adds_only_its_new_runs(tmp_path):
    study(tmp_path, "methods: [descent]\ncases: [line]\ntune: {descent: {step: [0.2, 0.75, 50]}}\n")
    assert "edge" not in mine(tmp_path).stdout
    rows = stored(tmp_path)
    reported, tried = (rows[rows["experiment"] == name] for name in ("mine", "mine:tuning"))
    assert reported["seed"].tolist() == [0, 1] and reported["itr"].tolist() == [14, 14]
    assert len(tried) == 6 and not set(tried["seed"]) & {0, 1} and "diverged" in set(tried["status"])
    assert "2 diverged" in (tmp_path / "results/mine_tuning.md").read_text("utf-8")
    run(tmp_path, "report")
    assert pd.read_csv(tmp_path / "results/mine.csv")[["step", "Trials"]].to_numpy().tolist() == [[0.75, 2]]
    done = mine(tmp_path, "tune.descent.step=[0.1,0.2,0.75]")
    assert "2 computed" in done.stdout and "edge of its grid for Descent (step=0.75)" in done.stdout
    latex = (tmp_path / "results/mine.tex").read_text()
    assert r"0.75$^\dagger$" in latex and "Widen" not in latex


def test_a_sweep_has_a_column_for_each_option_and_only_the_csv_has_empty_ones(tmp_path):
    study(tmp_path, "methods: [descent]\ncases: [{problem: line, n: [1, 2]}]\ntrace: false\n")
    mine(tmp_path, "step=[0.5,0.9]", "twin=[1,2]")
    table = pd.read_csv(tmp_path / "results/mine.csv")
    assert table.loc[1, ["Method", "step", "twin", "n"]].tolist() == ["Descent (step=0.5 twin=2)", 0.5, 2, 1]
    assert table["Set-up (s)"].isna().all()
    heading = (tmp_path / "results/mine.md").read_text("utf-8").splitlines()[2]
    assert heading.startswith("| Problem | n | Method | step | twin |") and "Set-up" not in heading


def test_only_what_changed_is_drawn_and_a_recomputation_says_why(tmp_path):
    mine(study(tmp_path, "methods: [descent]\ncases: [line]\ntrace: false\n"))
    table = tmp_path / "results/mine.md"
    written = table.stat().st_mtime_ns
    assert "Descent" in mine(tmp_path).stdout and table.stat().st_mtime_ns == written
    table.unlink()
    mine(tmp_path)
    assert table.exists()
    assert "Recomputing 2 runs: tol was 1e-08 and is 0.001." in mine(tmp_path, "tol=1e-3").stdout
    assert "0.001" in table.read_text("utf-8")
    edit(tmp_path / "own.py", "10 * x", "20 * x")
    assert "the module own has changed" in mine(tmp_path, "tol=1e-3").stdout


def test_prune_asks_and_removes_only_what_is_out_of_date(tmp_path):
    study(tmp_path, "methods: [descent]\ncases: [shift]\ntrace: false\n")
    (tmp_path / "conf/experiment/other.yaml").write_text(
        "methods: [fbf]\ncases: [shift]\ntrials: 1\ntrace: false"
    )
    run(tmp_path, "run", "experiment=[mine,other]")
    run(tmp_path, "run", "experiment=other", "tol=1e-3", "add_methods=[toy]")
    (tmp_path / "results/mine_notes.md").write_text("Mine.")
    edit(tmp_path / "own.py", "10 * x", "20 * x")
    edit(tmp_path / "toys.py", "RATE = 0.5", "RATE = 0.25")
    run(tmp_path, "report")
    # Code that cannot be found is not known to have changed.
    (tmp_path / "toys.py").unlink()

    def prune(answer):
        return subprocess.run(
            [*COMMAND, "runs", "--prune"], cwd=tmp_path, input=answer, capture_output=True, text=True
        )

    assert "2 of descent in mine" in prune("").stdout and len(stored(tmp_path)) == 5
    assert "Removed 2 runs" in prune("y\n").stdout
    assert stored(tmp_path)["method"].tolist() == ["fbf", "fbf", "toy"]
    assert {path.name for path in tmp_path.glob("*/mine*") if path.is_file()} == {"mine_notes.md"}
    assert (tmp_path / "results/other.md").exists()
    assert 'id="mine"' not in (tmp_path / "results/report.html").read_text("utf-8")


def test_random_instances_are_shared_or_else_the_report_warns(tmp_path):
    cases = "cases: [drawn, {problem: drawn, seeded: false}]"
    mine(study(tmp_path, f"methods: [descent]\n{cases}\nmax_iter: 0\ntrace: false\n"))
    done = mine(tmp_path, "add_methods=[toy]")
    assert stored(tmp_path).groupby("case")["residual"].nunique().tolist() == [1, 2]
    assert "different instances of drawn seeded=False, so" in done.stdout


def test_a_users_cached_kernel_follows_an_edited_constant(tmp_path):
    study(tmp_path, "methods: [descent]\ncases: [line]\nmax_iter: 0\n", "shift.no_report")
    kernel = "import numba\nfrom aid import K\n@numba.njit(cache=True)\ndef F(x): return x - K\n"
    (tmp_path / "own.py").write_text(kernel + OWN.replace("lambda x: x - 1,", "F,"))
    for constant in ("1.0", "777.0"):
        (tmp_path / "aid.py").write_text(f"K = {constant}")
        mine(tmp_path)
    assert set(stored(tmp_path)["residual"]) == {1, 777}


@pytest.fixture
def planned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def plan(experiment, *overrides):
        study(tmp_path, experiment)
        return list(plans("run", ["experiment=mine", *overrides])[0].cells())

    yield plan
    for name in ("own", "toys", "shift"):
        sys.modules.pop(name, None)


def test_a_tuned_case_and_an_untuned_one_keep_a_row_each(planned):
    cases = "cases: [line, {problem: line, label: untuned, tune: false}]"
    cells = planned(f"methods: [descent]\n{cases}\ntune: {{descent: {{step: [0.5, 1]}}}}")
    assert [cell.case for cell in cells] == ["line", "untuned"] and cells[0].key != cells[1].key


def test_a_users_problem_keeps_options_that_have_the_names_of_new_keys(planned):
    (cell,) = planned("methods: [fbf]\ncases: [{problem: picky, metrics: abc}]", "max_nfev=7")
    assert (cell.problem.options, cell.metrics, cell.max_nfev) == (
        {"metrics": "abc", "max_nfev": 7},
        (),
        None,
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("metrics: [gaps]", "gaps"),
        ("metrics: [own.missing]", "own.missing"),
        ("rank_by: gap", "rank_by"),
        ("tune: {fbf: {stepp: [1]}}", "stepp"),
        ("tune: {fbf: {step: []}}", "no value"),
        ("tune: {fbf: {step: [1, -1]}}", "step"),
        ("tune: {fbf: [1, 2]}", "mapping"),
        ("tune: {fbf: {step: [1, 2]}}\nseed: 3000000001", "kept for tuning"),
        ("max_nfev: -1", "max_nfev"),
        ("rivals: [nobody]", "nobody"),
    ],
)
def test_a_bad_setting_is_named_before_anything_runs(planned, text, words):
    with pytest.raises(InputError, match=words):
        planned(f"methods: [fbf]\ncases: [cournot]\n{text}\n")


def test_run_from_a_script_sees_an_edit_and_stores_as_the_command_does(tmp_path):
    study(tmp_path, "methods: [descent]\ncases: [line]\nmetrics: [distance]\n", "shift.no_report")
    (tmp_path / "script.py").write_text(
        """
import pathlib, mini_eg, own
first = mini_eg.run("experiment=mine", "workers=1")
pathlib.Path("own.py").write_text(pathlib.Path("own.py").read_text().replace("= 0.5", "= 0.75"))
second = mini_eg.run("experiment=mine", "workers=1")
print("got", first.runs["step"].tolist(), second.runs["itr"].tolist(), len(second.traces), own.Descent().step)
"""
    )
    output = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, env=os.environ, text=True)
    assert output.count("got") == 1 and "got [0.5, 0.5] [14, 14] 30 0.5" in output
    assert "0 computed, 2 already stored" in mine(tmp_path).stdout


def test_each_value_of_a_tuned_file_option_opens_its_own_file(tmp_path):
    home, elsewhere = tmp_path / "home", tmp_path / "elsewhere"
    project(home, "methods: [reader]\ncases: [shift]\ntune: {reader: {rate: [slow.txt, quick.txt]}}\n", None)
    files = {
        "slow.txt": "0.1",
        "quick.txt": "0.9",
        "conf/method/reader.yaml": "_target_: reader.Reader",
        "reader.py": READER,
    }
    for name, text in files.items():
        (home / name).write_text(text, "utf-8")
    elsewhere.mkdir()
    run(elsewhere, "run", "experiment=mine", "--config-dir", str(home / "conf"))
    counts = stored(elsewhere).query("experiment == 'mine:tuning'").groupby("variant")["itr"].mean()
    assert counts["rate=slow.txt"] > 10 * counts["rate=quick.txt"]
