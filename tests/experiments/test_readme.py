"""The README and the guide agree with the reference and its files."""

import re

from command_line import ROOT
from mini_eg.experiments.both_papers import readme


def test_the_guide_leads_to_every_table_and_figure():
    guide = (ROOT / "results/README.md").read_text("utf-8")
    linked = {(ROOT / "results" / link).resolve() for link in re.findall(r"\]\(([^)#]+)", guide)}
    files = {*ROOT.glob("results/*.md"), *ROOT.glob("figures/*.png"), ROOT / "results/report.html"}
    assert linked == {path.resolve() for path in files if path.name != "README.md"}


def test_the_readme_says_what_the_reference_runs_say():
    text = (ROOT / "README.md").read_text("utf-8")
    assert readme.with_findings(text) == text, "Run `python -m mini_eg.experiments.both_papers.readme`."
