"""Axes and their numbers."""

import pytest
from toy_studies import (
    Plain,
    line,
    shown,
)

import mini_eg


def numbers_on(axis):
    low, high = axis.get_view_interval()
    ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=True)
    return {label.get_text() for place, label in ticks if low <= place <= high} - {""}


@pytest.mark.parametrize("offset", [0.32, 12_891, -5e7])
def test_values_that_differ_print_apart_on_an_axis_with_numbers(offset):
    metrics = {"f": lambda x: offset - 0.01 * x[0]}
    study = mini_eg.compare(line(), {"A": Plain(0.9), "B": Plain(0.5)}, 1, metrics=metrics, max_iter=1)
    cells = [float(cell.strip("*")) for cell in shown(study)["f"]]
    assert cells[0] < cells[1] or offset < 0
    assert cells == pytest.approx([offset - 0.009, offset - 0.005], rel=5e-3)
    (panel,) = study.plot("f").axes
    assert panel.get_yscale() == "linear"
    assert min(len(numbers_on(panel.xaxis)), len(numbers_on(panel.yaxis))) >= 2
