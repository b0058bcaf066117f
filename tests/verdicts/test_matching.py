"""Which runs a published row belongs to."""

import re

import pandas as pd
from any_paper import METHODS, shift, study, true_table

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
