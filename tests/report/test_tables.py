"""Tables as Markdown, LaTeX and CSV."""

import csv
import io
import re

from by_hand import runs_of, sample
from toy_studies import (
    NASTY,
)

from mini_eg.harness.files import safe_name
from mini_eg.report import tables
from mini_eg.report.items import Table
from mini_eg.report.summary import results_table


def test_a_users_report_may_cut_the_table_of_results_down():
    table = results_table(runs_of(sample("Descent", [5, 7], "line"), sample("EG", [9, 9], "line")))
    table.columns, table.blocks = table.columns[:2], [[row[:2] for row in block] for block in table.blocks]
    assert "| line | Descent |" in tables.to_markdown(table)


def test_users_text_stays_text_in_tables():
    table = Table(NASTY, ["a", NASTY], [[[NASTY, tables.number(-1.5)], ["[x]", "@y"]]])
    rows = list(csv.reader(io.StringIO(tables.to_csv(table))))
    assert rows[1:] == [[f"'{NASTY}", "-1.5"], ["[x]", "'@y"]]
    assert r"\$\textbackslash{}frac\{\$')\textless{}/script\textgreater{} \& 50\% \_a\_" in tables.to_latex(
        table
    )
    assert "<script" not in tables.to_markdown(table)
    assert r"\_a\_\|b" in tables.to_markdown(table)
    names = [safe_name(text) for text in ("../x", "..\\x", "x", "", "é", NASTY)]
    assert len(set(names)) == 6
    assert all(re.fullmatch(r"\w[\w-]*", name, re.ASCII) for name in names)


def test_a_wide_table_sheds_what_it_can_to_stay_in_one_piece():
    table = tables.Table(
        "Wide.", ["Name", *"abcdef"], [[["row", *["1234567890123456789"] * 6]] * 45], None, 1
    )
    assert tables.to_latex(table).count(r"\begin{tabular}") > 1
    table.dispensable = [["f"], ["d", "e"], ["c"]]
    latex = tables.to_latex(table)
    assert latex.count(r"\begin{tabular}") == 1
    assert "Left out for lack of room: d, e and f." in latex
