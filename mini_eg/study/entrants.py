"""The methods that `compare` is given, each with its name, its label and the settings to try."""

import dataclasses
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError, unknown_name
from mini_eg.harness import targets
from mini_eg.harness.cell import ConfiguredTarget, constants_of
from mini_eg.harness.label import Label
from mini_eg.harness.plan.build import built_in_methods
from mini_eg.harness.user_code import is_built_in
from mini_eg.method import Method
from mini_eg.methods import NAMED_OPTIONS, NAMES, create, option_names

_PLAIN = bool | int | float | str | None


@dataclasses.dataclass
class Entrant:
    """`part` stands for the method in the rows, and `grid` has the values to try for each tuned option."""

    method: Method
    part: ConfiguredTarget
    label: str
    variant: Label
    grid: dict[str, list[Any]]


def entrants_of(methods: Any, tune: Mapping[Any, Any]) -> list[Entrant]:
    entrants, used_keys = [], []
    for given_name, given in _named(methods):
        name, label, method = _identified(given)
        if given_name is not None:
            name = label = str(given_name)
        aliases = name, label, type(method), type(method).__name__
        keys = [key for key in tune if key in aliases or key is given]
        used_keys += keys
        grid = _grid(name, method, [tune[key] for key in keys])
        entrants.append(Entrant(method, _part(name, method), label, Label(), grid))
    if unused := [key for key in tune if key not in used_keys]:
        raise unknown_name("method in tune", unused[0], [entrant.part.name for entrant in entrants])
    if not entrants:
        raise InputError("Give a method.")
    _tell_apart(entrants)
    return entrants


def _named(methods: Any) -> list[tuple[Any, Any]]:
    """Each method with the name that the caller gave it, or None."""
    if isinstance(methods, Mapping):
        return list(methods.items())
    return [(None, method) for method in (methods if isinstance(methods, list | tuple) else [methods])]


def _part(name: str, method: Method) -> ConfiguredTarget:
    options = {option: _for_a_table(getattr(method, option)) for option in option_names(method)}
    return ConfiguredTarget(
        name,
        f"{type(method).__module__}.{type(method).__qualname__}",
        options,
        constants=constants_of([method]),
    )


def _grid(name: str, method: Method, given: list[Any]) -> dict[str, list[Any]]:
    grid: dict[str, list[Any]] = {}
    for each in given:
        if not isinstance(each, Mapping):
            raise InputError(f"The tune of {name} must be given as {{option: values}}, not {each!r}.")
        grid |= {option: _values_to_try(name, option, values) for option, values in each.items()}
    for option, values in grid.items():
        for value in values:
            # This raises now if the method refuses the value.
            create(method, {option: value})
    return grid


def _tell_apart(entrants: list[Entrant]) -> None:
    """Methods of one name get the options in which they differ as their variants."""
    for entrant in entrants:
        namesakes = [other.part.options for other in entrants if other.part.name == entrant.part.name]
        differing = {k: v for k, v in entrant.part.options.items() if any(o.get(k) != v for o in namesakes)}
        entrant.variant = Label.of(differing)
    for (name, _), count in Counter((e.part.name, e.variant.text) for e in entrants).items():
        if count > 1:
            raise InputError(
                f"Two of the methods would both be called {name}. Give them as {{label: method}}."
            )


def _identified(given: Any) -> tuple[str, str, Method]:
    """Its name, its label, and the method with its options."""
    entries = built_in_methods()
    if isinstance(given, str):
        entry = dict(entries[checks.one_of("method", given, entries)])
        label, target = entry.pop("label", given), entry.pop("_target_")
        return given, label, targets.resolve(target)(**entry)
    method = create(given, {})
    kind = type(method)
    if is_built_in(kind.__module__):
        # Where names share a class, those that stand for options are tried before the plain one.
        for name in (*NAMED_OPTIONS, *NAMES):
            options = NAMED_OPTIONS.get(name, {}).items()
            is_of_the_class = NAMES[name].endswith(f".{kind.__name__}")
            if is_of_the_class and all(getattr(method, option) == value for option, value in options):
                return name, entries.get(name, {}).get("label", kind.__name__), method
    return kind.__name__, kind.__name__, method


def _values_to_try(method: str, option: str, values: Any) -> list[Any]:
    if isinstance(values, str) or not hasattr(values, "__len__") or len(values) == 0:
        raise InputError(f"The tune of {method} must list the values of {option} to try, not {values!r}.")
    listed = [_as_python(value) for value in values]
    for value in listed:
        if not isinstance(value, _PLAIN):
            raise InputError(f"Only numbers, flags and names can be tuned, not {value!r}.")
    return listed


def _for_a_table(value: Any) -> Any:
    value = _as_python(value)
    if isinstance(value, _PLAIN):
        return value
    return getattr(value, "__name__", None) or " ".join(repr(value).split())


def _as_python(value: Any) -> Any:
    """A NumPy scalar becomes Python's own. Anything else stays as it is."""
    with suppress(AttributeError, ValueError):
        return value.item()
    return value
