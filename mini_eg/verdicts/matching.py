"""Which of an experiment's samples each row of its published table speaks of."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from mini_eg.frames.sample import Sample
from mini_eg.verdicts import selection, starts
from mini_eg.verdicts.published import PublishedRow
from mini_eg.verdicts.starts import START, PrintedStarts

Names = tuple[str, ...]

NO_SUCH_METHOD = "the experiment has no such method"


class _Form(NamedTuple):
    """What a row says of its case: the options' `names`, and which of them come from a merged cell.

    An empty name stands for a part of a heading, such as "Example 1", that does not say what it is.
    """

    names: Names
    merged: frozenset[str]


def _options(row: PublishedRow, cases: Collection[str]) -> list[tuple[str, Any]]:
    """The row's options and values. Its `case` is the label of one of the `cases`, or else lists options."""
    options = [(name, values[0]) for name, values in row.case.items()]
    if "case" not in row.case or _spelling("case", row.case["case"][0]) in cases:
        return options
    parts = selection.parts_of_label(selection.text_of(row.case["case"][0]))
    others = [option for option in options if option[0] != "case"]
    return others + parts if parts else options


def _spelling(name: str, value: Any) -> str:
    if name == "case":
        parts = selection.parts_of_label(selection.text_of(value))
        return " ".join(selection.as_read(word) for part in parts for word in part if word)
    return starts.spelling(value) if name == START else selection.as_read(value)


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
        self._by_form: dict[_Form, list[tuple[PublishedRow, Names]]] = {}
        printed_starts = []
        cases = {_spelling("case", sample.case) for sample in samples}
        for row in rows:
            options = _options(row, cases)
            form = _Form(tuple(name for name, _ in options), row.merged)
            spellings = tuple(_spelling(name, value) for name, value in options)
            self._by_form.setdefault(form, []).append((row, spellings))
            printed_starts += [value for name, value in options if name == START]
        self._starts = PrintedStarts(printed_starts, (sample.config["start"] for sample in samples))
        self._indexes: dict[tuple[_Form, tuple[int, ...]], dict[Names, list[PublishedRow]]] = {}

    def rows_that_fit(self, sample: Sample) -> list[PublishedRow]:
        """The sample may be another experiment's.

        A method's option says nothing of a method that lacks it, nor a merged cell of a case that lacks it.
        """
        facts = selection.facts(sample)
        found: list[PublishedRow] = []
        for form in self._by_form:
            own = [self._spellings(sample, facts, name) for name in form.names]
            lacking = (name for name, spellings in zip(form.names, own, strict=True) if not spellings)
            if all(name in form.merged or selection.spelled(name, self._method_options) for name in lacking):
                index = self._index(form, tuple(i for i, spellings in enumerate(own) if spellings))
                found += (row for values in product(*filter(None, own)) for row in index.get(values, ()))
        return [row for row in dict.fromkeys(found) if self._is_its_method(row, sample)]

    def _spellings(self, sample: Sample, facts: Mapping[str, Any], name: str) -> set[str]:
        """The ways in which a table may give the sample's option. There are none if it has no such option."""
        if not name:
            words = [value for option, value in selection.parts_of_label(sample.case) if not option]
            words += [value for value in facts.values() if isinstance(value, str)]
            return set(map(selection.as_read, words))
        fact = selection.spelled(name, facts)
        if fact is None:
            in_label = selection.parts_of_label(sample.case)
            return {_spelling(name, value) for option, value in in_label if selection.is_same(option, name)}
        if name == START:
            return self._starts.meaning(facts[fact]) | self._starts.meaning(sample.config["start"])
        return {_spelling(name, facts[fact])}

    def _index(self, form: _Form, places: tuple[int, ...]) -> dict[Names, list[PublishedRow]]:
        """The rows of this form, by their values in some of its places."""
        if (form, places) not in self._indexes:
            index = self._indexes[form, places] = {}
            for row, spellings in self._by_form[form]:
                index.setdefault(tuple(spellings[i] for i in places), []).append(row)
        return self._indexes[form, places]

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
            if is_of_its_case and _spelling(name, values[0]) not in self._spellings(sample, facts, name):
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
                if row.case_above:
                    reasons[row] += (
                        f". Its empty cell may mean {selection.describe(row.case_above)}. Fill it in"
                    )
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
                reasons[row] = NO_SUCH_METHOD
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
