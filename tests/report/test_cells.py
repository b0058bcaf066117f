"""What the cells of a results table say of the start, the limits and the best rival."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from by_hand import sample
from ranked_samples import table_of

from mini_eg.harness.cell import MOVED_START, SOLVED_AT_START
from mini_eg.report import tables
from mini_eg.report.draft import table_context
from mini_eg.report.items import Priority, Table


def test_a_table_says_what_became_of_the_start():
    moved, solved = (
        sample("a", [4], info={MOVED_START: True}),
        sample("a", [1], "d", info={SOLVED_AT_START: True}),
    )
    text = tables.to_markdown(table := table_of(moved, solved))
    for words in ("a moved the start", "1 of 1, 1 at the start", "the start is already a solution of d."):
        assert words in text
    frame = pd.read_csv(io.StringIO(tables.to_csv(table)))
    assert frame[["Moved start", "Solved at start"]].to_numpy().tolist() == [[1, 0], [0, 1]]
    assert "start" not in tables.to_csv(table_of(sample("a", [4])))


def test_cells_take_numpy_scalars_and_huge_numbers():
    row = [np.int64(3), tables.number(np.float32(2), ".0f", np.True_), tables.number(1.4e120)]
    context = json.loads(json.dumps(table_context(Table("", [*"abc"], [[row]], text_columns=np.int64(1)))))
    assert context["blocks"] == [[[["3", False], ["2", True], ["1.4e+120", False]]]]


@pytest.mark.parametrize(
    ("name", "status", "heading"),
    [
        ("tol", "converged", "Tolerance"),
        ("max_nfev", "converged", "Budget (NF)"),
        ("max_iter", "max_iter", "Cap (Itr)"),
        ("time_limit", "time_limit", "Time limit (s)"),
    ],
)
def test_a_limit_is_stated_once_if_it_is_shared_and_else_in_each_row(name, status, heading):
    a, b, c = (sample(m, [5], status=status, config={name: v}) for m, v in (("a", 37), ("b", 37), ("c", 41)))
    shared, mixed = table_of(a, b), table_of(a, c)
    assert heading not in shared.columns and " 37" in " ".join(shared.notes)
    assert pd.read_csv(io.StringIO(tables.to_csv(mixed)))[heading].tolist() == [37, 41]
    assert heading in tables.to_markdown(mixed) and " 37" not in " ".join(mixed.notes)


def test_among_the_users_methods_alone_the_best_rival_is_the_second():
    samples = [sample(name, [cost]) for name, cost in (("x", 30), ("y", 10), ("z", 20))]
    for each in samples:
        each.is_users = True
    assert table_of(*samples).priorities == [Priority.OWN, Priority.ESSENTIAL, Priority.ESSENTIAL]
