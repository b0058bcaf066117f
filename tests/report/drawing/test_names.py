"""The words of a legend."""

from by_hand import legend_of
from toy_studies import (
    compared,
    line,
)

import mini_eg
from mini_eg.methods import create
from mini_eg.report import tables
from mini_eg.report.summary import results_table


def test_a_legend_says_in_words_what_the_table_says_in_code():
    methods = [
        create("korpelevich", {"line_search": False, "step": 0.5}),
        create("korpelevich", {"line_search": True, "step": 0.25}),
    ]
    study = mini_eg.compare(line(), methods, trials=1)
    assert legend_of(study.plot()) == [
        "Projected EG (step=0.5, no line search)",
        "Projected EG (step=0.25, with line search)",
    ]
    assert legend_of(study.plot("nf", against="line_search")) == [
        "Projected EG (step=0.5)",
        "Projected EG (step=0.25)",
    ]
    assert "(step=0.5 line_search=False)" in tables.to_csv(results_table(compared(line(), methods, trials=1)))
