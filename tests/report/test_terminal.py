"""What the terminal keeps of a long table."""

from pathlib import Path

import numpy as np
from by_hand import runs_of, sample
from toy_studies import (
    Plain,
    compared,
    line,
)

from mini_eg.frames import tidy
from mini_eg.frames.runs import Omission
from mini_eg.methods import create
from mini_eg.report import origin, terminal
from mini_eg.report.draft import Draft
from mini_eg.report.manifest import Section
from mini_eg.report.summary import results_table


def printed(runs):
    blocks = Draft().add(lambda: [results_table(runs)], "e", runs)
    section = Section(
        "e", "E", blocks=blocks, chief_notes=origin.unsolved(runs), warnings=origin.warnings(runs)
    )
    return "\n".join(terminal.lines(section, Path()))


def test_the_terminal_counts_the_rows_and_the_failures_that_it_leaves_out():
    samples = [sample("a", [9], f"case {i}", status="converged" if i < 33 else "max_iter") for i in range(60)]
    runs = runs_of(*samples, left_out=[Omission("Left out", "b on case 1")])
    text = printed(runs)
    for words in (
        "Only 30 of the 60 rows",
        "27 of the 60 reported runs (27 max_iter)",
        "Left out: b",
        "e.md",
    ):
        assert words in text


def test_the_terminal_keeps_the_users_method_beside_its_best_rival():
    rivals = {f"t={t:.2f}": create("forb", {"step": t}) for t in np.linspace(0.05, 0.3, 12)}
    runs = compared({f"case {n}": line(n) for n in range(1, 5)}, {**rivals, "Mine": Plain()}, trials=1)
    text = printed(runs)
    best = (
        tidy.runs(runs.samples).query("method != 'Mine'").sort_values("nf").groupby("case")["method"].first()
    )
    assert "Only 30 of the 52 rows are shown, with your best method and its best rival in each case." in text
    for block, rival in zip(text.partition("Only")[0].split("case ")[1:], best, strict=True):
        assert "Mine" in block
        assert rival in block
