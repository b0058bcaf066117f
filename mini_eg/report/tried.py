"""What tuning tried, and what it chose."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness import tuning
from mini_eg.report import cells
from mini_eg.report.columns import Column, each
from mini_eg.report.items import Entry, Table
from mini_eg.report.sample_tables import LabelColumns, sample_table
from mini_eg.verdicts import ranking


def tuning_table(runs: Runs) -> Iterator[Table]:
    if not (tried := [*filter(comparable.has_run, runs.tuning)]):
        return
    names = LabelColumns(tried)
    columns = [
        *names.labels,
        Column("Solved", each(cells.solved)),
        Column("NF", partial(cells.means, column="nf", layout=cells.count)),
        Column("Score", _scores),
        Column("Chosen", partial(_chosen, runs)),
        *names.options,
    ]
    caption = (
        f"Every setting that was tried, on seeds from {tuning.FIRST_SEED}. The winner has the fewest runs "
        "that failed and then the fewest unsolved. Ties go to the lowest mean NF if most were solved (to the "
        "lowest time for a solver with no NF), and otherwise to the best median score, which is the last "
        f"{score_name(runs.tuning)}."
    )
    cases = [*grouped(tried, lambda sample: sample.case).values()]
    yield sample_table(caption, columns, cases, text_columns=3, suffix="tuning")


def _scores(samples: list[Sample]) -> list[Entry]:
    return cells.told_apart([*map(median_score, samples)], cells.any_size)


def median_score(sample: Sample) -> float:
    """With the sign of its metric."""
    score = float(np.median(sample.scores))
    return -score if is_score_maximised(sample) else score


def is_score_maximised(sample: Sample) -> bool:
    return any(map(sample.prefers_more, sample.rank_by))


def _chosen(runs: Runs, samples: list[Sample]) -> list[Entry]:
    reported = [(s.method, s.method_options) for s in runs.cases.get(samples[0].case, ()) if s.grid]
    winners = [sample for sample in samples if (sample.method, sample.method_options) in reported]

    def cell(sample: Sample) -> Entry:
        if sample in winners:
            return Entry("yes", bold=True)
        return Entry("tied" if any(ranking.ties_in_tuning(sample, winner) for winner in winners) else "")

    return [*map(cell, samples)]


def score_name(samples: list[Sample]) -> str:
    names = [name for s in samples for name in s.rank_by if s.measured(name).size]
    return " or ".join(dict.fromkeys(names)) or "residual"
