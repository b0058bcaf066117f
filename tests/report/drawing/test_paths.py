"""Paths in the plane."""

import numpy as np
from by_hand import note_of
from toy_studies import (
    compared,
    line,
)

from mini_eg.methods import create
from mini_eg.report.drawing.paths import paths


def test_paths_have_four_panels_of_six_curves_and_go_on_in_further_figures(monkeypatch):
    methods = {f"t={t:.2f}": create("forb", {"step": t}) for t in np.linspace(0.1, 0.4, 8)}
    # compare keeps no paths, so two metrics stand in for the coordinates.
    path = {"u": lambda x: x[0], "v": lambda x: x[1]}
    monkeypatch.setattr("mini_eg.report.drawing.paths.PATH_SERIES", tuple(path))
    problems = {case: line(2) for case in ("a 1", "a 2", "a 3", "a 4", "b 1")}
    runs = compared(problems, methods, trials=1, metrics=path, max_iter=5)
    first, second = paths(runs)
    assert [panel.get_title() for plot in (first, second) for panel in plot.figure.axes] == [*problems]
    assert [len(panel.lines) for panel in first.figure.axes] == [6] * 4
    assert "Shows only 4 of 5 cases; this is figure 1 of 2. Shows only 6 of 8 methods" in note_of(
        first.figure
    )
