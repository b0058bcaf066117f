"""The options that settle what a file leaves open. Values may be strings from a command line."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from mini_eg.datasets.limits import MAX_DIMENSION
from mini_eg.errors import InputError, unknown_name

_YES_OR_NO = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_DECIMALS = {".": ".", "point": ".", ",": ",", "comma": ","}
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True)
class ReaderOptions:
    """How to read a file. An option that is None is detected from the file."""

    label_column: str | int | None = None
    ignore_columns: tuple[str | int, ...] | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    drop_incomplete: bool | None = None
    zero_based: bool | None = None
    n_features: int | None = None

    def given(self) -> list[str]:
        return [name for name, value in vars(self).items() if value is not None]


READER_OPTIONS: tuple[str, ...] = tuple(field.name for field in fields(ReaderOptions))


def parse_options(options: Mapping[str, Any]) -> ReaderOptions:
    for name in options:
        if name not in READER_OPTIONS:
            raise unknown_name("reader option", name, READER_OPTIONS)
    return ReaderOptions(
        label_column=options.get("label_column"),
        ignore_columns=_columns(options.get("ignore_columns")),
        header=_choice("header", options.get("header"), _YES_OR_NO),
        delimiter=_delimiter(options.get("delimiter")),
        decimal=_choice("decimal", options.get("decimal"), _DECIMALS),
        encoding=_encoding(options.get("encoding")),
        drop_incomplete=_choice("drop_incomplete", options.get("drop_incomplete"), _YES_OR_NO) or None,
        zero_based=_choice("zero_based", options.get("zero_based"), _YES_OR_NO | {"auto": None}),
        n_features=_feature_count(options.get("n_features")),
    )


def _choice(name: str, value: object, choices: Mapping[str, Any]) -> Any:
    if value is None:
        return None
    if str(value).lower() not in choices:
        raise InputError(f"The option {name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return choices[str(value).lower()]


def _columns(value: Any) -> tuple[str | int, ...] | None:
    if value is None:
        return None
    if isinstance(value, str):
        return tuple(name for name in value.split(",") if name.strip())
    return tuple(value) if isinstance(value, Iterable) else (value,)


def _delimiter(value: object) -> str | None:
    if isinstance(value, str) and len(value) == 1 and value not in '"\r\n':
        return value
    return _choice("delimiter", value, _DELIMITERS)


def _feature_count(value: object) -> int | None:
    if value is None:
        return None
    if not str(value).isdecimal() or not 1 <= float(str(value)) <= MAX_DIMENSION:
        raise InputError(
            f"The option n_features must be a whole number from 1 to {MAX_DIMENSION:,}, not {value!r}."
        )
    return int(str(value))


def _encoding(value: object) -> str | None:
    if value is None:
        return None
    try:
        "0".encode(str(value))
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {value!r}. Give a name such as utf-8 or cp1252.") from None
    return str(value)
