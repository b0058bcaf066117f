"""Which runs each row of a table speaks of. A report function gives only text, so this goes by labels."""

from dataclasses import replace

from mini_eg.report import columns, comparable
from mini_eg.report.items import Entry, Table, TableRow, entries
from mini_eg.report.options import MethodOptions, ProblemOptions
from mini_eg.report.runs import Runs, Sample, grouped


class Rows:
    """`samples` has one for each row, or is empty if the rows name neither a method nor a case."""

    def __init__(self, table: Table, runs: Runs) -> None:
        self._table, self._runs = table, runs
        self._all = [*runs.samples, *runs.tuning]
        self._rows = [entries(row) for block in table.blocks for row in block]
        self._method_at = self._column_of({sample.label for sample in self._all})
        self._case_at = self._column_of({sample.case for sample in self._all})
        self.samples = self._samples_of_rows()

    def _samples_of_rows(self) -> list[Sample]:
        if self._method_at is None and self._case_at is None:
            return []
        by_label = grouped(self._all, lambda sample: sample.label)
        found = []
        for row, case in zip(self._rows, self._cases(), strict=True):
            candidates = self._all if self._method_at is None else by_label[_whole(row[self._method_at])]
            sample = next((sample for sample in candidates if case in (sample.case, None)), None)
            if sample is None:
                return []
            found.append(sample)
        return found

    def _column_of(self, names: set[str]) -> int | None:
        if self._table.is_prose or any(len(row) != len(self._table.columns) for row in self._rows):
            return None
        candidates = range(min(self._table.text_columns, len(self._table.columns)))
        return next((i for i in candidates if all(_whole(row[i]) in names for row in self._rows)), None)

    def _cases(self) -> list[str | None]:
        """By name, or else by a block for each case, in their order."""
        if self._case_at is not None:
            return [_whole(row[self._case_at]) for row in self._rows]
        if [*map(len, self._table.blocks)] == [*map(len, self._runs.cases.values())]:
            return [sample.case for samples in self._runs.cases.values() for sample in samples]
        return [None] * len(self._rows)

    def essential(self) -> list[int]:
        """The rows of the user's best method and of its best rival, in each case."""
        if self._method_at is None or not any(sample.is_own for sample in self.samples):
            return []
        cases = grouped(self.samples, lambda sample: sample.case).values()
        pairs = [comparable.side_by_side(samples) for samples in cases]
        wanted = {sample for pair in pairs if any(s.is_own for s in pair) for sample in pair}
        return [i for i, sample in enumerate(self.samples) if sample in wanted]

    def add_options(self) -> None:
        """A column for each option that was swept or tuned. The CSV gets them last."""
        if not self.samples:
            return
        # A tuned option has another value in each case, so a row without a case cannot give it.
        is_ambiguous = None in self._cases() and any(sample.grid for sample in self.samples)
        if self._method_at is not None and not is_ambiguous:
            methods = MethodOptions(self.samples, self._all)
            self._add(methods, self._method_at)
            self._table.notes += methods.notes()
        if self._case_at is not None:
            self._add(ProblemOptions(self.samples, self._all), self._case_at)

    def _add(self, options: MethodOptions | ProblemOptions, at: int) -> None:
        table, labels = self._table, map(options.label, self.samples)

        def shortened(row: TableRow) -> TableRow:
            return [*row[:at], replace(next(labels), bold=entries(row)[at].bold), *row[at + 1 :]]

        table.blocks = [[*map(shortened, block)] for block in table.blocks]
        columns.append(table, options.columns(after=table.columns[at]), [self.samples])


def _whole(entry: Entry) -> str:
    return entry.full_text or entry.text
