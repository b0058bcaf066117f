"""Curves of the course of the runs."""

import pytest
from by_hand import legend_of, note_of, runs_of, sample
from toy_studies import (
    CONVERGENCE,
    Descent,
    Plain,
    boxed,
    drawn,
    loss,
    seeded_line,
    struck_out,
)

import mini_eg
from mini_eg import Metric
from mini_eg.report.drawing import style


def test_an_exact_answer_is_not_drawn_at_the_level_of_another():
    study = mini_eg.compare(seeded_line, [Descent(1.0), Descent(0.1)], 1, metrics=["distance"], max_nfev=5)
    (panel,) = study.plot("distance").axes
    exact, slow = (curve.get_ydata()[-1] for curve in panel.lines)
    assert exact < panel.get_ylim()[0] < slow == pytest.approx(0.9**4)


def test_runs_that_give_up_do_not_end_a_convergence_curve_early():
    figure = drawn(runs_of(sample("a", [2, 2, 80], status=["stalled", "stalled", "converged"])), CONVERGENCE)
    assert figure.axes[0].lines[0].get_xydata()[-1] == pytest.approx([80, 0.5])
    assert style.HOLLOW in legend_of(figure)


@pytest.mark.parametrize("residual", [0.0, 1e-15])
def test_a_residual_below_the_axis_is_not_drawn_on_it(residual):
    figure = drawn(runs_of(sample("a", [2], residual=residual), sample("b", [9])), CONVERGENCE)
    assert figure.axes[0].lines[0].get_ydata()[-1] < figure.axes[0].get_ylim()[0]
    assert legend_of(figure) == ["a", "b", style.BELOW]


@pytest.mark.parametrize("minus_best", [False, True])
def test_a_figure_marks_the_values_that_were_taken_outside_the_set(minus_best):
    methods, metrics = (
        {"Free": Plain(0.2), "Slow": Plain(0.01)},
        {"loss": Metric(loss, minus_best=minus_best)},
    )
    study = mini_eg.compare(boxed(), methods, trials=1, x0=0.0, max_iter=6, metrics=metrics)
    figure = study.plot("loss", against="nit")
    # The iterates are 1 - 0.8^k, and the set ends at 0.5.
    assert {name: [x for x, _ in points] for name, points in struck_out(figure).items()} == {
        "Free": [4, 5, 6]
    }
    assert style.OUTSIDE in legend_of(figure) and "points of Free lie outside the set" in note_of(figure)
    assert "Runs of Free ended outside the set" in str(study)
    assert not struck_out(study.plot())
