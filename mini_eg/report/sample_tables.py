"""What all tables share that have a row for each sample, and a block for each case."""

from collections.abc import Sequence
from typing import Any

from mini_eg.frames.sample import Sample
from mini_eg.report import prominence
from mini_eg.report.columns import Column, each, table_of
from mini_eg.report.items import Priority, Table
from mini_eg.report.options import MethodOptions, ProblemOptions

PROBLEM, METHOD = "Problem", "Method"


class LabelColumns:
    """The columns that say which sample a row is. Each option that was swept or tuned gets its own."""

    def __init__(self, samples: Sequence[Sample]) -> None:
        methods, problems = MethodOptions(samples), ProblemOptions(samples)
        self.labels = [Column(PROBLEM, each(problems.label)), Column(METHOD, each(methods.label))]
        self.options = [*methods.columns(METHOD), *problems.columns(PROBLEM)]
        self.notes = methods.notes()


def sample_table(
    caption: str,
    columns: Sequence[Column[Sample]],
    cases: Sequence[list[Sample]],
    text_columns: int,
    **more: Any,
) -> Table:
    priorities = [priority for samples in cases for priority in _priorities(samples)]
    return table_of(caption, columns, cases, text_columns, priorities=priorities, **more)


def _priorities(samples: list[Sample]) -> list[Priority]:
    pair = prominence.side_by_side(samples) if any(sample.is_users for sample in samples) else []
    essential = pair if any(sample.is_users for sample in pair) else []
    return [
        Priority.ESSENTIAL if sample in essential else Priority.OWN if sample.is_users else Priority.OTHER
        for sample in samples
    ]
