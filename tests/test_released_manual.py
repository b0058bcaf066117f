"""The examples of release 0.4.0's README and manual still work. Never bring `manual_0.4.0/` up to date.

Each page there holds the code blocks of the released page. A block under a heading is a file of that name.
Left out are the examples that need Slurm, or that reproduce the papers in full.
"""

import re
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.io
from command_line import ROOT, run
from sklearn.datasets import dump_svmlight_file

MANUAL = ROOT / "tests/manual_0.4.0"
# These experiments are run. The others take long, so their commands are only checked with --cfg.
QUICK_EXPERIMENTS = {"experiment=games", "experiment=check", "experiment=my_grid"}

# The functions that the manual leaves to its reader.
MY_MODULE = """
import numpy as np
from mini_eg import Equation

def shift(n=2):
    return Equation(lambda x: x - 1, lipschitz=2, dimension=n, gap=lambda x: abs(x - 1).sum())

def accuracy(x):
    return -abs(x - 1).max()

def objective(problem, x):
    return np.sum(problem(x) ** 2)
"""
EXPERIMENT_WITHOUT_KEYS = """
methods: [eg, forb, agraal, fbf]
cases: [{problem: shift, n: [2, 3]}]
trials: 2
tune_trials: 1
report: my_report.report
"""


def blocks(page):
    """Each block's file name, which is empty if it is to be run, with its language and its text."""
    text = (MANUAL / f"{page}.md").read_text("utf-8")
    return re.findall(r"(?:## (\S+)\n\n)?```(\w+)\n(.*?)```", text, re.DOTALL)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def save_files(page, folder):
    for name, _, text in blocks(page):
        if name:
            # A script has no smoke profile, so its trials are cut here.
            write(folder / name, text.replace("trials=9", "trials=2"))


def run_command(line, folder):
    program, *arguments = shlex.split(line, comments=True)
    if program == "python":
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True)
    elif program == "mini-eg" and arguments[0] == "solve":
        run(folder, *arguments)
    elif program == "mini-eg" and QUICK_EXPERIMENTS.intersection(arguments):
        run(folder, *arguments, "profile=smoke", "trials=2", "tune_trials=1", "out=.")
    elif program == "mini-eg":
        run(folder, *arguments, "--cfg", "job")


def follow(page, folder):
    save_files(page, folder)
    variables = {}
    for name, language, text in blocks(page):
        if language == "sh":
            for line in text.splitlines():
                run_command(line, folder)
        elif not name:
            exec(text, variables)
    return variables


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the data files and the method that the manual supposes its reader to have."""
    monkeypatch.chdir(tmp_path)
    X = np.random.default_rng(0).standard_normal((20, 3))
    y = np.arange(20) % 2
    pd.DataFrame(X, columns=list("abc")).assign(outcome=y).to_csv("mine.csv", index=False)
    pd.DataFrame(X, columns=["id", "age", "dose"]).assign(outcome=y).to_csv("patients.csv", index=False)
    dump_svmlight_file(X, y, "samples.svm", zero_based=False)
    np.savez("sensing.npz", A=X, b=X.sum(axis=1))
    M, q = np.eye(2), np.array([[-1.0], [1.0]])
    scipy.io.savemat("problem.mat", {"M": M, "q": q})
    scipy.io.mmwrite("M.mtx", M)
    scipy.io.mmwrite("q.mtx", q)
    write(tmp_path / "conf/method/mine.yaml", "_target_: mini_eg.methods.FBF\n")
    return tmp_path


@pytest.mark.parametrize("page", ["front-page", "auto", "methods", "min-max", "sets"])
def test_a_page_solves_its_problem(page, folder):
    assert follow(page, folder)["result"].success


@pytest.mark.parametrize("page", ["library", "python", "harness", "comparisons", "extending"])
def test_a_page_runs(page, folder):
    follow(page, folder)


def test_the_data_files_load(folder, monkeypatch):
    from mini_eg import datasets

    load = datasets.load
    # Tests download nothing, so a file stands in for the named data set.
    monkeypatch.setattr(
        datasets, "load", lambda name, **options: load(name.replace("colon-cancer", "mine.csv"), **options)
    )
    variables = follow("data", folder)
    assert (variables["X"].shape, variables["A"].shape, variables["M"].shape) == ((20, 2), (20, 3), (2, 2))


def test_the_tutorial_writes_the_files_that_it_names(folder):
    follow("tutorial", folder)
    for name in "games.tex", "games_tuning.md", "check_published.md":
        assert (folder / "results" / name).exists()
    for name in "games_gap_nfev.pdf", "games_tuning.png":
        assert (folder / "figures" / name).exists()


def test_an_experiment_takes_the_keys_and_the_report_function_that_the_pages_show(folder):
    for page in "extending", "checking", "python":
        save_files(page, folder)
    keys = "".join(path.read_text("utf-8") for path in sorted(folder.glob("keys/*.yaml")))
    write(folder / "conf/experiment/keys.yaml", EXPERIMENT_WITHOUT_KEYS + keys)
    write(folder / "conf/problem/shift.yaml", "_target_: my_module.shift\n")
    write(folder / "my_module.py", MY_MODULE)
    write(folder / "table3.csv", "n,method,nf\n2,agraal,50\n2,fbf,100\n")
    run(folder, "run", "experiment=keys")
    assert list(pd.read_csv(folder / "results/keys_medians.csv")) == ["Problem", "Method", "NF"]
    assert (folder / "results/keys_published.md").exists()
