"""A figure says in itself what it leaves out."""

from dataclasses import replace

import numpy as np
import pytest
from by_hand import note_of, runs_of, sample
from matplotlib.figure import Figure
from mini_eg.experiments.mini_extragradient import figures
from toy_studies import (
    AGAINST_RATE,
    CONVERGENCE,
    drawn,
    rated,
)

from mini_eg.frames.runs import Omission
from mini_eg.harness.cell import SOLVED_AT_START
from mini_eg.harness.plan.model import PROFILE
from mini_eg.report.drawing import footnote, style


@pytest.mark.parametrize("view", [CONVERGENCE, AGAINST_RATE])
def test_a_figure_counts_the_cases_and_the_failures_that_it_leaves_out(view, monkeypatch):
    monkeypatch.setattr("mini_eg.report.drawing.convergence.MAX_PANELS", 2)
    runs = runs_of(
        *(rated("a", [9, 9], case=c, status="max_iter" if c == "z" else "converged") for c in "xyz")
    )
    note = note_of(drawn(runs, view))
    if view == CONVERGENCE:
        assert "Shows only 2 of 3 cases" in note and "cases: all" in note and "not drawn: 2;" in note
    else:
        assert "over 3 cases" in note
    assert "Shows only 1 of 3 cases" in note_of(drawn(runs, view._replace(cases=("z",))))
    for cases in (("all",), ("x", "y", "z")):
        whole = drawn(runs, view._replace(cases=cases))
        assert len(whole.axes) == 3 and not note_of(whole)


@pytest.mark.parametrize("view", [CONVERGENCE, AGAINST_RATE, PROFILE])
def test_a_figure_counts_the_methods_that_it_leaves_out(view):
    runs = runs_of(
        *(rated(name, [9 + i]) for i, name in enumerate("abcdefg")), rated("h", [2], status="stalled")
    )
    note = note_of(drawn(runs, view))
    assert "Shows only 6 of 8 methods; rivals=all" in note and "not drawn: 1;" in note
    whole = drawn(replace(runs, rivals=["all"]), view)
    assert len(whole.axes[0].lines) == 8 and not note_of(whole)


@pytest.mark.parametrize("view", [CONVERGENCE, AGAINST_RATE, PROFILE])
def test_a_figure_says_that_runs_are_old_or_left_out_or_begin_solved(view):
    reasons = [Omission("Left out", f"{name} on c, whose stored runs have another tol") for name in "xyz"]
    solved = rated("a", [1], case="easy", info={SOLVED_AT_START: True})
    runs = runs_of(
        rated("a", [9]), solved, left_out=[*reasons, Omission("These runs are old", "the code has changed")]
    )
    for words in (
        str(reasons[0]),
        "These runs are old",
        "The table says more",
        "The start already solves easy.",
    ):
        assert words in note_of(drawn(runs, view))


def test_a_figure_names_a_case_in_which_no_run_left_a_trace():
    broken = sample("a", [np.nan], "broken", "error")
    broken["series"][0].clear()
    assert "values for broken" in note_of(drawn(runs_of(sample("a", [5]), broken), CONVERGENCE))


def test_the_papers_sweep_draws_no_cost_for_an_unsolved_run():
    sweep = [
        sample("eg", [nf], options={"beta": b}, status=s)
        for nf, b, s in [(30, 0.5, "converged"), (2, 0.9, "stalled")]
    ]
    figure = next(figures.beta_sweep(runs_of(*sweep))).figure
    assert figure.axes[-1].lines[0].get_ydata().tolist() == [30] and "1 stalled" in note_of(figure)


@pytest.mark.parametrize("layout", ["constrained", "tight", None])
def test_a_note_fits_its_figure_and_covers_nothing(layout):
    figure = Figure(figsize=(4, 5), layout=layout)
    figure.add_subplot(xlabel="x").plot([0, 1], label="a")
    if layout == "constrained":
        style.shared_legend(figure)
    for sentences in (["WWWW $ " * 20], ["WWWW $ " * 20, "More. " * 20]):
        footnote.add(figure, [text.strip() for text in sentences])
    figure.draw_without_rendering()
    (note,) = (text.get_window_extent() for text in figure.texts)
    assert all(figure.bbox.contains(*corner) for corner in note.corners())
    assert not any(note.overlaps(part.get_tightbbox()) for part in (*figure.axes, *figure.legends))
    assert not any(
        legend.get_tightbbox().overlaps(figure.axes[0].get_tightbbox()) for legend in figure.legends
    )
    assert note_of(figure).count("WWWW") == 20
