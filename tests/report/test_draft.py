"""From a report's items to its files."""

import pytest
from toy_studies import (
    Plain,
    compared,
    line,
)

from mini_eg.report import general, tables
from mini_eg.report.draft import Draft, with_origin
from mini_eg.report.items import Table


@pytest.fixture
def runs():
    return compared({"line": line()}, [Plain, "agraal"], trials=1, tune={"Plain": {"rate": [0.1, 1]}})


def test_a_users_table_is_written_as_given(runs):
    draft = Draft()
    table = Table("", ["Method"], [[[sample.label] for sample in runs.samples]], text_columns=1)
    draft.add(lambda: [table], "t", runs)
    assert draft.files["results/t.csv"] == b"Method\nPlain\naGRAAL\n"
    assert b"Runs: 2" in draft.files["results/t.md"]


def test_a_report_function_may_set_a_methods_label(runs):
    runs.samples[0].method_label = "Baseline"
    table = next(item for item in general.report(runs) if isinstance(item, Table))
    assert [[cell.text for cell in row[:2]] for row in table.blocks[0]] == [
        ["line", "Baseline"],
        ["line", "aGRAAL"],
    ]
    assert "| Baseline |" in tables.to_markdown(with_origin(table, runs))


def test_two_tables_of_one_name_are_both_written():
    draft = Draft()
    draft.add(lambda: [Table("", ["a"], [[[text]]], text_columns=1) for text in "xy"], "t")
    assert [draft.files[f"results/{name}.csv"] for name in ("t", "t_2")] == [b"a\nx\n", b"a\ny\n"]
