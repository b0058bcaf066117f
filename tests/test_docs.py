"""The examples run, the README's code works, and the manual's links lead somewhere."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from command_line import ROOT, run


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_examples_run(path, capsys):
    runpy.run_path(str(path))
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_first_example_of_a_page_solves_its_problem(page):
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)[1], names)
    assert names["result"].success


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^):#]+)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / path
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w-]", "", heading.replace(" ", "-")) for heading in headings], path


def test_the_tutorial_from_start_to_end(tmp_path):
    """At the smoke sizes. A block that is no command goes into the file last named before it."""
    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    for before, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", text, re.DOTALL):
        if kind != "sh":
            path = tmp_path / re.findall(r"`([\w/]+\.\w+)`", before)[-1]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(block, "utf-8")
            continue
        if (command := shlex.split(block))[0] == "mini-eg":
            run(tmp_path, *command[1:], "profile=smoke", "out=.")
        elif command[0] == "python":
            from_the_command = pd.read_csv(tmp_path / "results/games.csv")
            (tmp_path / "figures/games_gap_nfev.pdf").unlink()
            assert len((tmp_path / command[1]).read_text("utf-8").splitlines()) <= 10
            subprocess.run([sys.executable, *command[1:]], cwd=tmp_path, check=True, capture_output=True)
        if command[0] in ("pdflatex", "python") and shutil.which("pdflatex"):
            log = subprocess.check_output(["pdflatex", "paper.tex"], cwd=tmp_path, input=b"")
            assert b"Overfull" not in log
    same = ["gap", "growth", "step_fraction", "phi", "NF"]
    assert pd.read_csv(tmp_path / "results/games.csv")[same].equals(from_the_command[same])
    assert from_the_command["gap"].between(0, 1e-3).tolist() == [True] * 4
    assert "Adaptive EG (safety=0.9)" in (tmp_path / "results/anderson_table5.csv").read_text("utf-8")
    assert "Adaptive EG" in (tmp_path / "results/real_problems.tex").read_text("utf-8")
