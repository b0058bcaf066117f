"""The reference runs: what ships, and how local runs are set beside them."""

import re
import shutil

import pandas as pd
import pytest
from command_line import ROOT, run, stored

from mini_eg.frames import sampling
from mini_eg.frames.selection import select
from mini_eg.harness import reference, targets
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.harness.store import Store
from mini_eg.report import repeatability
from mini_eg.report.items import Claim
from mini_eg.report.writer import render
from mini_eg.verdicts.words import Verdict

ONE_CELL = "experiment=anderson_table5", "methods=[korpelevich]", "n=100", "step=0.01"


def test_they_are_small_and_tell_nothing_of_their_host():
    assert reference.path().stat().st_size <= 8e6
    rows = reference.rows()
    assert set(rows["host"]) == {""}
    texts = rows[["message", "config", "command", "machine", "case"]].stack()
    assert not texts.str.contains(r"""(?:^|[\s"'=(])(?:/\w+/|~/|[A-Z]:\\)""").any()


def check_against_the_committed_files(folder):
    for pattern in ("results/*.md", "results/*.csv", "results/*.tex"):
        built, committed = (
            {path.name: path.read_bytes() for path in top.glob(pattern)} for top in (folder, ROOT)
        )
        assert built.keys() == committed.keys()
        assert [name for name in built if built[name] != committed[name]] == []
    assert {path.name for path in folder.glob("figures/[!.]*")} == {
        path.name for path in ROOT.glob("figures/[!.]*")
    }


def test_a_clone_rebuilds_its_tables_and_a_small_run_leaves_its_scorecard_whole(tmp_path):
    no_data = {"MINI_EG_DATA_DIR": "", "MINI_EG_CACHE_DIR": str(tmp_path / "cache")}
    run(tmp_path, "report", env=no_data)
    # After `make reproduce`, the checkout holds its owner's tables and not the committed ones.
    if not re.search(r"Runs: \d+(, all)? local", (ROOT / "results/report.html").read_text("utf-8")):
        check_against_the_committed_files(tmp_path)

    def sections():
        return re.findall(r'<section id="(\w+)"', (tmp_path / "results/report.html").read_text("utf-8"))

    before, counts = sections(), pd.read_csv(tmp_path / "results/iteration_counts.csv")
    # A clone has the page, but not what it was put together from.
    shutil.rmtree(tmp_path / "results/.sections/whole", ignore_errors=True)
    (tmp_path / "results/.sections/anderson_table6.json").unlink()
    done = run(tmp_path, "run", *ONE_CELL, env=no_data)
    assert sections() == before
    assert "This machine against the reference: 10 of 10 runs take exactly as many" in done.stdout
    after = pd.read_csv(tmp_path / "results/iteration_counts.csv")
    assert after["Runs"].value_counts()["local"] == 1
    assert after.drop(columns="Runs").equals(counts.drop(columns="Runs"))
    assert "not comparable" not in set(pd.read_csv(tmp_path / "results/scorecard.csv")["Verdict"])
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


@pytest.mark.parametrize("name", ["mini_eg_figure3", "mini_eg_figure4", "mini_eg_table2", "real_problems"])
def test_a_report_copes_with_one_local_run_among_the_references(name):
    experiment = standard_experiments()[name]
    one = reference.rows().query("experiment == @name").head(1)
    runs = sampling.shown(experiment, one, planned_only=False, may_borrow=lambda _: True, fill=True)
    assert sum(sample.measured("tcpu").size for sample in runs.samples) <= 1
    assert render(lambda: targets.resolve(experiment.report)(runs), name, None)


def test_other_counts_are_put_down_to_the_processor_only_if_the_code_is_the_same():
    rows = reference.rows().query("experiment == 'anderson_table5'").copy()
    rows.loc[rows["method"] == "anderson", "itr"] *= 2

    def said(rows):
        return repeatability.Counts.of(select(rows, (), {}, planned_only=False).samples).sentences()

    assert re.match(
        r"Every run of .*korpelevich.* Some runs of anderson differ.*processor.* 2.00 times", said(rows)
    )
    assert "code has changed" in said(rows.assign(key=rows["settings"] + "-other"))


def test_a_verdict_that_moves_is_named():
    def claims(*verdicts):
        return [Claim(says, "", verdict) for says, verdict in zip("AAB", verdicts, strict=True)]

    before = claims(Verdict.HOLDS, Verdict.HOLDS, Verdict.FAILS)
    assert "on none of the 2 claims" in repeatability.moved_verdicts(before, before)
    said = repeatability.moved_verdicts(claims(Verdict.HOLDS, Verdict.TOO_CLOSE, Verdict.FAILS), before)
    assert "on 1 of the 2 claims" in said and "“A” goes from “holds” to “too close to call”" in said
