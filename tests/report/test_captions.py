"""A caption's mathematics is set, and the rest of it stays text."""

from dataclasses import replace

import pytest
from by_hand import runs_of, sample

from mini_eg.harness.plan.model import Looks
from mini_eg.report import tables
from mini_eg.report.summary import results_table


def table_with(caption):
    return results_table(runs_of(sample("a", [1]), looks=Looks(caption=caption)))


def test_mathematics_stands_among_escaped_text():
    table = table_with(r"50% with $\alpha_k<1$ and $β$, a_b for $5.")
    assert r"\caption{50\% with $\alpha_k<1$ and $\mbox{$\beta$}$, a\_b for \$5.}" in tables.to_latex(table)
    assert tables.to_markdown(table).startswith(r"50% with $\alpha_k\lt 1$ and $β$, a_b for \$5.")


@pytest.mark.parametrize("caption", ["$5 or $6", "a $ b $ c", "$x}{$", "$5%$", r"$\input{file}$"])
def test_what_is_no_formula_stays_text(caption):
    table = table_with(caption)
    as_text = replace(table, caption_has_mathematics=False)
    assert tables.to_latex(table) == tables.to_latex(as_text)
    assert tables.to_markdown(table) == tables.to_markdown(as_text)
