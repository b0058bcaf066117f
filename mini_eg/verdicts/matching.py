"""Which of an experiment's samples each row of its published table speaks of."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property

from mini_eg.frames.sample import Sample
from mini_eg.verdicts import selection
from mini_eg.verdicts.published import PublishedRow

Names = tuple[str, ...]


class Matching:
    """`labels` are those of the experiment's methods, and `method_options` the names of all their options.

    `is_changed` tells a sample that an override has given other settings than the paper's.
    """

    def __init__(
        self,
        rows: Sequence[PublishedRow],
        samples: Sequence[Sample],
        labels: Mapping[str, str],
        method_options: Collection[str],
        is_changed: Callable[[Sample], bool],
    ) -> None:
        self._rows, self._samples = rows, samples
        self._method_options, self._is_changed = method_options, is_changed
        # For each text in the table's column of methods, the names that it may mean.
        texts = {row.method for row in rows}
        self.methods_named = {text: selection.method_named(text, labels) for text in texts}
        self._by_columns: dict[Names, list[PublishedRow]] = {}
        for row in rows:
            self._by_columns.setdefault(tuple(row.case), []).append(row)
        self._indexes: dict[tuple[Names, Names], dict[Names, list[PublishedRow]]] = {}

    def rows_that_fit(self, sample: Sample) -> list[PublishedRow]:
        """The sample may be another experiment's. A method's option says nothing of one that lacks it."""
        facts = selection.facts(sample)
        found: list[PublishedRow] = []
        for columns in self._by_columns:
            its_own = {name: facts[fact] for name in columns if (fact := selection.spelled(name, facts))}
            if all(name in its_own or selection.spelled(name, self._method_options) for name in columns):
                values = tuple(map(selection.as_read, its_own.values()))
                found += self._index(columns, tuple(its_own)).get(values, ())
        return [row for row in found if self._is_its_method(row, sample)]

    def _index(self, columns: Names, keys: Names) -> dict[Names, list[PublishedRow]]:
        """The rows that fill just these columns, by their values in some of them."""
        if (columns, keys) not in self._indexes:
            index = self._indexes[columns, keys] = {}
            for row in self._by_columns[columns]:
                index.setdefault(tuple(selection.as_read(row.case[key][0]) for key in keys), []).append(row)
        return self._indexes[columns, keys]

    def _is_its_method(self, row: PublishedRow, sample: Sample) -> bool:
        return sample.method in self.methods_named[row.method] or (
            bool(sample.variant) and selection.is_same(row.method, sample.label)
        )

    @cached_property
    def _fitting(self) -> dict[PublishedRow, list[Sample]]:
        """The samples that fit each row."""
        found: dict[PublishedRow, list[Sample]] = {row: [] for row in self._rows}
        for sample in self._samples:
            for row in self.rows_that_fit(sample):
                found[row].append(sample)
        return found

    def _other_case_above(self, row: PublishedRow, sample: Sample) -> str:
        """Where the row has an empty cell under another value than the sample's, that value."""
        facts = selection.facts(sample)
        for name, values in row.case_above.items():
            is_of_its_case = name in facts and name not in self._method_options
            if is_of_its_case and not selection.is_selected(sample, {name: values}):
                return selection.describe({name: values})
        return ""

    @cached_property
    def misfits(self) -> dict[PublishedRow, str]:
        """Why a row belongs to no one sample."""
        reasons: dict[PublishedRow, str] = {}
        rows_of: dict[Sample, list[PublishedRow]] = {}
        for row in self._rows:
            fitting = self._fitting[row]
            unchanged = [sample for sample in fitting if not self._is_changed(sample)]
            if len(unchanged) > 1:
                names = " and ".join(f"{s.label} on {s.case}" for s in unchanged[:2])
                reasons[row] = f"it fits {len(unchanged)} cases, such as {names}"
            elif fitting:
                # Changed samples are shown beside the row too, but it belongs to the one that is not.
                owner = unchanged[0] if unchanged else fitting[0]
                if above := self._other_case_above(row, owner):
                    reasons[row] = f"its empty cell may mean {above}, as above it. Fill it in"
                else:
                    rows_of.setdefault(owner, []).append(row)
            elif self.methods_named[row.method]:
                reasons[row] = "it fits no case that was run"
            else:
                reasons[row] = "the experiment has no such method"
        for rows in rows_of.values():
            if len(rows) > 1:
                reasons |= dict.fromkeys(rows, f"lines {rows[0].line} and {rows[1].line} fit the same case")
        return reasons

    @cached_property
    def by_sample(self) -> dict[Sample, PublishedRow]:
        """The row of each sample that has one, in the samples' order."""
        matched = (row for row in self._rows if row not in self.misfits)
        found = {sample: row for row in matched for sample in self._fitting[row]}
        return {sample: found[sample] for sample in self._samples if sample in found}
