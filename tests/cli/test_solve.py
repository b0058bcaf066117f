import json
import re
import shlex
from pathlib import Path

import formulas
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from sklearn import linear_model
from sklearn.datasets import dump_svmlight_file, load_wine
from sklearn.preprocessing import StandardScaler

from mini_eg import problems, solve
from mini_eg.cli import main
from mini_eg.peers import DFSane, ScikitLearn, ScipyAnderson

X = np.random.default_rng(0).standard_normal((20, 5))
Y = np.tile([1.0, -1.0], 10)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dump_svmlight_file(X, Y, "data.svm", zero_based=False)
    np.savetxt("data.csv", np.c_[X, Y], delimiter=",", header="a,b,c,d,e,label", comments="")
    np.savez("data.npz", X=X, y=Y)
    scipy.io.savemat("data.mat", {"X": X, "y": Y})
    np.savez("lcp.npz", M=X.T @ X, q=X[0])
    scipy.io.savemat("lcp.mat", {"M": scipy.sparse.csc_array(X.T @ X), "q": X[0]})
    scipy.io.mmwrite("lcp.mtx", X.T @ X)
    scipy.io.mmwrite("q.mtx", X[:1].T)


@pytest.mark.parametrize("file", ["data.svm", "data.csv", "data.npz", "data.mat"])
def test_fits(file, capsys):
    assert main(["solve", file, "--reg", "0.5", "--json", "--no-intercept"]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["status"] == "converged"
    assert np.linalg.norm(formulas.logistic(X, Y, 0.5)(np.loadtxt(summary["output"]))) <= 1e-8
    flags = "--penalty 1 --no-intercept -o x.npy --method eg --option beta=.7"
    assert main(["solve", file, *flags.split()]) == 0
    x = np.load("x.npy")
    assert np.abs(formulas.lasso(X, Y, 1)(np.r_[x, -x].clip(0))).max() <= 1e-7


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize("kind", ["logistic", "lasso"])
def test_standardized_fits_agree_with_scikit_learn_in_the_units_of_the_file(kind, intercept, sparse, capsys):
    wine, cultivar = load_wine(return_X_y=True)
    features = np.c_[wine[:, 1:], np.full(178, 0.1), np.zeros((178, 20 * sparse))]
    shared = {"fit_intercept": intercept, "tol": 1e-13, "max_iter": 10**6}
    if kind == "lasso":
        y, weight, peer = wine[:, 0], "--penalty=5", linear_model.Lasso(5 / 178, **shared)
    else:
        y, weight = cultivar == 1, "--reg=0.01"
        peer = linear_model.LogisticRegression(C=1 / 1.78, solver="newton-cholesky", **shared)
    np.savez("wine.npz", X=features, y=y)
    assert (
        main(["solve", "wine.npz", weight, "--standardize", "--json", *["--no-intercept"] * (not intercept)])
        == 0
    )
    summary, found = json.loads(capsys.readouterr().out), np.loadtxt("wine.solution.txt")
    scaler = StandardScaler(with_mean=intercept).fit(features)
    peer.fit(scaler.transform(features), y)
    weights = peer.coef_.ravel() / scaler.scale_
    offset = np.ravel(peer.intercept_ - scaler.mean_ @ weights)[: int(intercept)]
    assert found == pytest.approx(np.r_[weights, offset], rel=1e-5, abs=1e-7)
    score = summary["r_squared" if kind == "lasso" else "accuracy"]
    assert score == pytest.approx(peer.score(scaler.transform(features), y))
    assert summary["largest_coefficients"][0][0] == str(np.abs(weights).argmax())


def test_the_summary_suggests_what_the_data_call_for(capsys):
    Path("line.csv").write_text("x,y\n1,98\n2,96\n3,94\n4,92\n5,90\n")
    assert main(["solve", "line.csv", "--penalty", "0.01", "--no-intercept"]) == 0
    assert "forces the fit through zero" in capsys.readouterr().out
    assert main(["solve", "line.csv", "--penalty", "0.01"]) == 0
    assert np.loadtxt("line.solution.txt") == pytest.approx([-1.999, 99.997])
    assert main(["solve", "data.csv"]) == 0
    assert "warning" not in capsys.readouterr().out
    np.savez("uneven.npz", X=X * [1, 1, 1, 1, 100], y=Y)
    main(["solve", "uneven.npz"])
    assert "Try --standardize" in capsys.readouterr().out


def test_the_summary_says_how_the_file_was_understood(capsys):
    rows = "0,0,1.5,a,cancer\n1,1,2.5,b,normal\n2,2,,c,normal\n3,3,0.5,d,cancer\n4,4,3.5,e,normal\n"
    Path("trial.csv").write_text("Unnamed: 0.1,Unnamed: 0,dose,who's,diagnosis\n" + rows)
    assert main(["solve", "trial.csv"]) == 2
    cure = capsys.readouterr().err.partition("\nTry: ")[2]
    assert main(["solve", "trial.csv", "--ignore-columns", "who's", "--drop-incomplete", "--keep-index"]) == 0
    printed = capsys.readouterr().out
    for line in (
        r"samples +4 \(1 incomplete",
        "label +column 'diagnosis'",
        r"positive +'normal' is \+1",
        "dropped +columns .who's",
        r"largest .*'dose' \+",
    ):
        assert re.search(line, printed)
    assert main(["solve", "trial.csv", *shlex.split(cure)]) == 0


def test_an_index_is_refused_until_the_user_says_what_it_is(capsys):
    Path("trial.csv").write_text("id,dose,site,y\n1,3,7,0\n2,1,8,0\n3,2,5,1\n4,5,9,1\n")
    assert main(["solve", "trial.csv", "--ignore-columns", "site"]) == 2
    cure = capsys.readouterr().err.partition("\nTry: ")[2]
    assert main(["solve", "trial.csv", "--json", *shlex.split(cure)]) == 0
    assert json.loads(capsys.readouterr().out)["dropped_columns"] == ["id", "site"]


@pytest.mark.parametrize("arguments", ["lcp.npz", "lcp.mat", "lcp.mtx --q q.mtx"])
def test_solves_an_lcp(arguments):
    assert main(["solve", *arguments.split()]) == 0
    x = np.loadtxt("lcp.solution.txt")
    assert np.linalg.norm(np.minimum(x, X.T @ X @ x + X[0])) <= 1e-8


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("data.svm --method eg --max-iter 1", 1, "Reached max_iter"),
        ("missing.csv", 2, "missing.csv"),
        ("data.svm --method atuo", 2, "Did you mean 'auto'"),
        ("data.svm -o data.svm", 2, "input file"),
        ("lcp.npz --reg 1", 2, "--reg belongs"),
        ("lcp.npz --intercept", 2, "--intercept belongs"),
        ("data.svm --zero-based --n-features 5", 2, "beyond n_features"),
        ("lcp.npz --method eg", 2, "needs an equation"),
    ],
)
def test_failure_is_told_by_the_exit_code(arguments, code, message, capsys):
    before = Path("data.svm").read_bytes()
    assert main(["solve", *arguments.split()]) == code
    assert message in "".join(capsys.readouterr())
    assert Path("data.svm").read_bytes() == before


@pytest.mark.parametrize("peer", [DFSane, ScipyAnderson, ScikitLearn])
def test_peers_are_judged_by_the_same_residual(peer):
    for problem, F in (
        (problems.LogisticRegression(X, Y), formulas.logistic(X, Y, 0.1)),
        (problems.Lasso(X / 5, Y, 0.2), formulas.lasso(X / 5, Y, 0.2)),
    ):
        result = solve(problem, None, peer, max_iter=1000)
        assert result.success
        assert np.linalg.norm(F(result.x)) == pytest.approx(result.residual, abs=1e-14)
        assert not solve(problem, None, peer, tol=1e-14, max_iter=1).success
