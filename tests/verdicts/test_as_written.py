"""A user's table and claims speak of the experiment as its file has it, whatever the command line says."""

import zipfile

import pandas as pd
import pytest
from command_line import mine, project, run

PAPER = """
cases: [{problem: shift, n: [30, 40]}]
method_options: {korpelevich: {step: 0.2}}
plots: []
published: table.csv
claims: [{says: Fewer., leader: toy, rivals: [korpelevich], measure: nf}]
"""
BOTH = "methods: [toy, korpelevich]\ntune: {korpelevich: {step: [0.1, 0.2]}}\ntune_trials: 1"
JUDGED, NONE = ["holds", "equivalent", "equivalent"], "not comparable"
NOT_RUN, CHANGED = "not tested: was not run", "not tested: settings"


def paper(folder, methods):
    project(folder, methods + PAPER, report=None)
    experiment = folder / "conf/experiment/mine.yaml"
    experiment.write_text(experiment.read_text().replace("trials: 2", "trials: 4"))
    # From a residual of about 5 to 1e-8, by factors of 0.5 and of 1 − 0.2 + 0.2².
    (folder / "table.csv").write_text("n,method,itr\n30,toy,29\n30,korpelevich,115\n")
    return folder


def verdicts(folder):
    """On the claim, with the last words of its reason if it was not tested, and then on the numbers."""
    claims, numbers = (pd.read_csv(folder / f"results/mine_{name}.csv") for name in ("claims", "published"))
    ((verdict, why),) = claims[["verdict", "why"]].to_numpy()
    if verdict == "not tested":
        verdict += ": " + next((end for end in ("was not run", "settings") if why.endswith(end)), why)
    return [verdict, *numbers["verdict"]]


@pytest.mark.parametrize(
    ("methods", "overrides", "expected"),
    [
        (BOTH, ["n=30", "seed=7", "keep_x=true"], [NOT_RUN, "equivalent", "equivalent"]),
        ("methods: [toy]", ["add_methods=[korpelevich]", "trials=3"], JUDGED),
        ("methods: [toy, korpelevich]\npaper: {max_iter: 999, trials: 4}", ["profile=paper"], JUDGED),
        ("", ["methods=[toy,korpelevich]"], JUDGED),
        ("methods: [toy, korpelevich]", ["experiments.mine.tol=1"], [CHANGED, NONE, NONE]),
        (
            "methods: [toy, korpelevich]",
            ["experiments.mine.method_options.korpelevich.step=0.5"],
            [CHANGED, "equivalent", NONE],
        ),
        (BOTH, ["metrics=[numpy.linalg.vector_norm]", "rank_by=vector_norm"], [CHANGED, "equivalent", NONE]),
    ],
)
def test_an_override_turns_no_verdict(tmp_path, methods, overrides, expected):
    mine(paper(tmp_path, methods), *overrides)
    assert verdicts(tmp_path) == expected


def test_a_metric_that_is_named_again_keeps_its_direction(tmp_path):
    metric = "metrics: [{name: numpy.linalg.vector_norm, higher_is_better: true}]\nplots: []\n"
    mine(
        project(tmp_path, f"methods: [toy]\ncases: [shift]\n{metric}", report=None),
        "metrics=[numpy.linalg.vector_norm,gap]",
    )
    assert "More is better for vector_norm" in (tmp_path / "results/mine.md").read_text("utf-8")


def test_a_bundle_has_the_verdicts_of_its_author(tmp_path):
    author, referee = tmp_path / "author", tmp_path / "referee"
    mine(paper(author, BOTH), "tune.korpelevich.step=[0.1]")
    run(author, "bundle", "study.zip", "--keep-names")
    with zipfile.ZipFile(author / "study.zip") as archive:
        archive.extractall(referee)
    assert verdicts(author) == verdicts(referee) == [CHANGED, "equivalent", NONE]
