"""The figure of what tuning tried."""

from dataclasses import replace

import pytest
from by_hand import note_of
from toy_studies import (
    compared,
    line,
)

from mini_eg.methods import create
from mini_eg.report.drawing.sensitivity import sensitivity


@pytest.fixture(scope="module")
def tuned():
    methods = {f"FoRB {i}": create("forb", {}) for i in range(9)}
    tune = {label: {"step": [0.1 + i / 100, 0.3]} for i, label in enumerate(methods)}
    problems = {f"line {n}": line(n + 1) for n in range(7)}
    return compared(problems, methods | {"Untuned": "fbf"}, trials=1, tune=tune, max_iter=2)


@pytest.mark.parametrize(("cases", "rivals"), [(1, []), (7, []), (7, ["Untuned"])])
def test_the_tuning_figure_of_a_large_experiment_has_four_panels_and_six_methods(tuned, cases, rivals):
    runs = tuned.only([sample for samples in [*tuned.cases.values()][:cases] for sample in samples])
    (plot,) = sensitivity(replace(runs, rivals=rivals))
    curves = [sum(len(line.get_xdata()) > 0 for line in panel.lines) for panel in plot.figure.axes]
    assert curves == [6] * min(cases, 4)
    assert f"Only {sum(curves)} of {9 * cases} curves are drawn" in note_of(plot.figure)
    if not rivals:
        (plot,) = sensitivity(replace(runs, rivals=["all"]))
        assert [len(panel.lines) for panel in plot.figure.axes] == [9] * cases
        assert not note_of(plot.figure)
