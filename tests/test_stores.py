"""The runs that each release stored still open and report. Never bring `stores/` up to date."""

import shutil

import pandas as pd
import pytest
from command_line import ROOT, run

from mini_eg.harness.store import Store

RUN_COUNTS = {"0.1.0": 24, "0.2.0": 12, "0.3.0": 10, "0.4.0": 10}


def copy_store(release, folder):
    """Put the store where a user has it, and return its runs as pandas reads them."""
    store = shutil.copytree(ROOT / "tests/stores" / release, folder / "results/runs")
    return pd.concat(map(pd.read_parquet, store.glob("*.parquet")))


def in_order(runs):
    return runs.sort_values(["experiment", "key", "seed"], ignore_index=True)


@pytest.mark.parametrize("release", RUN_COUNTS)
def test_a_store_opens_whole(release, tmp_path):
    written = in_order(copy_store(release, tmp_path))
    opened = in_order(Store(tmp_path).read())[written.columns]
    assert len(opened) == RUN_COUNTS[release]
    assert opened.drop(columns="series").equals(written.drop(columns="series"))
    assert opened["series"].map(repr).equals(written["series"].map(repr))


@pytest.mark.parametrize("release", RUN_COUNTS)
def test_a_store_reports_its_counts_without_the_code_that_made_it(release, tmp_path):
    solved = copy_store(release, tmp_path).query("experiment == 'study' and status == 'converged'")
    run(tmp_path, "report")
    reported = pd.read_csv(tmp_path / "results/study.csv")["NF"].dropna()
    means = solved.groupby(["case", "method", "variant"])["nf"].mean()
    assert sorted(reported) == pytest.approx(sorted(means))
