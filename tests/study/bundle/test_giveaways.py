"""Names that would give an author away."""

import gzip
import io

import numpy as np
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


def test_a_known_author_is_found_but_a_citation_is_not():
    names = Names([], ["x = 1  # Authors: Maria Rossi, Isaac Newton"], ["Zhou, Wei"])
    for text in "Rossi's trick", "rossi_step", "MariaRossi", "Newton, Isaac", "Wei Zhou (2020)", "zhou 20201":
        assert names.pattern.search(text), text
    for text in "Rossi et al.", "Zhou, Wu and Li (2020)", "Rossi [3]", "Newton's method", "Jane Doe's table":
        assert not names.pattern.search(text), text
