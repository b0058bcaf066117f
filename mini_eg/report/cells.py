"""A sample's statistics as table cells, with the digits that its rivals call for."""

import itertools
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from mini_eg.frames import comparable
from mini_eg.frames.sample import COSTS, Sample
from mini_eg.harness.cell import INFEASIBILITY, SOLVED_AT_START
from mini_eg.report.items import Entry
from mini_eg.report.tables import MISSING, number, seconds
from mini_eg.verdicts import medians, winners

# How a run can end, other than converged or at a limit, as a reader would say it.
ENDINGS = {"diverged": "diverged", "non_finite": "overflowed", "stalled": "stalled", "error": "failed"}
# Values that are alike to so many more digits than usual are a tie.
_MOST_EXTRA_DIGITS = 7

# From a value, and how many more digits than usual it is to have, to its text.
Layout = Callable[[float, int], str]


def count(value: float, extra: int = 0) -> str:
    return f"{value:.{extra + (1 if value < 100 else 0)}f}"


def count_of(samples: list[Sample]) -> Layout:
    """The counts of single runs are no means, and need no decimal."""
    return _without_zeros if all(sample.trials == 1 for sample in samples) else count


def _without_zeros(value: float, extra: int = 0) -> str:
    return f"{value:.0f}" if float(value).is_integer() else count(value, extra)


def one_decimal(value: float, extra: int = 0) -> str:
    return f"{value:.{extra + 1}f}"


def time(value: float, extra: int = 0) -> str:
    """It ignores `extra`, since further digits of a time are noise."""
    return seconds(value).text


def any_size(value: float, extra: int = 0) -> str:
    if value == 0:
        return "0"
    if not 0.01 <= abs(value) < 1e6:
        return f"{value:.{extra + 1}e}"
    return f"{value:.{max(0, extra + 2 - math.floor(math.log10(abs(value))))}f}"


def told_apart(
    values: Sequence[float], layout: Layout, ties: Collection[tuple[int, int]] = ()
) -> list[Entry]:
    """With the fewest digits at which values that differ look different. Pairs in `ties` need not."""
    finite = [i for i, value in enumerate(values) if math.isfinite(value)]
    pairs = [pair for pair in itertools.combinations(finite, 2) if pair not in ties]

    def distinct(extra: int) -> int:
        texts = {i: layout(values[i], extra) for i in finite}
        return sum(texts[i] != texts[j] for i, j in pairs)

    most = distinct(_MOST_EXTRA_DIGITS)
    extra = next(n for n in range(_MOST_EXTRA_DIGITS + 1) if distinct(n) == most)
    return [Entry(layout(value, extra), value) if math.isfinite(value) else number(value) for value in values]


def means(samples: list[Sample], column: str, layout: Layout, with_deviation: bool = False) -> list[Entry]:
    """The mean of a cost for each sample. One that leaves runs out says so."""
    return _in_full(_bare_means(samples, column, layout), column, with_deviation)


def ranked_means(
    samples: list[Sample], column: str, layout: Layout, with_deviation: bool = False
) -> list[Entry]:
    """The same, where the winner is bold, with all that tie with it. A method with no rival is not."""
    entries = _bare_means(samples, column, layout)
    lowest = winners.cheapest(samples, column) if sum(map(comparable.has_run, samples)) > 1 else []
    marked = {sample: replace(entry, bold=sample in lowest) for sample, entry in entries.items()}
    return _in_full(marked, column, with_deviation)


def _in_full(entries: dict[Sample, Entry], column: str, with_deviation: bool) -> list[Entry]:
    """Each mean with its deviation, if that is wanted, and with any remark on its runs."""
    found = []
    for sample, entry in entries.items():
        shown = _with_deviation(entry, sample.deviation(column)) if with_deviation else entry
        found.append(with_its_runs(shown, sample, column))
    return found


def _bare_means(samples: list[Sample], column: str, layout: Layout) -> dict[Sample, Entry]:
    values = [sample.mean(column) for sample in samples]
    if column == "nf":
        # A solver that reads the problem's arrays has no NF.
        values = [math.nan if value == 0 else value for value in values]
    return dict(zip(samples, told_apart(values, layout), strict=True))


def _with_deviation(mean: Entry, deviation: float) -> Entry:
    """To the mean's own digits. One that rounds to nothing is left out."""
    text = f"{deviation:.{len(mean.text.partition('.')[2])}f}"
    return replace(mean, text=f"{mean.text} ± {text}") if mean.value is not None and float(text) > 0 else mean


def with_its_runs(mean: Entry, sample: Sample, column: str) -> Entry:
    """A mean says if it leaves runs out, or if it holds runs that failed or gave up, and so ended early."""
    has_value = ~np.isnan(sample[column].astype(float))
    made = sample.trials - sample.unconverged["skipped"]
    remarks = []
    if has_value.sum() < made:
        remarks.append(f"{has_value.sum()} of {made}")
    if column != "residual" and (failed := (has_value & sample.failed(column)).sum()):
        remarks.append(f"{failed} failed")
    if column in COSTS and (stalled := sample.unconverged["stalled"]):
        remarks.append(f"{stalled} stalled")
    if not remarks or mean.text == MISSING:
        return mean
    return replace(mean, text=f"{mean.text} ({', '.join(remarks)})")


def median(sample: Sample, column: str) -> Entry:
    """One that falls on a run that counts as the worst says so."""
    value = sample.median(column)
    if not _falls_on_a_failure(sample, column):
        return number(value)
    is_all_failure = (sample.failed(column) == sample.counts_as_worst(column)).all()
    return Entry("failed" if is_all_failure else "unsolved", value)


def _falls_on_a_failure(sample: Sample, column: str) -> bool:
    return math.isinf(sample.median(column)) and sample.counts_as_worst(column).any()


def ranked_medians(samples: list[Sample], metric: str) -> list[Entry]:
    """Each with its interquartile range. The best is bold, with all that tie with it."""
    values = [sample.median(metric) for sample in samples]
    spreads = [medians.spread(sample, metric) for sample in samples]
    entries = told_apart(values, any_size, medians.ties(samples, metric))
    best = medians.best(samples, metric)
    return [
        median(sample, metric)
        if _falls_on_a_failure(sample, metric)
        else replace(entry, text=entry.text + _range_text(spread), bold=sample in best)
        for sample, entry, spread in zip(samples, entries, spreads, strict=True)
    ]


def _range_text(spread: float) -> str:
    if not spread > 0:
        return ""
    if math.isinf(spread):
        return " (∞)"
    return f" ({float(f'{spread:.1g}'):g})" if 0.01 <= spread < 1e6 else f" ({spread:.0e})"


def solved(sample: Sample) -> Entry:
    if not comparable.has_run(sample):
        return Entry(MISSING)
    parts = [f"{sample.trials - sample.unconverged.total()} of {sample.trials}", *endings(sample)]
    if at_the_start := np.count_nonzero(sample.fact(SOLVED_AT_START)):
        parts.append(f"{at_the_start} at the start")
    return Entry(", ".join(parts))


def infeasibility(sample: Sample) -> Entry:
    """The largest distance from the set at which one of its runs ended, and how many ended outside."""
    distances = sample.fact(INFEASIBILITY)
    if not distances.any():
        return Entry(MISSING)
    return Entry(f"{distances.max():.1e} ({np.count_nonzero(distances)} of {sample.trials})", distances.max())


def endings(sample: Sample) -> list[str]:
    """How many runs ended in each bad way."""
    found = [f"{n} {ENDINGS[status]}" for status, n in sample.unconverged.items() if status in ENDINGS]
    if late := sample.unconverged["time_limit"]:
        found.append(f"{late} timed out")
    is_sound = ~sample.failed("residual")
    gave_nan = [int((sample.failed(metric) & is_sound).sum()) for metric in sample.metrics]
    if any(gave_nan):
        found.append(f"{max(gave_nan)} gave NaN")
    return found
