"""The fair comparison runs tuned settings, and calls only those tuned."""

import pandas as pd
from altered_runs import runs_of_study
from command_line import ROOT
from mini_eg.experiments.beyond import fair_comparison

import mini_eg
from mini_eg.harness.plan.build import plans


def test_a_method_that_joins_the_fair_comparison_is_not_called_tuned():
    line = mini_eg.Equation(lambda x: x - 1, dimension=2, lipschitz=1.0)
    runs = runs_of_study(mini_eg.compare({"line": line}, ["peg", "forb"], trials=1))
    next(fair_comparison.report(runs))
    assert [sample.step_rule for sample in runs.samples] == ["Fixed", "Tuned"]


def test_the_fair_comparison_runs_the_settings_that_won_in_tuning():
    (plan,) = plans("run", ["experiment=fair_comparison"])
    labels = plan.experiments[0].labels
    options = {(cell.case, labels[cell.method.name]): cell.method.options for cell in plan.cells()}
    tried = pd.read_csv(ROOT / "benchmarks/results/fair_settings_tuning.csv")
    winners = tried[tried["Chosen"] == "yes"]
    # The PDE has no random data, so it is tuned on the next finer grid.
    cases = winners["Problem"].replace("PDE n=961", "PDE n=900")
    assert set(cases) == {case for case, _ in options}
    for case, method, settings in zip(cases, winners["Method"], winners["Settings"], strict=True):
        used = options[case, method.rpartition(" (")[0]]
        assert set(settings.split(", ")) <= {f"{name}={value}" for name, value in used.items()}
