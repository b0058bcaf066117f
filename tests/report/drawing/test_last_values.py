"""Last values against an option."""

import numpy as np
import pytest
from by_hand import legend_of, note_of, runs_of
from toy_studies import (
    AGAINST_RATE,
    Plain,
    boxed,
    drawn,
    line,
    loss,
    rated,
    struck_out,
)

import mini_eg
from mini_eg.errors import InputError
from mini_eg.harness.plan.model import View
from mini_eg.report.drawing import style


@pytest.mark.parametrize("status", ["stalled", "max_iter", "time_limit", "diverged"])
def test_no_curve_against_an_option_dips_to_an_unsolved_run(status):
    once = ["converged", "converged", status]
    runs = runs_of(
        rated("a", [30] * 3), rated("a", [40, 50, 2], 2, status=once), rated("a", [2] * 3, 3, status=status)
    )
    figure = drawn(runs, AGAINST_RATE)
    (panel,) = figure.axes
    *solved, unsolved = panel.lines[0].get_ydata()
    assert solved == [30, 50] and 2 < panel.get_ylim()[0] < panel.get_ylim()[1] < unsolved
    assert legend_of(figure) == ["a", style.HOLLOW, style.UNSOLVED]


def test_with_no_tolerance_the_cost_of_the_budget_is_drawn():
    runs = runs_of(*(rated("a", [9], r, status="max_iter", tcpu=2.0 * r, config={"tol": 0}) for r in (1, 2)))
    assert drawn(runs, View("tcpu", "rate")).axes[0].lines[0].get_ydata().tolist() == [2, 4]


def test_last_values_against_an_option():
    study = mini_eg.compare({f"n={n}": line(n) for n in (1, 100, 10_000)}, [Plain(0.5), Plain(0.9)], trials=1)
    (panel,) = study.plot("itr", against="n").axes
    for curve, rate in zip(panel.lines, (0.5, 0.9), strict=True):
        assert curve.get_xdata().tolist() == [1, 100, 10_000]
        # The residual is √n (1 − rate)^k, and the tolerance 1e-8.
        exact = np.log(1e-8 / np.sqrt(curve.get_xdata())) / np.log(1 - rate)
        assert curve.get_ydata() == pytest.approx(exact + 0.5, abs=0.51)
    panels = study.plot("nf", against="rate").axes
    assert [panel.lines[0].get_xdata().tolist() for panel in panels] == [[0.5, 0.9]] * 3
    with pytest.raises(InputError, match="size"):
        study.plot("nf", against="size")


def test_a_figure_of_last_values_marks_them_too():
    study = mini_eg.compare(
        {f"n={n}": boxed(n) for n in (1, 2)}, {"Free": Plain(0.2)}, 1, max_iter=6, metrics=[loss]
    )
    figure = study.plot("loss", against="n")
    assert len(struck_out(figure)["Free"]) == 2 and "outside the set" in note_of(figure)
