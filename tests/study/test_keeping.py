"""The runs that `compare` stores reach a report and a bundle."""

import zipfile

import pandas as pd
import pytest
from command_line import run, stored, write

import mini_eg
from mini_eg.errors import InputError


def compare_on(slope, out, **options):
    problem = mini_eg.Equation(lambda x: slope * (x - 1), dimension=1)
    return mini_eg.compare({"line": problem}, ["fbf", "agraal"], 1, out=out, **options)


def test_a_second_call_runs_afresh_and_replaces_only_its_namesake(tmp_path):
    compare_on(1, tmp_path, max_iter=0, name="other")
    compare_on(2, tmp_path, max_iter=0, x0=["zeros", 3])
    compare_on(5, tmp_path, max_iter=0, x0=["zeros"])
    residuals = stored(tmp_path).groupby("experiment")["residual"].agg(list).to_dict()
    assert residuals == {"compare": [5, 5], "other": [1, 1]}


def test_a_report_keeps_what_the_study_saved(tmp_path):
    claim = {"says": "It leads.", "leader": "fbf", "rivals": ["agraal"], "measure": "itr"}
    study = compare_on(2, tmp_path, name="section", claims=[claim])
    paths = study.save("section", tmp_path, layout="wide", caption="On a line.", plots=[{"profile": "itr"}])
    table = (tmp_path / "results/section.tex").read_text("utf-8")
    run(tmp_path, "report", "workers=1")
    assert all(path.exists() for path in paths)
    assert (tmp_path / "results/section.tex").read_text("utf-8") == table


def test_a_bundle_has_the_runs_and_says_what_it_lacks(tmp_path):
    claim = {"id": "lead", "says": "It leads.", "leader": "fbf", "rivals": ["agraal"], "measure": "itr"}
    study = compare_on(2, tmp_path, x0=["zeros", 3], stop="step", claims=[claim], name="notebook")
    said = run(tmp_path, "bundle", "study.zip", "--keep-names").stdout
    with zipfile.ZipFile(tmp_path / "study.zip") as archive:
        readme = archive.read("README.md").decode()
        table = pd.read_csv(archive.open("results/notebook.csv"))
    assert table["Itr"].tolist() == study.runs["itr"].tolist()
    assert table["start"].tolist() == ["zeros", "zeros", "3", "3"]
    assert all("could not include its code and claims" in text for text in (said, readme))
    assert "out=rerun" not in readme


@pytest.mark.parametrize(
    ("name", "cause"), [("mine", "already called"), ("anchored", "already called"), ("a/b", "must be a word")]
)
def test_a_name_that_is_taken_or_no_word_is_refused(tmp_path, name, cause):
    write(tmp_path, {"conf/experiment/mine.yaml": "cases: [cournot]"})
    with pytest.raises(InputError, match=cause):
        compare_on(1, tmp_path, name=name)
