"""The reference runs: what ships, and how local runs are set beside them."""

import re
import shutil

import pandas as pd
import pytest
from command_line import ROOT, run, stored

from mini_eg.harness import reference
from mini_eg.harness.store import Store
from mini_eg.verdicts.words import GUESSED

ONE_CELL = "experiment=anderson_table5", "methods=[korpelevich]", "n=100", "step=0.01"


def test_they_are_small_and_tell_nothing_of_their_host():
    assert reference.path().stat().st_size <= 8e6
    rows = reference.rows()
    assert set(rows["host"]) == {""}
    texts = rows[["message", "config", "command", "machine", "case"]].stack()
    assert not texts.str.contains(r"""(?:^|[\s"'=(])(?:/\w+/|~/|[A-Z]:\\)""").any()


def verdicts(folder):
    return pd.read_csv(folder / "results/scorecard.csv")[["Id", "Verdict", "Why"]]


def without_data(folder):
    return {"MINI_EG_DATA_DIR": "", "MINI_EG_CACHE_DIR": str(folder / "cache")}


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    run(folder, "report", env=without_data(folder))
    return folder


def test_a_clone_rebuilds_the_committed_tables(clone):
    if re.search(r"Runs: \d+(, all)? local", (ROOT / "results/report.html").read_text("utf-8")):
        pytest.skip("the checkout holds its owner's results")
    for pattern in ("results/*.md", "results/*.csv", "results/*.tex"):
        built, committed = (
            {path.name: path.read_bytes() for path in top.glob(pattern)} for top in (clone, ROOT)
        )
        assert built.keys() == committed.keys()
        assert [name for name in built if built[name] != committed[name]] == []
    assert {path.name for path in clone.glob("figures/[!.]*")} == {
        path.name for path in ROOT.glob("figures/[!.]*")
    }


def test_a_small_run_in_a_clone_leaves_its_scorecard_and_its_other_files_whole(clone, tmp_path):
    # A clone has the page, but not what it was put together from.
    shutil.copytree(clone, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".manifest.json"))
    counts = pd.read_csv(tmp_path / "results/iteration_counts.csv")
    done = run(tmp_path, "run", *ONE_CELL, env=without_data(tmp_path))
    page = (tmp_path / "results/report.html").read_text("utf-8")
    assert re.findall(r'<section id="(\w+)"', page) == ["anderson_table5"]
    assert all("run “mini-eg report”" in text for text in (page, done.stdout))
    assert all((tmp_path / path.relative_to(clone)).exists() for path in clone.glob("*/anderson_table6*"))
    assert "This machine against the reference: 10 of 10 runs take exactly as many" in done.stdout
    after = pd.read_csv(tmp_path / "results/iteration_counts.csv")
    assert after["Runs"].value_counts()["local"] == 1
    assert after.drop(columns="Runs").equals(counts.drop(columns="Runs"))
    assert verdicts(tmp_path).equals(verdicts(clone))
    assert set(verdicts(tmp_path).query("Verdict == 'not tested'")["Why"]) <= {GUESSED.why}
    assert "Runs: 10, all local." in (tmp_path / "results/anderson_table5.md").read_text("utf-8")


@pytest.fixture
def study(tmp_path, monkeypatch):
    """A user's folder, with a reference of its own from this very code."""
    folder = shutil.copytree(ROOT / "examples/own_method", tmp_path / "mine")
    monkeypatch.setenv("MINI_EG_REFERENCE", str(tmp_path / "reference.parquet"))
    run(folder, "run", "experiment=my_grid", "methods=[eg]", "out=earlier")
    reference.write(Store(folder / "earlier").read())
    return folder


def test_an_added_method_stands_beside_the_reference_counts_but_not_its_times(study):
    arguments = "run", "experiment=my_grid", "methods=[eg]", "add_methods=[auto]"
    assert "6 computed, 0 already stored. 6 more come from the reference" in run(study, *arguments).stdout
    assert set(stored(study)["method"]) == {"auto"}
    table = pd.read_csv(study / "results/my_grid.csv").set_index("Method")
    assert (
        table.loc["EG", "Itr"].tolist() == pd.read_csv(study / "earlier/results/my_grid.csv")["Itr"].tolist()
    )
    assert table["Tcpu (s)"].isna().tolist() == [True, False] * 2
    assert "6 local, and 6 from the reference (EG)" in (study / "results/my_grid.md").read_text("utf-8")

    assert "6 stored, 6 to run." in run(study, *arguments, "reference=false", "--dry-run").stdout
    assert "6 stored, 6 to run." in run(study, "reproduce", *arguments[1:], "--dry-run").stdout
    with (study / "spring_chain.py").open("a") as file:
        file.write("EDITED = True\n")
    assert "0 stored, 12 to run." in run(study, *arguments, "--dry-run").stdout
