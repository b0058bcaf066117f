"""Curves that coincide."""

import numpy as np
from toy_studies import (
    Plain,
    line,
    shown,
)

import mini_eg


def test_a_tie_looks_like_a_tie():
    study = mini_eg.compare(line(), {"One": Plain(), "Two": Plain(), "Slow": Plain(0.3)}, trials=1)
    assert [cell.startswith("**") for cell in shown(study)["NF"]] == [True, True, False]
    one, two, _ = study.plot().axes[0].lines
    assert np.array_equal(one.get_xydata(), two.get_xydata())
    assert "-" not in (one.get_linestyle(), two.get_linestyle())
