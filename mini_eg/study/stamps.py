"""Hashes of what a report is made from. While they stay the same, it is not drawn again."""

import json
import uuid
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd

from mini_eg.harness import current, reference
from mini_eg.harness.cell import RANKING, Cell, settings_hash
from mini_eg.harness.inputs import file_hash
from mini_eg.harness.plan.build import built_in_names
from mini_eg.harness.plan.model import Experiment
from mini_eg.harness.user_code import is_built_in
from mini_eg.verdicts.claims import stated
from mini_eg.verdicts.claims.own_test import OwnTest


def digest(rows: pd.DataFrame, *more: Any) -> str:
    """Of these runs, of this package with its reference runs, and of whatever else is given."""
    runs = int(pd.util.hash_pandas_object(rows[["key", "seed", "finished"]], index=False).sum())
    # Which of them are current depends on the inputs that they have read.
    changed = [
        text for text in rows["config"].unique() if not current.has_same_inputs(text, trusts_lost=True)
    ]
    return settings_hash([str(runs), changed, package_stamp(), reference.stamp(), *more])


@cache
def package_stamp() -> str:
    """It changes with any file of this package, and costs far less than a hash of the code."""
    folders = (Path(str(files(name))) for name in ("mini_eg", "mini_eg.conf", "mini_eg.experiments"))
    paths = [path for folder in folders for path in folder.rglob("*.*") if "__pycache__" not in path.parts]
    return settings_hash(sorted(f"{path.name} {path.stat().st_mtime_ns}" for path in paths))


def as_planned(experiment: Experiment, may_borrow: Callable[[Cell], bool]) -> list[Any]:
    """All that its report depends on, apart from the runs and this package."""
    all_read = experiment.all_read()
    headings = [[e.title, e.part, e.position, e.report, e.labels, e.rivals, e.focus] for e in all_read]
    cells = [_of_cell(cell, may_borrow(cell)) for each in all_read for cell in each.cells]
    # Nobody records what a user's report or claims read, so they are made again every time.
    has_users_code = not all(map(is_built_in, [experiment.report, *claim_functions(experiment)]))
    return [
        headings,
        repr(experiment.looks),
        cells,
        has_users_code and uuid.uuid4().hex,
        [*map(_of_paper, all_read)],
    ]


def _of_cell(cell: Cell, may_borrow: bool) -> list[Any]:
    ranking = [getattr(cell, name) for name in RANKING]
    return [cell.key, cell.place, repr(cell.seeds), cell.time_limit, cell.tune_trials, may_borrow, ranking]


def _of_paper(experiment: Experiment) -> list[Any]:
    paper = experiment.paper
    table = [str(paper.published), file_hash(paper.published)] if paper.published else None
    return [table, paper.reader_options, paper.trials, paper.claims, paper.fresh_instances]


def claim_functions(experiment: Experiment) -> list[str]:
    """The dotted paths of the functions that test its claims."""
    tests = (test for claim in stated.read(experiment.paper.claims, experiment.name) for test in claim.tests)
    return [test.function for test in tests if isinstance(test, OwnTest)]


def possible_evidence(rows: pd.DataFrame) -> pd.DataFrame:
    """The runs that could bear on the papers' verdicts: those of built-in code in built-in experiments."""
    rows = rows[rows["experiment"].isin(built_in_names())]
    configs = rows.drop_duplicates("key")[["key", "config"]].itertuples(index=False)
    ours = [key for key, text in configs if all(map(is_built_in, json.loads(text)["targets"]))]
    return rows[rows["key"].isin(ours)]
