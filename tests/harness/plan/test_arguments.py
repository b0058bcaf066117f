"""A bad word on the command line gets a clear message."""

import sys

import pytest

import mini_eg
from mini_eg.cli import main

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("reproduse", "Did you mean 'reproduce'"),
        ("run", "Name the experiment"),
        ("run mini_eg_table1", "experiment=mini_eg_table1"),
        ("run experiment=mini_eg_tabel1", "Did you mean 'mini_eg_table1'"),
        ("reproduce trails=3", "Did you mean 'trials'"),
        ("reproduce profile=smok", "Did you mean 'smoke'"),
        ("reproduce methods=[eg,wachdog_max]", "Did you mean 'watchdog_max'"),
        ("reproduce method.eg.bet=0.5", "Did you mean 'beta'"),
        ("reproduce problem.sensng.n=5", "Did you mean 'sensing'"),
        ("reproduce executor.adress=x", "Did you mean 'address'"),
        ("reproduce datasets=[duek]", "Did you mean 'duke'"),
        ("reproduce beta=1.5", "beta must lie"),
        ("reproduce trials=0", "trials must be"),
        ("reproduce workers=0", "workers must be"),
        ("reproduce trials=3000000000", "too large"),
        ("reproduce methods=[eg", "Bad config or override"),
        ("report profile=smoke experiment=anchored", "holds no runs"),
        (
            "reproduce beta=0.5,0.9",
            "beta=0.5,0.9 gives several values. Add -m to sweep them, or write 'beta=[0.5,0.9]'",
        ),
        ("reproduce -m hydra/launcher=joblib", "Use workers=N"),
        ("run -m experiment=glob(nothing*)", "matches nothing"),
        ("run -m experiment=anchored trials=range(3,1)", "Nothing to run"),
        ("run experiment=[anchored,anderson_table1] methods=[]  ~experiments.anchored.cases", "has no cases"),
    ],
)
def test_bad_input_gets_one_line(arguments, message, capsys):
    assert main(arguments.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.parametrize("words", ["methods=glob(korp*)", "add_problems=[{problem: cournot}]"])
def test_a_scripts_variable_is_not_taken_for_a_word_of_the_command(monkeypatch, capsys, words):
    for name in "korp", "problem":
        monkeypatch.setattr(sys.modules["__main__"], name, print, raising=False)
    mini_eg.run("experiment=anderson_table5", words, "profile=smoke", "--dry-run")
    assert "anderson_table5: korpelevich on" in capsys.readouterr().out
