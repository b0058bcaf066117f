"""Which runs a published row belongs to."""

import re

import pandas as pd
import pytest
from any_paper import METHODS, judged, shift, study, true_table
from printed_tables import TAN

import mini_eg


def test_a_row_that_fits_no_case_or_several_is_named_and_kept(capsys):
    strays = pd.DataFrame({"n": [7, 4, None], "method": ["Quick", "Other", "Quick"], "itr": 30.0})
    found = study(published=pd.concat([true_table(), strays], ignore_index=True)).published
    assert found["verdict"].tolist() == ["equivalent"] * 4 + ["not comparable"] * 3
    warnings = capsys.readouterr().err
    for words in ("line 6 .* no case", "line 7 .* no such method", "line 8 .* fits 2 cases"):
        assert re.search(words, warnings)


def test_the_lower_half_of_a_merged_cell_is_not_taken_for_another_case():
    table = pd.DataFrame({"n": [4000, None], "method": ["Quick", "Slow"], "itr": [33, 500]})
    found = mini_eg.compare({"n=4": shift(4)}, METHODS, trials=3, published=table).published
    assert found["verdict"].tolist() == ["not comparable"] * 2
    assert "may mean n=4000" in found["why"][1]


@pytest.mark.parametrize(
    ("label", "rename"),
    [("Example 4.{}, g0 = {}", {}), ("g0={1} model=m{0}", {"Example 4.1": "m1", "Example 4.2": "m2"})],
)
def test_a_heading_fits_a_case_by_its_label_or_its_options(tmp_path, label, rename):
    (tmp_path / "table.csv").write_text(TAN, "utf-8")
    problems = {label.format(example, start): shift(2) for example in (1, 2) for start in (50, 90)}
    names = rename | {"Our Alg. 3.4": None, "Our Alg. 3.5": "Quick"}
    table = {"source": tmp_path / "table.csv", "rename": names}
    found = mini_eg.compare(problems, {"Quick": METHODS["Quick"]}, trials=1, published=table).published
    counts = found[found["measure"] == "itr"]
    assert dict(zip(counts["case"], counts["paper"], strict=True)) == dict(
        zip(problems, [20, 19, 45, 46], strict=True)
    )


def test_each_column_of_a_line_is_matched_apart():
    table = true_table().pivot(index="n", columns="method", values="itr").assign(Other=7)
    found = judged(published={"source": table, "cells": ["itr"]}, trials=3).published
    assert found["verdict"].tolist() == ["equivalent", "equivalent", "not comparable"] * 2


def test_a_method_that_is_not_run_gets_one_warning(capsys):
    study(published={"source": pd.DataFrame({"n": [4, 400], "Other": 7}), "cells": ["itr"]}, trials=1)
    assert capsys.readouterr().err.count("no such method") == 1
