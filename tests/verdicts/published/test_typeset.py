"""Numbers and marks are read as papers typeset them."""

import math

import pandas as pd
import pytest
from printed_tables import rows_of

from mini_eg.errors import DataError


def row_with(cell, folder):
    return rows_of(pd.DataFrame({"method": ["a"], "tcpu": [cell]}), folder)[0]


@pytest.mark.parametrize(
    ("cell", "value", "half_unit"),
    [
        ("3.2×10^-5", 3.2e-5, 5e-7),
        ("3.2 × 10−5", 3.2e-5, 5e-7),
        (r"$3.20\times10^{-5}$", 3.2e-5, 5e-8),
        ("3.2·10⁻⁵", 3.2e-5, 5e-7),
        ("3,2E–05", 3.2e-5, 5e-7),
        ("10⁴", 1e4, 5e3),
        (r"\textbf{47}", 47, 0.5),
        (r"1\,311", 1311, 0.5),
        ("1311 ± 14", 1311, 0.5),
        (r"$(1.3 \pm 0.1) \times 10^{3}$", 1300, 50),
        ("≥10000", 10000, 0.5),
    ],
)
def test_a_number_keeps_its_value_and_its_precision(tmp_path, cell, value, half_unit):
    row = row_with(cell, tmp_path)
    assert (row.numbers["tcpu"], row.half_units["tcpu"]) == pytest.approx((value, half_unit))
    assert row.is_capped == cell.startswith("≥")


@pytest.mark.parametrize("cell", ["3.2 ± 0.1 × 10^-5", "10−5", "3.2×10", "47*", "<0.01"])
def test_a_doubtful_number_is_refused(tmp_path, cell):
    with pytest.raises(DataError, match="line 2, column tcpu"):
        row_with(cell, tmp_path)


@pytest.mark.parametrize("cell", ["F", "fail", "Failed", "*", "NaN", r"$\ast$"])
def test_a_mark_is_a_failure(tmp_path, cell):
    row = row_with(cell, tmp_path)
    assert (row.failed, row.numbers) == ({"tcpu"}, {})


@pytest.mark.parametrize("cell", ["-", "—", "---", "", "n/a", math.nan])
def test_a_dash_is_not_given(tmp_path, cell):
    row = row_with(cell, tmp_path)
    assert (row.failed, row.numbers) == (set(), {})
