"""Read the claims in a config. Each is checked here, so that a bad one is refused before anything runs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.harness import targets
from mini_eg.verdicts.selection import Selection

_CLAIM_KEYS = ("says", "where", "note", "guessed", "parts")
_PART_KEYS = (
    *("leader", "rivals", "measure", "factor", "at_most", "cases", "grows_with"),
    *("about_time", "runs_of", "plain_times", "label", "test"),
)


@dataclass(frozen=True)
class Contest:
    """That in each of the `cases`, each rival needs from `factor` to `at_most` times what each leader does.

    With `grows_with`, that this lead grows with that option. `about_time` says whether work stands in for
    time; None leaves that to the published table. `runs_of` names the experiments whose runs are judged, and
    `plain_times` one whose times stand beside the verdict. `label` ends the name of each part.
    """

    leaders: tuple[str, ...]
    rivals: tuple[str, ...]
    measures: tuple[str, ...]
    factor: float
    at_most: float
    cases: Selection
    grows_with: str
    about_time: bool | None
    runs_of: tuple[str, ...]
    plain_times: str
    label: str


@dataclass(frozen=True)
class OwnTest:
    """A claim that is no ratio between methods. `function` takes the `Evidence`, and yields parts."""

    function: str


@dataclass(frozen=True)
class Stated:
    """A claim as a paper makes it. `guessed` says what of its setting had to be guessed."""

    says: str
    tests: tuple[Contest | OwnTest, ...]
    where: str = ""
    note: str = ""
    guessed: str = ""


def read(claims: Any, experiment: str) -> list[Stated]:
    if not isinstance(claims, list | tuple):
        raise InputError(f"The claims of {experiment} must be a list. In YAML, begin each with a dash.")
    found = []
    for number, entry in enumerate(claims, 1):
        try:
            found.append(_claim(entry, experiment))
        except InputError as error:
            raise refusal(number, experiment, error) from None
    return found


def refusal(number: int, experiment: str, error: Exception) -> InputError:
    return InputError(f"Claim {number} of {experiment}: {error}")


def _claim(entry: Any, experiment: str) -> Stated:
    _check_keys(entry, (*_CLAIM_KEYS, *_PART_KEYS))
    if not isinstance(entry.get("says"), str) or not entry["says"].strip():
        raise InputError("It needs `says`, with the paper's words as text.")
    shared = {key: value for key, value in entry.items() if key in _PART_KEYS}
    parts = _listed(entry.get("parts")) or [{}]
    for part in parts:
        _check_keys(part, _PART_KEYS)
    tests = tuple(_test(shared | dict(part), experiment) for part in parts)
    return Stated(entry["says"], tests, *(_text(entry, key) for key in ("where", "note", "guessed")))


def _check_keys(entry: Any, known: Sequence[str]) -> None:
    if not isinstance(entry, Mapping):
        raise InputError(f"It must be a mapping with says, leader, rivals and measure, not {entry!r}.")
    for key in entry:
        checks.one_of("key", key, known)


def _test(part: Mapping[str, Any], experiment: str) -> Contest | OwnTest:
    if "test" in part:
        if unused := [key for key in part if key != "test"]:
            raise InputError(f"A test of its own does not read {', '.join(unused)}. Leave that out.")
        if not callable(targets.resolve(str(part["test"]))):
            raise InputError(f"The test {part['test']} must be a function.")
        return OwnTest(part["test"])
    factor = checks.positive("factor", _given(part, "factor", 1))
    at_most = math.inf if part.get("at_most") is None else checks.positive("at_most", part["at_most"])
    if at_most <= factor:
        raise InputError(f"at_most is {at_most:g}, but must be above the factor, which is {factor:g}.")
    return Contest(
        leaders=_names(part, "leader"),
        rivals=_names(part, "rivals"),
        measures=_names(part, "measure"),
        factor=factor,
        at_most=at_most,
        cases=_cases(_given(part, "cases", {})),
        grows_with=_text(part, "grows_with"),
        about_time=None if part.get("about_time") is None else checks.flag("about_time", part["about_time"]),
        runs_of=_names(part, "runs_of") if part.get("runs_of") else (experiment,),
        plain_times=_text(part, "plain_times"),
        label=_text(part, "label"),
    )


def _given(part: Mapping[str, Any], key: str, default: Any) -> Any:
    return default if part.get(key) is None else part[key]


def _text(entry: Mapping[str, Any], key: str) -> str:
    value = _given(entry, key, "")
    if isinstance(value, bool | list | Mapping):
        raise InputError(f"{key} must be text, not {value!r}.")
    return str(value)


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def _names(part: Mapping[str, Any], key: str) -> tuple[str, ...]:
    names = _listed(part.get(key))
    if not names:
        raise InputError(f"It needs `{key}`.")
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"{key} must be a name or a list of names, not {part[key]!r}.")
    return tuple(dict.fromkeys(names))


def _cases(given: Any) -> Selection:
    """A list stands for the cases with these labels."""
    if not isinstance(given, Mapping):
        given = {"case": given}
    cases = {str(name): _listed(values) for name, values in given.items()}
    for name, values in cases.items():
        if not values or any(isinstance(value, Mapping) for value in values):
            raise InputError(f"cases must give values for {name}, as in cases: {{n: [500, 1000]}}.")
    return cases
