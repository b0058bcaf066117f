"""How a published row or a claim names a method, and picks out cases by their options."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from mini_eg.datasets.numerals import to_number
from mini_eg.frames.sample import Sample
from mini_eg.harness.cell import Cell
from mini_eg.harness.plan.looks import options_of

# The values that are wanted of each option.
Selection = Mapping[str, Sequence[Any]]

# A name and its value, which is in brackets, or else ends at a comma or at the next name.
_SETTING = re.compile(r"\b(\w+) ?= ?([(\[][^)\]]*[)\]]|(?:(?! \w+ ?=)(?:,(?=\d)|[^,;()]))+)")


def facts(runs: Cell | Sample) -> dict[str, Any]:
    """All that these runs can be picked out by."""
    config = runs.config
    found = {"case": runs.case, "problem": config["problem"]["name"]}
    if config["dataset"]:
        found["dataset"] = config["dataset"]["name"]
    return {"start": config["start"]} | options_of(runs.case_label, config) | found


def option_names(all_runs: Iterable[Cell | Sample]) -> list[str]:
    return list(dict.fromkeys(name for runs in all_runs for name in facts(runs)))


def method_option_names(all_runs: Iterable[Cell | Sample]) -> set[str]:
    """Those that only methods have. They say nothing of a method that lacks them."""
    of_methods, of_problems = set(), set()
    for runs in all_runs:
        of_methods.update(runs.config["method"]["options"])
        of_problems.update(runs.config["problem"]["options"])
    return of_methods - of_problems


def spelled(name: str, known: Collection[str]) -> str | None:
    """The known name that is meant. Letter case matters only between two such as n and N."""
    if name in known:
        return name
    return next((other for other in known if other.casefold() == name.casefold()), None)


def is_selected(runs: Cell | Sample, selection: Selection, method_options: Collection[str] = ()) -> bool:
    known = facts(runs)
    for name, wanted in selection.items():
        if option := spelled(name, known):
            if not any(is_same(value, known[option]) for value in wanted):
                return False
        elif not spelled(name, method_options):
            return False
    return True


def positive_fact(runs: Cell | Sample, name: str) -> float | None:
    """The option's value, if these runs have it and it is a positive number."""
    known = facts(runs)
    value = _number(known.get(spelled(name, known) or name))
    return value if value is not None and value > 0 else None


def is_same(first: Any, second: Any) -> bool:
    return as_read(first) == as_read(second)


def as_read(value: Any) -> str:
    """One spelling for all that a reader takes for the same: 1e3 is 1000, and Duke is duke."""
    if isinstance(value, list | tuple):
        return " ".join(map(as_read, value))
    number = _number(value)
    # Adding zero turns -0.0 into 0.0.
    return " ".join(_words(value)) if number is None else text_of(number + 0.0)


def parts_of_label(label: str) -> list[tuple[str, str]]:
    """The names and values in a text such as "Example 4.1, n = 50". A part that sets nothing has no name."""
    parts, end = [], 0
    for setting in _SETTING.finditer(label):
        parts += [*_unnamed_parts(label[end : setting.start()]), (setting[1], setting[2].strip())]
        end = setting.end()
    return parts + _unnamed_parts(label[end:])


def _unnamed_parts(text: str) -> list[tuple[str, str]]:
    parts = (part.strip() for part in re.split(r"[,;:]|\($|^\)", text))
    return [("", part) for part in parts if part]


def method_named(text: str, labels: Mapping[str, str]) -> list[str]:
    """The methods that go by this name, or else by this label. `labels` has a label for each name."""
    by_name = [name for name in labels if _words(name) == _words(text)]
    by_label = [name for name, label in labels.items() if _words(label) == _words(text)]
    # One method's label may be another's name in capitals, so the exact spelling decides first.
    exact = [text] if text in labels else [name for name, label in labels.items() if label == text]
    return exact or by_name or by_label


def describe(selection: Selection) -> str:
    return " ".join(f"{name}={','.join(map(text_of, values))}" for name, values in selection.items())


def text_of(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _number(value: Any) -> float | None:
    if isinstance(value, str):
        value = to_number(value)
    return float(value) if isinstance(value, int | float) and not math.isnan(value) else None


def _words(value: Any) -> list[str]:
    return str(value).casefold().split()
