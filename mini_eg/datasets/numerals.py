"""Numbers as people and spreadsheets spell them."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from mini_eg.datasets.text import quoted
from mini_eg.errors import DataError

# Python 3.11.2 gets possessive quantifiers wrong. A pattern that matches in only one way needs none.
PLAIN_NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"

_MISSING = frozenset(("", "?", "-", ".", "na", "n/a", "#n/a", "<na>", "null"))
_WORDS = {"true": 1.0, "false": 0.0} | dict.fromkeys(_MISSING, math.nan)
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)", re.IGNORECASE)
_GROUPING = {".": ",'’ \xa0\u202f", ",": ".'’ \xa0\u202f"}
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{grouping}]\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, grouping in _GROUPING.items()
}
_PLAIN = {".": re.compile(PLAIN_NUMBER), ",": re.compile(PLAIN_NUMBER.replace(r"\.", ","))}
_TO_PYTHON = {mark: str.maketrans(mark, ".", grouping) for mark, grouping in _GROUPING.items()}


def to_number(cell: str, decimal: str = ".") -> float | None:
    """The cell's value: NaN if it marks a missing one, and None if it is text."""
    if _SPELLINGS[decimal].fullmatch(cell):
        return float(cell.translate(_TO_PYTHON[decimal]))
    return float(cell) if _NOT_FINITE.fullmatch(cell) else _WORDS.get(cell.lower())


def half_unit(cell: str, decimal: str = ".") -> float:
    """Half a unit in the last printed place of a number: 0.005 for 1.50, and 50 for 1.2e3."""
    digits, _, exponent = cell.lower().partition("e")
    return float(f"0.{'0' * len(digits.partition(decimal)[2])}5e{exponent or 0}")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or cell.lower().lstrip("+-") == "nan"


def is_plain(cell: str, decimal: str) -> bool:
    """Whether the cell is a number with no grouping of digits."""
    return _PLAIN[decimal].fullmatch(cell) is not None


def is_text(cell: str) -> bool:
    return to_number(cell, ".") is None and to_number(cell, ",") is None


def to_numbers(cells: Sequence[str], decimal: str) -> np.ndarray:
    """The cells' values, with NaN for each that is not a number."""
    joined = "".join(cells)
    # Python's own parser is several times faster, but knows no grouping and reads 1_0 as 10.
    if "_" not in joined and (decimal == "." or "." not in joined):
        return np.array([_quick_number(cell, decimal) for cell in cells], dtype=float)
    return np.array([to_number(cell, decimal) for cell in cells], dtype=float)


def _quick_number(cell: str, decimal: str) -> float | None:
    try:
        return float(cell.replace(decimal, "."))
    except ValueError:
        return to_number(cell, decimal)


def why_unusable(cell: str, decimal: str = ".") -> str:
    """The sentence that says why a cell is not a finite number."""
    if cell.lower() in _MISSING:
        return f"the value is missing{f' ({quoted(cell)})' if cell else ''}."
    if to_number(cell, decimal) is not None:
        return f"{quoted(cell)} is NaN or infinite; all values must be finite."
    if not is_text(cell):
        return f"{quoted(cell)} is not a number with the decimal mark {decimal!r}."
    return f"{quoted(cell)} is not a number."


def detect_decimal(rows: Iterable[tuple[int, Sequence[str]]], delimiter: str) -> str:
    """The decimal mark, from the first number that can be read in only one way."""
    # Semicolons come from places where 1.234 may be a thousand and more; elsewhere only 1,234 is in doubt.
    doubtful = ",." if delimiter == ";" else ","
    doubt = None
    for line, cells in rows:
        for cell in (cell for cell in cells if "." in cell or "," in cell):
            marks = [mark for mark in ".," if _SPELLINGS[mark].fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            if marks and doubt is None and any(mark in cell for mark in doubtful):
                doubt = f"line {line}: {quoted(cell)} may have a decimal mark or a thousands separator."
    if doubt:
        raise DataError(f"{doubt} Set the option decimal to point or comma.")
    return "."
