"""What was written against an earlier release, and what that release stored, keep working."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from command_line import OUTCOME, ROOT, run, stored

from mini_eg.harness.store import Store


def opened_study(release, tmp_path, runs):
    folder = shutil.copytree(Path(__file__).with_name("released") / release, tmp_path / "study")
    (folder / "results/runs").mkdir(parents=True)
    written = pd.read_parquet(shutil.move(folder / "study.parquet", folder / "results/runs"))
    opened = Store(folder).read()
    assert len(opened) == runs
    assert opened.drop(columns="series").equals(written.drop(columns="series"))
    assert opened["series"].map(repr).equals(written["series"].map(repr))
    return folder, written


def test_a_study_from_0_2_0_gives_the_same_tables_and_then_the_same_counts(tmp_path):
    folder, _ = opened_study("0.2.0", tmp_path, 12)

    def check(name, columns=None):
        then, now = pd.read_csv(folder / f"{name}.csv"), pd.read_csv(folder / f"results/{name}.csv")
        assert now.columns[: then.shape[1]].equals(then.columns)
        columns = columns or list(then.columns)
        then, now = (t[columns].sort_values(columns[:2], ignore_index=True) for t in (then, now))
        pd.testing.assert_frame_equal(now, then)

    run(folder, "report")
    check("study")
    done = run(folder, "run", "experiment=study", "max_nfev=500")
    assert "Recomputing 12 runs: mini_eg was 0.2.0" in done.stdout
    check("study", ["Problem", "Method", "Itr", "NF"])
    check("study_own")


def test_a_study_from_0_1_0_opens_reports_and_runs_again(tmp_path):
    folder, written = opened_study("0.1.0", tmp_path, 24)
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


def same_table(then, now, ignored="Tcpu"):
    then, now = pd.read_csv(then), pd.read_csv(now)
    assert now.columns[: then.shape[1]].equals(then.columns)
    kept = [name for name in then.columns if not name.startswith(ignored)]
    pd.testing.assert_frame_equal(now[kept], then[kept], atol=1e-12)


def test_a_study_from_0_3_0_gives_the_same_tables_from_its_store_and_from_new_runs(tmp_path):
    folder, _ = opened_study("0.3.0", tmp_path, 10)
    for command in ["report"], ["run", "experiment=study"]:
        run(folder, *command)
        for name in "study.csv", "study_tuning.csv":
            same_table(folder / name, folder / "results" / name)
            (folder / "results" / name).unlink()
    subprocess.run([sys.executable, "notebook.py"], cwd=folder, check=True)
    same_table(folder / "notebook.csv", folder / "results/notebook.csv")


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0"])
def test_the_committed_tables_keep_their_released_names_and_columns(release):
    released = json.loads((Path(__file__).with_name("released") / release / "columns.json").read_bytes())
    for name, columns in released.items():
        header = pd.read_csv(ROOT / f"results/{name}.csv", header=None, nrows=1).iloc[0].tolist()
        assert set(columns) <= set(header), name
