"""The verdicts know no paper, and survive runs that lack what a paper asks for."""

import re

from command_line import ROOT

from mini_eg.harness.plan.build import standard_experiments
from mini_eg.verdicts.assessment import assess


def test_the_rules_name_no_paper_problem_or_method():
    cells = [cell for experiment in standard_experiments().values() for cell in experiment.cells]
    names = {part.name for cell in cells for part in (cell.method, cell.problem)} | {"Anderson", "Mini-EG"}
    names.remove("fits")  # which is also a verb
    code = " ".join(path.read_text("utf-8") for path in ROOT.glob("mini_eg/verdicts/*.py"))
    assert [name for name in names if re.search(rf"\b{name}\b", code, re.IGNORECASE)] == []


def test_no_experiment_gives_two_empty_frames_with_their_columns():
    published, claims = assess()
    assert published[published["exact"]].empty and claims[claims["is_weakest"]].empty
    assert {"verdict", "why"} <= {*published.columns} & {*claims.columns}
