"""Each folder of `examples/papers/` runs as its README says, and gives the result that it states."""

import shutil

import pandas as pd
from command_line import ROOT, run


def checked(paper, tmp_path):
    """What the command prints, and the published numbers beside ours."""
    folder = shutil.copytree(ROOT / "examples/papers" / paper, tmp_path / paper, ignore=_what_a_run_wrote)
    printed = run(folder, "run", f"experiment={paper}").stdout
    return printed, pd.read_csv(folder / f"results/{paper}_published.csv")


def _what_a_run_wrote(folder, names):
    return {"results", "figures"}


def test_at_least_80_of_jians_84_counts_are_exact(tmp_path):
    printed, numbers = checked("jian2022", tmp_path)
    counts = numbers[numbers["measure"].isin(["itr", "nf"])]
    assert len(counts) == 84
    assert (counts["ours"] == counts["paper"]).sum() == (counts["exact"] == "yes").sum() >= 80
    assert "differs" not in set(numbers["verdict"])
    assert "holds: EPM needs the fewest evaluations" in printed


def test_all_of_luos_33_counts_are_equivalent(tmp_path):
    printed, numbers = checked("luo2020", tmp_path)
    assert numbers["verdict"].tolist() == ["equivalent"] * 33
    assert "The tolerance bounds the distance" in printed


def test_malitskys_algorithm_2_takes_78_iterations(tmp_path):
    _, numbers = checked("malitsky2018", tmp_path)
    exact = numbers[(numbers["exact"] == "yes") & (numbers["method"] == "algorithm2")]
    assert dict(zip(exact["measure"], exact["ours"], strict=True)) == {"itr": 78, "info.prox": 78, "nf": 154}
