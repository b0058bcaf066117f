"""Which of an experiment's samples each row of its published table speaks of."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property

from mini_eg.report.runs import Sample
from mini_eg.verdicts import selection
from mini_eg.verdicts.published import PublishedRow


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
        self.methods_named = {row.method: selection.method_named(row.method, labels) for row in rows}

    def rows_that_fit(self, sample: Sample) -> list[PublishedRow]:
        """The sample may be another experiment's."""
        return [row for row in self._rows if self._fits(row, sample)]

    def _fits(self, row: PublishedRow, sample: Sample) -> bool:
        is_meant = sample.method in self.methods_named[row.method] or (
            bool(sample.variant) and selection.is_same(row.method, sample.label)
        )
        return is_meant and selection.is_selected(sample, row.case, self._method_options)

    @cached_property
    def _fitting(self) -> dict[int, list[Sample]]:
        """The samples that fit each row, by its line number."""
        return {row.line: [s for s in self._samples if self._fits(row, s)] for row in self._rows}

    @cached_property
    def misfits(self) -> dict[int, str]:
        """By line, why a row belongs to no one sample."""
        reasons: dict[int, str] = {}
        lines_of: dict[Sample, list[int]] = {}
        for row in self._rows:
            fitting = self._fitting[row.line]
            unchanged = [sample for sample in fitting if not self._is_changed(sample)]
            if len(unchanged) > 1:
                names = dict.fromkeys(f"{s.label} on {s.case}" for s in unchanged)
                reasons[row.line] = f"it fits {len(unchanged)} cases, such as {' and '.join([*names][:2])}"
            elif fitting:
                # Changed samples are shown beside the row too, but it belongs to the one that is not.
                owner = unchanged[0] if unchanged else fitting[0]
                lines_of.setdefault(owner, []).append(row.line)
            elif self.methods_named[row.method]:
                reasons[row.line] = "it fits no case that was run"
            else:
                reasons[row.line] = "the experiment has no such method"
        for lines in lines_of.values():
            if len(lines) > 1:
                reasons |= dict.fromkeys(lines, f"lines {' and '.join(map(str, lines))} fit the same case")
        return reasons

    @cached_property
    def by_sample(self) -> dict[Sample, PublishedRow]:
        """The row of each sample that has one, in the samples' order."""
        matched = (row for row in self._rows if row.line not in self.misfits)
        found = {sample: row for row in matched for sample in self._fitting[row.line]}
        return {sample: found[sample] for sample in self._samples if sample in found}
