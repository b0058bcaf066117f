"""The columns of the options that were swept or tuned, and the labels that are left without them."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from mini_eg.frames.comparable import has_run
from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import LIMITS, Sample
from mini_eg.harness import tuning
from mini_eg.report.columns import Column, each
from mini_eg.report.items import Entry
from mini_eg.report.tables import MISSING

EDGE = "†"
# More options than these would be mostly dashes, so only the CSV has a column for each.
MOST_SHOWN = 3


class MethodOptions:
    def __init__(self, samples: Sequence[Sample]) -> None:
        self._samples, self._of = samples, _method_options(samples)
        self._names = list(dict.fromkeys(name for sample in samples for name in self._of[sample]))

    def columns(self, after: str) -> list[Column[Sample]]:
        """Where each method has tuned options of its own, one column of settings stands for them all."""
        kinds = {tuple(self._of[sample]) for sample in self._samples} - {()}
        is_joined = len(self._names) > MOST_SHOWN or (len(kinds) > 1 and any(s.grid for s in self._samples))
        columns = [
            Column(name, each(partial(self._cell, name)), shown=not is_joined, follows=after)
            for name in self._names
        ]
        if is_joined:
            columns.append(Column("Settings", each(self._settings), follows=after))
        return columns

    def label(self, sample: Sample) -> Entry:
        """Without what the columns say. The CSV keeps it whole."""
        return Entry(sample.label_without(self._of[sample]), full_text=sample.label)

    def notes(self) -> list[str]:
        if not any(map(edges, self._samples)):
            return []
        return [f"{EDGE} At the edge of the values that were tried, so a better one may lie beyond."]

    def _cell(self, name: str, sample: Sample) -> Entry:
        if name not in self._of[sample] or (sample.grid and not has_run(sample)):
            return Entry(MISSING)
        return _entry(sample.method_options.get(name), name in edges(sample))

    def _settings(self, sample: Sample) -> Entry:
        texts = {name: self._cell(name, sample).text for name in self._names}
        return Entry(
            ", ".join(f"{name}={text}" for name, text in texts.items() if text != MISSING) or MISSING
        )


class ProblemOptions:
    """Among several problems, the cases' labels say it better, and only the start's column is shown."""

    def __init__(self, samples: Sequence[Sample]) -> None:
        self._of = _problem_options(samples)
        self._names = list(dict.fromkeys(name for sample in samples for name in self._of[sample.problem]))
        are_few = len({sample.problem for sample in samples}) == 1 and len(self._names) <= MOST_SHOWN
        self._shown = [name for name in self._names if are_few or name == "start"]
        # A label that an author wrote may hold "a=1" where another holds "a=3/4". Both then stay whole.
        self._in_all_labels = [
            name for name in self._names if all(_is_stated(name, sample) for sample in samples)
        ]

    def columns(self, after: str) -> list[Column[Sample]]:
        return [
            Column(name, each(partial(self._cell, name)), shown=name in self._shown, follows=after)
            for name in self._names
        ]

    def label(self, sample: Sample) -> Entry:
        """Without what the columns say. The CSV keeps it whole."""
        said = [name for name in self._in_all_labels if name in self._shown]
        return Entry(sample.case_label.without(said), full_text=sample.case)

    def _cell(self, name: str, sample: Sample) -> Entry:
        return (
            _entry(_case_settings(sample).get(name)) if name in self._of[sample.problem] else Entry(MISSING)
        )


def _method_options(samples: Sequence[Sample]) -> dict[Sample, list[str]]:
    """Of each sample: those that are tuned, or that differ between its method's variants on its case."""
    found: dict[Sample, list[str]] = {}
    for variants in grouped(samples, lambda sample: sample.place[:2]).values():
        tuned = [name for sample in variants for name in sample.grid]
        swept = _differing(sample.method_options for sample in variants)
        for sample in variants:
            # One variant may tune a fixed step, and another the first step of its line search.
            idle = set(tuned) - set(sample.grid) if sample.grid else set()
            found[sample] = [name for name in dict.fromkeys([*swept, *tuned]) if name not in idle]
    return found


def _problem_options(samples: Sequence[Sample]) -> dict[str, list[str]]:
    """By problem: those that differ between its cases, and that the cases' labels state."""
    return {
        problem: [
            name
            for name in _differing(map(_case_settings, own))
            if any(_is_stated(name, sample) for sample in own)
        ]
        for problem, own in grouped(samples, lambda sample: sample.problem).items()
    }


def _case_settings(sample: Sample) -> dict[str, Any]:
    # A label has a short name for a long vector.
    start = sample.case_label.options.get("start", sample.config.get("start"))
    return {name: sample.config.get(name) for name in LIMITS} | sample.options | {"start": start}


def _differing(options: Iterable[dict[str, Any]]) -> list[str]:
    first, *others = options
    return [name for name in first if any(other.get(name) != first[name] for other in others)]


def _is_stated(name: str, sample: Sample) -> bool:
    stated = sample.case_label.options
    return name in stated and str(stated[name]) == str(_case_settings(sample).get(name))


def edges(sample: Sample) -> list[str]:
    """The tuned options whose value is at an end of its grid."""
    if not sample.measured("itr").size:
        return []
    return tuning.edges(sample.grid, sample.method_options, sample.at_limits)


def _entry(value: Any, is_at_edge: bool = False) -> Entry:
    if type(value) in (int, float):
        return Entry(f"{value:.10g}{EDGE if is_at_edge else ''}", value)
    return Entry(str(value))
