"""Paths and hosts are taken out of code and runs."""

import json
import shlex

import pandas as pd
import pytest

from mini_eg.study.bundle.anonymity import Scrubber
from mini_eg.study.bundle.giveaways import Names, in_file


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


@pytest.mark.parametrize("text", ["executor.address={}:8786", "address: '{}:8786'", "address: tcp://{}:8786"])
def test_a_schedulers_host_is_left_out_with_or_without_a_scheme(text):
    assert Scrubber([], [], Names([])).source(text.format("login1.example.org")) == text.format("HOST")
