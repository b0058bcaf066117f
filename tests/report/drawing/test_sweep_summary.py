"""The one figure of a sweep over many cases."""

from by_hand import note_of, runs_of, sample

from mini_eg.harness.plan.model import View
from mini_eg.report.drawing.last_values import last_values


def test_all_cases_count_and_an_early_failure_is_not_cheap():
    samples = []
    for case in range(1, 21):
        status = "diverged" if case > 5 else "converged"
        samples += [
            sample("a", [20 * case], f"c{case}", options={"inertia": 0.0}),
            sample("a", [10 * case], f"c{case}", options={"inertia": 0.3}),
            sample("a", [1 if case > 5 else 10 * case], f"c{case}", status, options={"inertia": 0.9}),
        ]
    (plot,) = last_values(runs_of(*samples), View("nf", "inertia"))
    costs, solved = plot.figure.axes
    *sound, failing = costs.lines[0].get_ydata()
    assert sound == [2, 1]
    assert failing > costs.get_ylim()[1]
    assert solved.lines[0].get_ydata().tolist() == [1, 1, 0.25]
    assert "over 20 cases" in note_of(plot.figure)
