"""Which runs each row of a table speaks of. A report function gives only text, so this goes by labels."""

from dataclasses import replace

from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.report import columns, prominence
from mini_eg.report.items import Entry, Table, TableRow, entries
from mini_eg.report.options import MethodOptions, ProblemOptions


class Rows:
    """The samples behind a table's rows. There are none if the rows name neither a method nor a case."""

    def __init__(self, table: Table, runs: Runs) -> None:
        self._table, self._runs = table, runs
        self._all = [*runs.samples, *runs.tuning]
        self._rows = [entries(row) for block in table.blocks for row in block]
        self._method_at = self._column_of({sample.label for sample in self._all})
        self._case_at = self._column_of({sample.case for sample in self._all})
        # A row that names only a method fits that method on every case, and the first stands for them.
        self._fitting = self._samples_that_fit()
        self.samples = [fitting[0] for fitting in self._fitting]

    def _samples_that_fit(self) -> list[list[Sample]]:
        if self._method_at is None and self._case_at is None:
            return []
        by_label = grouped(self._all, lambda sample: sample.label)
        found = []
        for row in self._rows:
            fitting = self._all if self._method_at is None else by_label[_whole(row[self._method_at])]
            if self._case_at is not None:
                fitting = [sample for sample in fitting if sample.case == _whole(row[self._case_at])]
            found.append(fitting)
        return found if all(found) else []

    def _column_of(self, names: set[str]) -> int | None:
        if self._table.is_prose or any(len(row) != len(self._table.columns) for row in self._rows):
            return None
        candidates = range(min(self._table.text_columns, len(self._table.columns)))
        return next((i for i in candidates if all(_whole(row[i]) in names for row in self._rows)), None)

    def essential(self) -> list[int]:
        """The rows of the user's best method and of its best rival, in each case."""
        if self._method_at is None or not any(sample.is_own for sample in self.samples):
            return []
        samples = self.samples
        in_order = [sample for rivals in self._runs.cases.values() for sample in rivals]
        if self._case_at is None and [s.label for s in samples] == [s.label for s in in_order]:
            # A paper's table names its cases in its own way, but lists them in their order.
            samples = in_order
        cases = grouped(samples, lambda sample: sample.case).values()
        pairs = [prominence.side_by_side(rivals) for rivals in cases]
        wanted = {sample for pair in pairs if any(s.is_own for s in pair) for sample in pair}
        return [i for i, sample in enumerate(samples) if sample in wanted]

    def show_options(self) -> None:
        """Give each option that was swept or tuned a column, and take it out of the labels."""
        if not self.samples:
            return
        if self._method_at is not None:
            stands_for = dict(zip(self.samples, self._fitting, strict=True))
            methods = MethodOptions(self.samples, self._all, stands_for)
            self._show(methods, self._method_at)
            if not self._table.has_options:
                self._table.notes += methods.notes()
        if self._case_at is not None:
            self._show(ProblemOptions(self.samples, self._all), self._case_at)

    def _show(self, options: MethodOptions | ProblemOptions, at: int) -> None:
        table, labels = self._table, map(options.label, self.samples)

        def shortened(row: TableRow) -> TableRow:
            return [*row[:at], replace(next(labels), bold=entries(row)[at].bold), *row[at + 1 :]]

        table.blocks = [[*map(shortened, block)] for block in table.blocks]
        if not table.has_options:
            columns.append(table, options.columns(after=table.columns[at]), [self.samples])


def _whole(entry: Entry) -> str:
    return entry.full_text or entry.text
