"""What was written against release 0.1.0, and what that release stored, keep working."""

import importlib
import shutil
from pathlib import Path

import pandas as pd
import pytest
from command_line import OUTCOME, run, stored

from mini_eg.harness.store import Store
from mini_eg.moved import MOVED


@pytest.mark.parametrize("name", MOVED)
def test_a_moved_module_keeps_its_import_path(name):
    assert importlib.import_module(name) is importlib.import_module(MOVED[name])


def test_a_users_study_opens_reports_and_runs_again(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("released") / "0.1.0", tmp_path / "study")
    (folder / "results/runs").mkdir(parents=True)
    written = pd.read_parquet(shutil.move(folder / "study.parquet", folder / "results/runs"))
    opened = Store(folder).read()
    assert len(opened) == 24
    assert opened.drop(columns="series").equals(written.drop(columns="series"))
    assert opened["series"].map(repr).equals(written["series"].map(repr))

    run(folder, "report")
    before = pd.read_csv(folder / "results/study_own.csv").drop(columns="Time")
    assert before["Trials"].tolist() == ["3", "3", "3", "3 (3 skipped)"] * 2
    done = run(folder, "run", "experiment=study")
    assert "holds  study: Both converge." in done.stdout
    assert pd.read_csv(folder / "results/study_own.csv").drop(columns="Time").equals(before)
    assert pd.read_csv(folder / "results/iteration_counts.csv")["Paper"].tolist() == [67, 67]
    rows = stored(folder)
    assert set(written["finished"]) < set(rows["finished"])
    assert len(rows[OUTCOME[:-1]].drop_duplicates()) == 24
