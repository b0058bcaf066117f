"""Who the authors of a study are."""

import subprocess

import pytest
from command_line import run

from mini_eg.study.bundle import authors

DATA = "a,b,y\n1,2,1\n2,1,0\n0,1,1\n3,3,0\n1,1,0\n2,3,1\n"

CODE = """
import numpy as np
import mini_eg

def shifted(path):
    root = np.loadtxt(path) * np.loadtxt("STUDY/data/scale.txt")
    return mini_eg.Equation(lambda x: x - root, dimension=root.size)
"""

EXPERIMENT = """
methods: [fbf, agraal]
labels: {fbf: Tseng's method}
cases:
  - {problem: logistic, dataset: [mine, data/bare.csv, far]}
  - {problem: shifted, path: data/root.txt}
tune: {fbf: {growth: [1, 1.1, 1.5]}}
trials: 2
caption: My fits.
plots: []
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """It is run from another folder, and one of its files lies outside both."""
    top = tmp_path_factory.mktemp("alice")
    files = {
        "study/data/d.csv": DATA,
        "study/data/bare.csv": DATA.replace("3,3", "3,4"),
        "far away/secret.csv": DATA.replace("3,3", "3,5"),
        "study/data/root.txt": "1 2\n",
        "study/code.txt": "Nothing of the study.",
        "study/data/scale.txt": "2\n",
        "study/roots.py": CODE.replace("STUDY", f"{top}/study"),
        "study/conf/dataset/mine.yaml": "source: data/d.csv\n",
        "study/conf/dataset/far.yaml": f"source: {top}/far away/secret.csv\n",
        "study/conf/problem/shifted.yaml": "_target_: roots.shifted\n",
        "study/conf/experiment/fit.yaml": EXPERIMENT,
        "elsewhere/.keep": "",
    }
    for name, text in files.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(text)
    run(
        top / "elsewhere",
        "run",
        "--config-dir",
        str(top / "study/conf"),
        "experiment=fit",
        f"out={top}/study",
    )
    return top / "study"


def test_the_surroundings_of_a_study_name_its_authors(tmp_path):
    (study := tmp_path / "study").mkdir()
    (tmp_path / "pyproject.toml").write_text('project.authors = [{name = "Ana Silva"}]')
    (study / "CITATION.cff").write_text(
        "{authors: [{given-names: Bo, family-names: Berg}], references: [{authors: [{name: Other}]}]}"
    )
    message = "Start\n\nCo-authored-by: Maria Rossi <m@example.org>"
    for words in (
        ["init"],
        ["config", "user.name", "Jo Dunn"],
        ["config", "user.email", "j@example.org"],
        ["commit", "--allow-empty", "--no-gpg-sign", "--author=Wei Zhou <w@example.org>", "-m", message],
    ):
        subprocess.run(["git", *words], cwd=tmp_path, check=True, capture_output=True)
    assert authors.of_folder(study) == {"Ana Silva", "Bo Berg", "Jo Dunn", "Maria Rossi", "Wei Zhou"}
