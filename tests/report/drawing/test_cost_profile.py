"""The profile of one cost, against its definition."""

import numpy as np
import pytest
from by_hand import legend_of, note_of, runs_of, sample
from paper_grid import METHODS, paper_grid

from mini_eg.errors import InputError
from mini_eg.report.drawing.cost_profile import cost_profile
from mini_eg.study.results import Study


def test_every_method_has_a_stair_at_each_of_its_ratios():
    runs = paper_grid(20, 7)
    counts = [s["itr"][0] if s["status"][0] == "converged" else np.inf for s in runs.samples]
    costs = np.reshape(counts, (20, 7))
    ratios = costs / costs.min(axis=1, keepdims=True)
    (panel,) = Study([runs]).profile("itr").axes
    assert panel.xaxis.get_transform().base == 2
    assert [line.get_label() for line in panel.lines] == [*METHODS]
    for line, own in zip(panel.lines, ratios.T, strict=True):
        factors, shares = line.get_data()
        assert line.get_drawstyle() == "steps-post"
        assert set(own[own < np.inf]) <= set(factors)
        assert shares == pytest.approx([np.mean(own <= factor) for factor in factors])


def test_it_says_how_many_methods_it_leaves_out():
    (plot,) = cost_profile(runs_of(*(sample(f"m{i}", [i + 1]) for i in range(10))), "nf")
    assert (plot.suffix, len(legend_of(plot.figure))) == ("profile_nf", 8)
    assert "Shows only 8 of 10 methods" in note_of(plot.figure)


def test_a_method_that_takes_only_some_cases_is_drawn_in_a_panel_of_those():
    runs = runs_of(sample("a", [2], "p"), sample("b", [1], "p"), sample("a", [2], "q"))
    (plot,) = cost_profile(runs, "itr")
    assert [[line.get_label() for line in panel.lines] for panel in plot.figure.axes] == [["a"], ["a", "b"]]


def test_only_a_cost_has_a_profile():
    with pytest.raises(InputError, match="cost of a profile"):
        Study([paper_grid(1, 1)]).profile("residual")
