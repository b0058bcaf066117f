"""The columns of swept and tuned options."""

import pandas as pd
from command_line import mine
from toy_studies import (
    authored,
)


def test_a_sweep_has_a_column_for_each_option_and_only_the_csv_has_empty_ones(tmp_path):
    authored(tmp_path, "methods: [descent]\ncases: [{problem: line, n: [1, 2]}]\nplots: []\n")
    mine(tmp_path, "step=[0.5,0.9]", "twin=[1,2]")
    table = pd.read_csv(tmp_path / "results/mine.csv")
    assert table.loc[1, ["Method", "step", "twin", "n"]].tolist() == ["Descent (step=0.5 twin=2)", 0.5, 2, 1]
    assert table["Set-up (s)"].isna().all()
    heading = (tmp_path / "results/mine.md").read_text("utf-8").splitlines()[2]
    assert heading.startswith("| Problem | n | Method | step | twin |") and "Set-up" not in heading
