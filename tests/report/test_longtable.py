"""A wide table compiles, fits its pages, and keeps each method's columns together."""

import re
import shutil
import subprocess

import pytest
from by_hand import runs_of, sample
from paper_grid import paper_grid
from toy_studies import NASTY

from mini_eg.report import tables
from mini_eg.report.wide import wide_table

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def pages(latex, folder):
    """It is compiled with just the packages that its first line names."""
    packages = latex.splitlines()[0].removeprefix("% Needs ")
    document = rf"\documentclass{{article}}{packages}\begin{{document}}{latex}\end{{document}}"
    (folder / "paper.tex").write_text(document, "ascii")
    command = ["pdflatex", "-halt-on-error", "paper"]
    done = subprocess.run(command, cwd=folder, capture_output=True, input=b"")
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert "Overfull" not in log
    return int(re.search(r"\((\d+) pages?", log)[1])


def test_170_cases_of_five_methods_take_four_pages(tmp_path):
    latex = tables.to_latex(wide_table(paper_grid(170, 5)))
    assert latex.count(r"\begin{longtable}") == 1
    assert pages(latex, tmp_path) == 4


def test_seven_methods_are_shared_out_whole(tmp_path):
    latex = tables.to_latex(wide_table(paper_grid(20, 7)))
    assert re.findall(r"\\begin\{longtable\}\{lll(r+)\}", latex) == ["rrrr" * 4, "rrrr" * 3]
    assert pages(latex, tmp_path) <= 2


def test_long_and_odd_labels_stay_text(tmp_path):
    runs = runs_of(sample(f"{NASTY} a method of a long name", [1], f"{NASTY} {'a long case ' * 9}"))
    assert pages(tables.to_latex(wide_table(runs)), tmp_path) == 1
