"""An experiment's runs beside its published table: which may be judged, and what the paper has for them."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import MIN_TRIALS, Sample
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.model import Paper
from mini_eg.verdicts import measures, published, selection
from mini_eg.verdicts.as_written import AsWritten
from mini_eg.verdicts.matching import NO_SUCH_METHOD, Matching
from mini_eg.verdicts.measures import SIZE
from mini_eg.verdicts.published import SPEEDUP, PublishedRow, PublishedTable
from mini_eg.verdicts.selection import Selection
from mini_eg.verdicts.statistics.estimates import NOT_GIVEN, Estimate


class Missing(Exception):
    """The runs that a claim needs are not there. The message says so to the reader."""


def metric_names(all_runs: Sequence[Cell | Sample]) -> list[str]:
    listed = (name for runs in all_runs for name in runs.config.get("metrics", ()))
    return list(dict.fromkeys(name.rpartition(".")[2] for name in listed))


class Evidence:
    """An experiment's runs, matched with its published rows. `used` has those of its `uses`."""

    def __init__(self, runs: Runs) -> None:
        self.runs, self.paper, self.name = runs, runs.paper, runs.name
        self.used = {name: Evidence(other) for name, other in runs.used.items()}
        self._all_runs: list[Cell | Sample] = [*runs.expected_cells, *runs.samples]

    @cached_property
    def table(self) -> PublishedTable:
        options = selection.option_names(self._all_runs)
        return published.read(self.paper, options, metric_names(self._all_runs))

    @cached_property
    def labels(self) -> dict[str, str]:
        """Of the methods that it runs, or is meant to."""
        expected = [cell.method.name for cell in self.runs.expected_cells]
        labels = {name: self.paper.labels.get(name, name) for name in expected}
        return labels | {sample.method: sample.method_label for sample in self.runs.samples}

    @cached_property
    def _method_options(self) -> set[str]:
        return selection.method_option_names(self._all_runs)

    def of(self, experiment: str) -> "Evidence":
        """This one, or one that it uses."""
        if experiment != self.name and experiment not in self.used:
            raise Missing(f"It needs the runs of {experiment}.")
        return self.used.get(experiment, self)

    def obstacle(self, sample: Sample) -> str:
        """Why these runs say nothing of the paper, if they do not."""
        if sample.stand_in:
            return "stand-in data"
        if self._is_changed(sample):
            return "changed settings"
        if sample.unconverged["skipped"] == sample.trials:
            return "the method does not apply"
        return "" if sample.measured("itr").size else "no run gave a result"

    @cached_property
    def _as_written(self) -> AsWritten:
        return AsWritten(self.runs.expected_cells, self.runs.samples)

    def _is_changed(self, sample: Sample) -> bool:
        if sample.stand_in:
            return False
        if self.paper.has_fixed_settings:
            return sample.settings not in self.runs.reference_settings()
        return bool(self.runs.expected_cells) and sample not in self._as_written.unchanged

    def samples(self, methods: Collection[str] | None = None, cases: Selection | None = None) -> list[Sample]:
        """All that the config has of these, or `Missing`: a claim is never judged on a part of its rows."""
        found = []
        for method, runs in self._rows_of(methods):
            if not selection.is_selected(runs, cases or {}, self._method_options):
                continue
            if isinstance(runs, Cell):
                raise Missing(f"{self.labels[method]} on {runs.case}: {self._why_absent(method)}.")
            if obstacle := self.obstacle(runs):
                raise Missing(f"{self.labels[method]} on {runs.case}: {obstacle}.")
            found.append(runs)
        return found

    def _rows_of(self, methods: Collection[str] | None) -> Iterator[tuple[str, Cell | Sample]]:
        """Each expected cell's sample, or the cell if it was not run; then those of added methods."""
        by_place = {sample.place: sample for sample in self.runs.samples}
        for cell in self.runs.expected_cells:
            if methods is None or cell.method.name in methods:
                sample = self._as_written.sample_of.get(cell)
                # A row in its place may be the runs of another cell.
                if (other := by_place.get(cell.place)) and not sample and self.obstacle(other):
                    sample = other
                yield cell.method.name, sample or cell
        yield from ((s.method, s) for s in self._as_written.added if s.method in (methods or ()))

    def _why_absent(self, method: str) -> str:
        has_others = any(s.method == method and self._is_changed(s) for s in self.runs.samples)
        return "it was not run with the config's own settings" if has_others else "it was not run"

    def require_all_runs(self) -> None:
        """Raises `Missing` unless each cell of the config has runs that may be judged."""
        self.samples()

    @cached_property
    def matching(self) -> Matching:
        return Matching(
            self.table.rows, self.runs.samples, self.labels, self._method_options, self._is_changed
        )

    @property
    def rows(self) -> dict[Sample, PublishedRow]:
        """The rows of its own table, by their samples. A published number is judged only against these."""
        return self.matching.by_sample

    def unmatched_rows(self) -> list[tuple[int, str, str]]:
        """For each published row that belongs to no one sample: its line, its method and case, and why.

        A method that the experiment lacks is listed once, at its first line.
        """
        misfits = self.matching.misfits
        groups: dict[object, list[PublishedRow]] = {}
        for row in filter(misfits.__contains__, self.table.rows):
            groups.setdefault(row.method if misfits[row] == NO_SUCH_METHOD else row, []).append(row)
        found = []
        for row, *others in groups.values():
            where = f"in all its {len(others) + 1} rows" if others else selection.describe(row.case)
            found.append((row.line, f"{row.method} {where}".strip(), misfits[row]))
        return found

    def row_of(self, sample: Sample) -> PublishedRow | None:
        """The sample's published row, from this experiment's table or from that of one that it uses."""
        return self._row_and_paper(sample)[0]

    def paper_of(self, sample: Sample) -> Paper:
        """The one whose table has that row."""
        return self._row_and_paper(sample)[1]

    def _row_and_paper(self, sample: Sample) -> tuple[PublishedRow | None, Paper]:
        if self.table.rows:
            return self.rows.get(sample), self.paper
        found = [
            (row, other.paper) for other in self.used.values() for row in other.matching.rows_that_fit(sample)
        ]
        return found[0] if len(found) == 1 else (None, self.paper)

    def printed_speedup(self, slow: Sample, fast: Sample) -> float:
        """The paper's own figure, which its rounded times would not give back. NaN if it prints none."""
        return self._speedup(slow, fast).value

    def _speedup(self, slow: Sample, fast: Sample) -> Estimate:
        baseline, row = self.row_of(slow), self.row_of(fast)
        # A speedup is over the method whose own is 1.
        is_given = baseline and baseline.value(SPEEDUP) == 1
        return row.printed(SPEEDUP) if row and is_given else NOT_GIVEN

    def published_ratio(self, top: Sample, bottom: Sample, measure: str) -> float:
        """NaN if a row is missing, capped or misprinted."""
        return self.printed_ratio(top, bottom, measure).value

    def printed_ratio(self, top: Sample, bottom: Sample, measure: str) -> Estimate:
        """The published ratio, with the rounding of its two numbers."""
        first, second = self.row_of(top), self.row_of(bottom)
        if not (first and second) or any(row.is_capped or row.is_misprint for row in (first, second)):
            return NOT_GIVEN
        if total := measures.TOTAL_OF.get(measure):
            return self.printed_ratio(top, bottom, total) / self.printed_ratio(top, bottom, "itr")
        if measure == "tcpu" and (speedup := self._speedup(top, bottom)).value > 0:
            return speedup
        column = "nf" if measure == measures.WORK else measure
        above, below = first.printed(column), second.printed(column)
        if not (above.value > 0 and below.value > 0):
            return NOT_GIVEN
        return below / above if top.prefers_more(column) else above / below

    def nudged(self, sample: Sample) -> Sample | None:
        """Its runs from starts that are moved in their last bits, if those were made."""
        return self._nudged.get(sample.place)

    @cached_property
    def _nudged(self) -> dict[tuple[str, str, str], Sample]:
        return {sample.place: sample for sample in self.runs.nudged}

    def on_fresh_instances(self, sample: Sample) -> Sample | None:
        """The same method on several instances, at the largest size there that is not above the sample's."""
        fresh = self.used[self.paper.fresh_instances]
        candidates = [
            other
            for other in fresh.runs.samples
            if _stands_for(other, sample)
            and not fresh.obstacle(other)
            and other.measured("itr").size >= MIN_TRIALS
        ]
        return max(candidates, key=lambda other: other.options.get(SIZE, 0), default=None)


def _stands_for(fresh: Sample, sample: Sample) -> bool:
    """Whether it is the same case and method, but for the instance and perhaps a smaller size."""
    if (fresh.problem, fresh.dataset, fresh.method) != (sample.problem, sample.dataset, sample.method):
        return False
    shared = (fresh.options.keys() & sample.options.keys()) - {SIZE, "seed"}
    if any(fresh.options[name] != sample.options[name] for name in shared):
        return False
    if is_same_size(fresh, sample):
        return fresh.method_options == sample.method_options
    # A method's step may depend on the size.
    return fresh.options.get(SIZE, 0) < sample.options.get(SIZE, 0) and fresh.variant == sample.variant


def is_same_size(first: Sample, second: Sample) -> bool:
    return first.options.get(SIZE) == second.options.get(SIZE)
