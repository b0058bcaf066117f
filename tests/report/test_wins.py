"""The table of wins, and what it says of methods that cannot be compared everywhere."""

from by_hand import runs_of, sample

from mini_eg.report import tables
from mini_eg.report.wins import wins_table


def test_it_names_a_method_that_skips_a_case_and_one_whose_nf_hides_work():
    newton = [sample("newton", [1], "p", info={"newton_steps": 1}), sample("newton", [0], "q", "skipped")]
    table = wins_table(runs_of(sample("a", [5], "p"), sample("a", [5], "q"), *newton))
    text = tables.to_markdown(table)
    assert "| a | 2 of 2 | 50.0% | 100.0% | 100.0% |" in text
    assert "| newton | 1 of 1 | 50.0% | – | 50.0% |" in text
    assert "Not run on every case: newton." in text
    assert "NF is only part of the work of newton" in text
    assert tables.to_csv(table).startswith("method,solved,itr,nf,tcpu,")
