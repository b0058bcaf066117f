"""The report that any grid gets, and what its author may ask of it."""

import numpy as np
import pandas as pd
import pytest
from command_line import mine
from toy_studies import (
    EXPERIMENT,
    Descent,
    compared,
    seeded_line,
    study_folder,
)

import mini_eg
from mini_eg.report import general
from mini_eg.report.drawing import profiles
from mini_eg.report.drawing.convergence import convergence
from mini_eg.report.items import Plot
from mini_eg.verdicts import winners


@pytest.fixture
def mixed():
    """EG takes only the equation, and `newton` does work that NF leaves out."""
    box = mini_eg.VariationalInequality(lambda x: x**3 + x - 1, mini_eg.sets.Box(0, 5), dimension=1)
    return compared({"line": seeded_line, "box": box}, [Descent, "eg", "fbf", "newton"], 2)


def curves(plot):
    return [{str(line.get_label()) for line in panel.lines} for panel in plot.figure.axes]


def test_a_profile_has_a_panel_for_each_class_and_no_newton_method_against_nf(mixed):
    (plot,) = profiles.performance_profiles(mixed)
    first_order = {"Descent", "EG", "FBF"}
    assert curves(plot) == [
        *(first_order, first_order | {"newton"}),
        *(first_order - {"EG"}, first_order - {"EG"} | {"newton"}),
    ]
    (plot,) = convergence(mixed.cases, "nfev")
    assert "newton" not in set.union(*curves(plot)) and "newton" in plot.caption
    assert general.best(mixed.cases["box"], "nf").method != "newton"


def test_a_method_that_alone_has_times_is_not_the_fastest(mixed):
    assert winners.cheapest(mixed.cases["line"], "tcpu")
    for sample in mixed.samples:
        sample.drop_times(np.full(sample.trials, not sample.is_users))
    assert general.best(mixed.cases["line"], "tcpu") is None
    plots = [item for item in general.report(mixed) if isinstance(item, Plot)]
    assert [plot.suffix for plot in plots] == ["nfev", "profile"]
    assert not any("time" in panel.get_title() for plot in plots for panel in plot.figure.axes)


def test_an_experiment_chooses_its_caption_columns_plots_and_mathematics(tmp_path):
    mine(study_folder(tmp_path))
    markdown, latex = ((tmp_path / f"results/mine.{kind}").read_text("utf-8") for kind in ("md", "tex"))
    assert markdown.startswith("100% of my runs.")
    assert "| Problem | n | Method | NF | Closeness |" in markdown
    assert "alpha-EG" in markdown
    for text in (r"\caption{100\% of my runs.}", r"$\alpha$-EG", "$x - x^*$", r"$1/(1 + \|F\|)$"):
        assert text in latex
    table = pd.read_csv(tmp_path / "results/mine.csv")
    assert {"Tcpu (s)", "Itr", "Residual", "closeness", "closeness Q1", "n"} <= set(table)
    assert table["Method"][:3].tolist() == ["Ours [toy]", "Ours [copy]", "alpha-EG"]
    assert sorted(path.stem for path in tmp_path.glob("figures/*.pdf")) == ["mine_closeness_nit", "mine_nf_n"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[nf, closeness]", "[nf, closenes]", "closenes"),
        ("against: n}", "against: size}", "size"),
        ("xscale: linear", "xscale: square", "square"),
        ("higher_is_better", "higher", "higher"),
        ("x - x^*", "x^{*", "braces"),
    ],
)
def test_a_bad_look_is_refused_before_anything_runs(tmp_path, old, new, cause):
    assert cause in mine(study_folder(tmp_path, EXPERIMENT.replace(old, new)), code=2).stderr
    assert not (tmp_path / "results").exists()
