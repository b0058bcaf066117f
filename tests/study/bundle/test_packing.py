"""A study travels: to another working folder, to a co-author without the data, and to a referee."""

import gzip
import hashlib
import io
import json
import platform
import shlex
import shutil
import subprocess
import zipfile

import numpy as np
import pandas as pd
import pytest
from command_line import OUTCOME, mine, project, run, stored

from mini_eg.errors import InputError
from mini_eg.harness.cell import Part
from mini_eg.harness.plan import paths
from mini_eg.harness.user_code import source_hash
from mini_eg.study.bundle import authors, comments
from mini_eg.study.bundle.anonymity import Scrubber
from mini_eg.study.bundle.giveaways import Names, in_file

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
    part = Part("mine", "roots.shifted", options, paths.files_named(options, [study]))
    assert part.arguments() == {"files": {"train": [str(study / "data/d.csv"), "no/such.csv"]}}


def test_a_report_needs_no_data_and_a_run_says_what_it_lacks(study, tmp_path):
    copy = shutil.copytree(
        study, tmp_path / "copy", ignore=shutil.ignore_patterns("data", "fit*.md", ".sections")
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


@pytest.fixture
def scrubber(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "alice"))
    monkeypatch.setenv("LOGNAME", "max")
    files = [tmp_path / folder / "train.csv" for folder in "ab"]
    return Scrubber([tmp_path / "study"], files, Names(["node7.example.org"]))


def giveaways(content, place="mine.py"):
    names = Names(["node7.example.org"], ["/scratch/asmith/run.log"])
    return [*in_file(place, content.encode() if isinstance(content, str) else content, names)]


def test_the_scrubber_tells_paths_from_formulas_and_namesakes_apart(tmp_path, scrubber):
    places = [scrubber.source(str(tmp_path / folder / "train.csv")) for folder in "ab"]
    assert places == ["external/train.csv", "external/2/train.csv"]
    assert scrubber.source(f'BASE = "{tmp_path}/study/"') == 'BASE = "./"'
    for text in [
        *(r'print("A:\n")', r"tex: F:\mathbb{R}", r"F:\Omega\to R", "1 /n/2", "max(a/b/c, np.eye(2)@x.T)"),
        *("#!/usr/bin/env python", "https://arxiv.org/abs/1", "malice and node77", "the author's method"),
    ]:
        assert (scrubber.source(text), scrubber.message(text), giveaways(text)) == (text, text, [])


PATHS = [
    *("/scratch/bjones", "/Users/bjones/", "/no_such_mount/bjones/x.csv", "/u/bjones", "/home/b.bjones"),
    *("/Users/Bo bjones/data", r"C:\Users\bjones\run.log", r"D:\\bjones", "d:/users/bjones", "~bjones/a"),
    *("file:///home/bjones/x", "cluster:/data/bjones", r"\\server\bjones\x", "/dev/shm/bjones"),
]


@pytest.mark.parametrize("path", PATHS)
def test_a_path_in_code_is_rewritten_or_found(scrubber, path):
    left = scrubber.source(f'ROOT = "{path}"')
    assert "bjones" not in left or giveaways(left)[0].startswith("mine.py:1: ")


@pytest.mark.parametrize("path", PATHS)
def test_a_path_is_taken_out_of_every_part_of_a_row(scrubber, tmp_path, path):
    reads = {"files": {path: "1", f"{path}2": "2"}, "home": path, "variables": {"ALICE_DIR": "3"}}
    row = dict.fromkeys(["case", "dataset", "variant"], f"p path={path} n=3") | {
        "message": f"No such file: '{path}' on node7",
        "command": shlex.join(["mini-eg", "run", f"out={path}", "--dry-run"]),
        "config": json.dumps({"reads": reads}),
        "info": json.dumps({"log": [path], "home": str(tmp_path / "study")}),
    }
    (left,) = scrubber.rows(pd.DataFrame([row])).to_dict("records")
    assert not any(name in str(left).lower() for name in ("bjones", "alice", "node7"))
    assert left["case"].endswith(" n=3") and left["command"].endswith(" --dry-run")
    assert len(json.loads(left["config"])["reads"]["files"]) == 2
    assert json.loads(left["info"])["home"] == "."


@pytest.mark.usefixtures("scrubber")
def test_a_name_is_found_wherever_it_is():
    for text in "# by Alice", "asmith_runs = 1", "ssh node7", "# bob@uni.edu", "# Author: Bo":
        assert giveaways(text) and giveaways(text.encode("utf-16"))
        assert giveaways(gzip.compress(text.encode()), "d.csv.gz")
        assert giveaways(pd.DataFrame({"a": [text]}).to_parquet(), "d.parquet")
    np.savez_compressed(arrays := io.BytesIO(), source="/home/bo/x")
    assert giveaways(arrays.getvalue(), "d.npz")
    assert giveaways(b"%PDF\0 /Author (Bo)", "a.pdf")
    assert giveaways("1,2", "data/alice.csv")


@pytest.mark.parametrize(
    "line",
    [
        "# Ask jane.doe@uni-foo.info.",
        "x = a@b  # jd@lab.technology",
        'TO = f"{a@b} j@doe.xyz"',
        "# jane [at] foo [dot] edu",
        "# Maintainer: Jane Doe",
        "# Written by jane",
        "# This solver was implemented by J. Doe",
        '__maintainer__ = "Jane Doe"',
        '"""@author Jane"""',
        "# See https://github.com/janedoe/secret-method",
        "# See janedoe.github.io",
        "# See https://foo.edu/~jdoe",
        "broken = ('jane@foo.info'",
    ],
)
def test_a_byline_is_found_whoever_it_names(line):
    (found,) = in_file("m.py", f"y = grad@step.dx\n{line}\n".encode(), Names([]))
    assert found.startswith("m.py:2: ")


def test_products_and_citations_are_no_bylines():
    code = """
y = grad@step.dx + mat@state.info  # As A@res.sol, modified by Anderson acceleration.
contact: float = 1.0
# By Young Inequality, as proposed by Galina Korpelevich. See https://github.com/scipy/scipy.
"""
    assert [*in_file("m.py", code.encode(), Names([]))] == []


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


@pytest.mark.parametrize("text", ["executor.address={}:8786", "address: '{}:8786'", "address: tcp://{}:8786"])
def test_a_schedulers_host_is_left_out_with_or_without_a_scheme(text):
    assert Scrubber([], [], Names([])).source(text.format("login1.example.org")) == text.format("HOST")


@pytest.mark.parametrize(
    "code",
    [
        b"x = '# kept'  # trick due to Maria Rossi\r\n",
        b'"""Rossi\n\nRossi"""\nclass A:\n    r"Rossi"\nasync def f(): "Rossi"; return 1\n',
        'def f(é="é"): ("Rossi"  # Rossi\n  "Rossi")\n'.encode(),
        "# coding: latin-1, Rossi\nx = [  # Rossi\n    'é',\n]".encode("latin-1"),
        "x = 1  # Rossi".encode("utf-8-sig"),
    ],
)
def test_code_without_its_comments_is_the_same_code_on_the_same_lines(code):
    left = comments.dropped("m.py", code)
    assert b"Rossi" not in left
    assert (source_hash(left), left.count(b"\n")) == (source_hash(code), code.count(b"\n"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_config_loses_its_comments_and_no_value(encoding):
    text = "# Rossi\na: 'é # 1' # Rossi\nb: [x#2, # Rossi\n  y]\nc: | # Rossi\n  # 3\n# Rossi\nd: 4 # Rossi"
    left = "\na: 'é # 1'\nb: [x#2,\n  y]\nc: |\n  # 3\n\nd: 4"
    assert comments.dropped("c.yaml", text.encode(encoding)).decode() == left


@pytest.mark.parametrize("place", ["m.py", "c.yaml"])
def test_a_file_whose_comments_cannot_be_told_is_refused(place):
    with pytest.raises(InputError, match=place):
        comments.dropped(place, b"a: ('b  # Rossi\nc: 'd")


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


def test_a_known_author_is_found_but_a_citation_is_not():
    names = Names([], ["x = 1  # Authors: Maria Rossi, Isaac Newton"], ["Zhou, Wei"])
    for text in "Rossi's trick", "rossi_step", "MariaRossi", "Newton, Isaac", "Wei Zhou (2020)", "zhou 20201":
        assert names.pattern.search(text), text
    for text in "Rossi et al.", "Zhou, Wu and Li (2020)", "Rossi [3]", "Newton's method", "Jane Doe's table":
        assert not names.pattern.search(text), text
