"""A study travels: to another working folder, to a co-author without the data, and to a referee."""

import hashlib
import platform
import shlex
import shutil
import zipfile

import pytest
from command_line import OUTCOME, mine, project, run, stored

from mini_eg.harness.cell import ConfiguredTarget
from mini_eg.harness.plan import paths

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


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.glob("results/fit*.*")}


def test_paths_start_at_the_folder_that_holds_conf(study):
    assert set(stored(study).query("experiment == 'fit'")["status"]) == {"converged"}
    assert " 0 computed" in run(study, "run", "experiment=fit").stdout


def test_so_do_paths_inside_lists_and_mappings(study):
    options = {"files": {"train": ["data/d.csv", "no/such.csv"]}}
    part = ConfiguredTarget("mine", "roots.shifted", options, paths.files_named(options, [study]))
    assert part.arguments() == {"files": {"train": [str(study / "data/d.csv"), "no/such.csv"]}}


def test_a_report_needs_no_data_and_a_run_says_what_it_lacks(study, tmp_path):
    copy = shutil.copytree(
        study, tmp_path / "copy", ignore=shutil.ignore_patterns("data", "fit*.md", ".manifest.json")
    )
    assert "Warning: runs" not in run(copy, "report").stdout
    assert tables(copy) == tables(study)
    assert "d.csv" in run(copy, "run", "experiment=fit", code=2).stderr


def test_a_store_alone_gives_the_same_tables(study, tmp_path):
    shutil.copytree(study / "results/runs", tmp_path / "results/runs")
    run(tmp_path, "report")
    assert tables(tmp_path) == tables(study)


@pytest.mark.parametrize("with_data", [False, True])
def test_a_bundle_is_anonymous_and_gives_the_same_tables(study, tmp_path, with_data):
    run(study, "bundle", str(tmp_path / "study.zip"), *["--data"] * with_data)
    with zipfile.ZipFile(tmp_path / "study.zip") as archive:
        archive.extractall(folder := tmp_path / "referee")
    files = [path for path in folder.rglob("*") if path.is_file()]
    texts = [path.read_text("utf-8", "replace") for path in files] + [stored(folder).to_csv()]
    assert not any(word in text for text in texts for word in ("alice", str(study.parents[1])))
    assert set(stored(folder)["host"]) == {""} != {platform.node()}
    assert not (folder / "code.txt").exists()
    assert (folder / "data/d.csv").exists() == (folder / "external/secret.csv").exists() == with_data
    assert f"{hashlib.sha256(DATA.encode()).hexdigest()}  data/d.csv" in (folder / "DATA.sha256").read_text()
    assert "numpy==" in (folder / "requirements.txt").read_text()
    assert tables(folder) == tables(study)

    readme = (folder / "README.md").read_text().splitlines()
    report, rerun, *_ = [shlex.split(line)[1:] for line in readme if line.startswith("mini-eg ")]
    for path in folder.glob("results/fit*.*"):
        path.unlink()
    run(folder, *report)
    assert tables(folder) == tables(study)
    if with_data:
        run(folder, *rerun)
        assert stored(folder / "rerun")[OUTCOME].equals(stored(study)[OUTCOME])


def test_a_bundle_that_may_hold_a_name_is_refused_and_overwrites_nothing(study, tmp_path):
    copy = shutil.copytree(study, tmp_path / "copy")
    (copy / "roots.py").write_text('ROOT = "/scratch/asmith"\n' + CODE.replace("STUDY/", ""))
    assert "roots.py:1: /scratch/asmith" in run(copy, "bundle", "s.zip", code=2).stderr
    assert not (copy / "s.zip").exists()
    (copy / "s.zip").write_text("Mine.")
    assert "left as it is" in run(copy, "bundle", "s.zip", "--keep-names", code=2).stderr
    assert (copy / "s.zip").read_text() == "Mine."


def test_a_study_with_its_data_beside_it_can_be_run_again(tmp_path):
    files = {
        "data/d.csv": DATA,
        "my study/conf/dataset/beside.yaml": "source: ../data/d.csv\n",
        "my study/conf/experiment/fit.yaml": (
            "{methods: [fbf], cases: [{problem: logistic, dataset: beside}], trials: 1, plots: []}"
        ),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    run(tmp_path, "run", "--config-dir=my study/conf", "experiment=fit", "out=my study")
    run(tmp_path / "my study", "bundle", "study.zip", "--data")
    with zipfile.ZipFile(tmp_path / "my study/study.zip") as archive:
        archive.extractall(folder := tmp_path / "referee/study")
    assert "mini-eg run experiment=fit out=rerun" in (folder / "README.md").read_text().splitlines()
    run(folder, "run", "experiment=fit", "out=rerun")
    assert stored(folder / "rerun")[OUTCOME].equals(stored(tmp_path / "my study")[OUTCOME])


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        ("cases: [{problem: harker_pang, n: 5}]", "methods=[fbf,agraal]"),
        ("methods: [fbf]", "problems=[cournot]"),
        ("methods: [fbf]\ncases: [logistic]", "datasets=[d.csv]"),
    ],
)
def test_what_a_file_leaves_to_the_command_line_is_reported_and_bundled(tmp_path, written, typed):
    (study := tmp_path / "study").joinpath("conf/experiment").mkdir(parents=True)
    (study / "conf/experiment/fit.yaml").write_text(f"{written}\ntrials: 1\nplots: []\n")
    (study / "d.csv").write_text(DATA)
    run(study, "run", "experiment=fit", code=2)
    run(study, "run", "experiment=fit", typed)
    as_run = sorted(tables(study)["fit.csv"].splitlines())
    run(study, "report", "experiment=fit")
    run(study, "bundle", "s.zip")
    with zipfile.ZipFile(study / "s.zip") as archive:
        archive.extractall(folder := tmp_path / "referee")
    run(folder, "report")
    assert tables(folder) == tables(study)
    assert sorted(tables(folder)["fit.csv"].splitlines()) == as_run


def test_a_blind_bundle_has_no_comments_and_its_runs_stay_current(tmp_path):
    study = project(tmp_path / "study", "methods: [toy]  # Maria Rossi's\ncases: [shift]\nplots: []\n", None)
    code = study / "toys.py"
    code.write_text(f'"""Maria Rossi found it."""{code.read_text()}# trick due to Maria Rossi\n')
    mine(study)
    for name, flags in {"blind": [], "open": ["--keep-names"]}.items():
        run(study, "bundle", f"{name}.zip", *flags)
        with zipfile.ZipFile(study / f"{name}.zip") as archive:
            archive.extractall(tmp_path / name)
            named = {place for place in archive.namelist() if b"Rossi" in archive.read(place)}
        assert named == ({"toys.py", "conf/experiment/mine.yaml"} if flags else set())
    assert " 0 computed" in mine(tmp_path / "blind").stdout

    (study / "CITATION.cff").write_text("authors: [{given-names: Maria, family-names: Rossi}]")
    code.write_text(f'"""Two\nlines."""\nNOTE = "ask Rossi"\n"Rossi"\n{code.read_text()}')
    refusal = run(study, "bundle", "blind.zip", code=2).stderr
    assert "toys.py:3: Rossi" in refusal and refusal.count("Rossi") == 1
