"""A figure or the terminal says in itself what it leaves out, and draws no unsolved run as a cheap one."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from by_hand import legend_of, note_of, runs_of, sample
from matplotlib.figure import Figure
from mini_eg.experiments.mini_extragradient import figures

from mini_eg.harness.cell import SOLVED_AT_START
from mini_eg.harness.plan.model import PROFILE, View
from mini_eg.report import general, origin, terminal
from mini_eg.report.drawing import footnote, style
from mini_eg.report.writer import annotated, table_context

CONVERGENCE, AGAINST_RATE = View("residual", "nfev"), View("nf", "rate")


def drawn(runs, view):
    (plot,) = general.figure(runs, view)
    return plot.figure


def rated(method, nf, rate=1, **more):
    return sample(method, nf, options={"rate": rate}, **more)


@pytest.mark.parametrize("view", [CONVERGENCE, AGAINST_RATE])
def test_a_figure_counts_the_cases_and_the_failures_that_it_leaves_out(view, monkeypatch):
    monkeypatch.setattr("mini_eg.report.drawing.convergence.MAX_PANELS", 2)
    runs = runs_of(
        *(rated("a", [9, 9], case=c, status="max_iter" if c == "z" else "converged") for c in "xyz")
    )
    note = note_of(drawn(runs, view))
    assert "Shows only 2 of 3 cases" in note and "cases: all" in note and "not drawn: 2;" in note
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
    reasons = [f"Left out: {name} on c, whose stored runs have another tol." for name in "xyz"]
    solved = rated("a", [1], case="easy", info={SOLVED_AT_START: True})
    runs = runs_of(rated("a", [9]), solved, left_out=[*reasons, "These runs are old: the code has changed."])
    for words in (reasons[0], "These runs are old", "The table says more", "The start already solves easy."):
        assert words in note_of(drawn(runs, view))


def test_a_profile_can_draw_every_class_of_problems():
    takers = {"x": "ab", "y": "ac", "z": "cd", "w": "ef"}
    runs = runs_of(*(sample(method, [5], case) for case, methods in takers.items() for method in methods))
    assert "of 4 cases; rivals=all" in note_of(drawn(runs, PROFILE))
    assert not note_of(drawn(replace(runs, rivals=["all"]), PROFILE))


def test_a_profile_counts_the_failures_on_seeds_that_it_leaves_out():
    runs = runs_of(sample("a", [5, 9], status=["converged", "stalled"]), sample("b", [7]))
    assert "unsolved runs on the others: 1." in note_of(drawn(runs, PROFILE))


def test_a_figure_names_a_case_in_which_no_run_left_a_trace():
    broken = sample("a", [np.nan], "broken", "error")
    broken["series"][0].clear()
    assert "values for broken" in note_of(drawn(runs_of(sample("a", [5]), broken), CONVERGENCE))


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


def test_runs_that_give_up_do_not_end_a_convergence_curve_early():
    figure = drawn(runs_of(sample("a", [2, 2, 80], status=["stalled", "stalled", "converged"])), CONVERGENCE)
    assert figure.axes[0].lines[0].get_xydata()[-1] == pytest.approx([80, 0.5])
    assert style.HOLLOW in legend_of(figure)


@pytest.mark.parametrize("residual", [0.0, 1e-15])
def test_a_residual_below_the_axis_is_not_drawn_on_it(residual):
    figure = drawn(runs_of(sample("a", [2], residual=residual), sample("b", [9])), CONVERGENCE)
    assert figure.axes[0].lines[0].get_ydata()[-1] < figure.axes[0].get_ylim()[0]
    assert legend_of(figure) == ["a", "b", style.BELOW]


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


def test_the_terminal_counts_the_rows_and_the_failures_that_it_leaves_out():
    samples = [sample("a", [9], f"case {i}", status="converged" if i < 33 else "max_iter") for i in range(60)]
    runs = runs_of(*samples, left_out=["Left out: b on case 1."])
    block = {"name": "e", "table": table_context(annotated(general.results_table(runs), runs))}
    section = {"name": "e", "title": "E", "shown": [block], "alerts": origin.warnings(runs)}
    section |= {"own_methods": [], "claims": [], "against_reference": ""}
    text = "\n".join(terminal.lines(section, Path()))
    for words in (
        "Only 30 of the 60 rows",
        "27 of the 60 reported runs (27 max_iter)",
        "Left out: b",
        "e.md",
    ):
        assert words in text
