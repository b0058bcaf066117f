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
    text, printed = (ROOT / "docs/tutorial.md").read_text("utf-8"), ""
    for before, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", text, re.DOTALL):
        if kind != "sh":
            path = tmp_path / re.findall(r"`([\w/]+\.\w+)`", before)[-1]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(block, "utf-8")
        elif (command := shlex.split(block))[0] == "mini-eg":
            printed += run(tmp_path, *command[1:], "profile=smoke", "out=.").stdout
        elif command[0] == "python":
            subprocess.run([sys.executable, *command[1:]], cwd=tmp_path, check=True, capture_output=True)
        elif shutil.which("pdflatex"):
            assert b"Overfull" not in subprocess.check_output(command, cwd=tmp_path, input=b"")
    wins = pd.read_csv(tmp_path / "results/monotone_equations_wins.csv", index_col="method")
    assert wins.loc["mine", "solved"] == 6
    assert "holds: EPM needs fewer evaluations" in printed
    assert "Exact: 27." in printed
    assert "Mine (relaxation=1.8)" in (tmp_path / "results/sweep.tex").read_text("utf-8")
