"""The table of wins: how many runs each method solved, and how often it was the cheapest."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs
from mini_eg.report import summary
from mini_eg.report.columns import Column, blocks_of, each, field, table_of
from mini_eg.report.items import Entry, Table
from mini_eg.report.tables import some_of
from mini_eg.verdicts import profiles

SUFFIX = "wins"
_CAPTION = (
    "The runs that each method solved, and the share of the cases in which it needed the least. A tie counts "
    "for all that tie, and a case that no method solved counts for none."
)


def wins_of(runs: Runs) -> pd.DataFrame:
    return profiles.wins(runs.samples, comparable.clock(runs))


def wins_table(runs: Runs) -> Table:
    """Its CSV has the columns of the frame."""
    columns: list[Column[Any]] = [
        Column("method", each(lambda row: Entry(row.label, full_text=row.method))),
        Column("solved", each(lambda row: Entry(f"{row.solved} of {row.runs}", row.solved))),
        *(Column(measure, field(measure, ".1%")) for measure in ("itr", "nf", "tcpu")),
        *(Column(name, field(name), shown=False) for name in ("runs", "variant", "label")),
    ]
    time, _ = summary.CLOCKS[comparable.clock(runs)]
    headings = {"method": "Method", "solved": "Solved", "itr": "Itr wins", "nf": "NF wins"}
    return table_of(
        _CAPTION,
        columns,
        blocks_of(wins_of(runs)),
        text_columns=1,
        notes=[*_notes(runs), *summary.notes_on_limits(runs)],
        relabelled=headings | {"tcpu": f"{time} wins"},
        suffix=SUFFIX,
    )


def _notes(runs: Runs) -> Iterator[str]:
    if any(sample.trials > 1 for sample in runs.samples):
        yield "Each seed that the methods of a case share counts as a case."
    taken = {(sample.label, sample.case) for sample in runs.samples if comparable.has_run(sample)}
    labels = dict.fromkeys(sample.label for sample in runs.samples)
    if partial := [label for label in labels if any((label, case) not in taken for case in runs.cases)]:
        yield (
            f"Not run on every case: {some_of(partial)}. The shares are of all the cases, and a method wins "
            "none that it was not run on."
        )
    if hidden := comparable.beyond_nf(runs.samples):
        yield f"NF is only part of the work of {some_of(hidden)}, so the NF wins are among the others."
    if comparable.are_timed(runs.samples):
        yield profiles.TIMING_RULE
