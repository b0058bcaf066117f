"""The objects of `compare`, when they must be pickled."""

import importlib.util
import sys

import numpy as np
import pandas as pd
import pytest

import mini_eg
from mini_eg.harness.execution import caller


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
