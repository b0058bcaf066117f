"""The sentence on who does best."""

from dataclasses import replace

from toy_studies import (
    Plain,
    compared,
    line,
)

from mini_eg.report import general


def test_a_sentence_says_so_if_it_leaves_out_a_method_that_nf_cannot_compare():
    runs = compared({"line": line()}, [Plain(50), "newton"], trials=1, max_iter=500)
    sentence = next(general.report(replace(runs, focus=["plain"]))).text
    assert sentence == "On line, among the methods that NF can compare, every run failed."
