"""Which of the starts that a paper prints is a case's own."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from mini_eg.datasets.numerals import PLAIN_NUMBER, half_unit
from mini_eg.verdicts import selection

START = "start"

_COORDINATE = re.compile(rf"({PLAIN_NUMBER})(?:/([1-9]\d*))?")
_BRACKETS = re.compile(r"^[(\[]|[)\]](\^?[T⊤]|['ᵀ])?$")
_ELLIPSES = ("...", "…", "⋯")


class _Coordinate(NamedTuple):
    value: float
    rounding: float


class PrintedStarts:
    """The starts of a table, beside those that were run. A rounded one counts only if none is exact."""

    def __init__(self, printed: Iterable[Any], run: Iterable[Any]) -> None:
        vectors = {spelling(start): vector for start in set(printed) if (vector := _vector(start))}
        exact = set(map(spelling, run))
        self._unmatched = {text: vector for text, vector in vectors.items() if text not in exact}
        # A number stands for the vector that has it in every place.
        self._constant: dict[str, list[str]] = {}
        for text in vectors:
            if len(values := set(text.split())) == 1:
                self._constant.setdefault(values.pop(), []).append(text)
        self._found: dict[str, set[str]] = {}

    def meaning(self, start: Any) -> set[str]:
        """The spellings under which the table may have this start."""
        text = spelling(start)
        if text not in self._found:
            ours = _vector(start)
            rounded = (other for other, theirs in self._unmatched.items() if _agree(ours, theirs))
            self._found[text] = {text, *self._constant.get(text, ()), *rounded}
            if len(values := set(text.split())) == 1:
                self._found[text] |= values
        return self._found[text]


def spelling(start: Any) -> str:
    """One spelling for `1 1/2`, `(1, 0.5)` and the list of the two."""
    return selection.as_read([coordinate.value for coordinate in _vector(start)] or start)


def _vector(start: Any) -> list[_Coordinate]:
    """Empty if the start is a name."""
    words = re.findall(r"[^\s,;]+", _BRACKETS.sub("", str(start).strip()))
    numerals = [word for word in words if word not in _ELLIPSES]
    if len(numerals) < len(words):
        numerals = numerals[:1] if len(set(numerals)) == 1 else []
    matches = [match for numeral in numerals if (match := _COORDINATE.fullmatch(numeral))]
    return [_coordinate(*match.groups()) for match in matches] if len(matches) == len(numerals) else []


def _coordinate(numeral: str, denominator: str | None) -> _Coordinate:
    value = float(numeral) / float(denominator or 1)
    # Nobody rounds a start to a whole number or to one digit: 1 is not 1.2, and 0.1 is not 0.14.
    is_exact = denominator or value.is_integer() or len(Decimal(numeral).as_tuple().digits) < 2
    return _Coordinate(value, 0 if is_exact else half_unit(numeral))


def _agree(ours: list[_Coordinate], theirs: list[_Coordinate]) -> bool:
    return len(ours) == len(theirs) and all(map(_rounds_alike, ours, theirs))


def _rounds_alike(ours: _Coordinate, theirs: _Coordinate) -> bool:
    # A config's 0.25 is meant exactly, unless it stands for a printed fraction with several digits.
    typed_rounding = ours.rounding if ours.rounding < 1e-3 else 0
    return abs(ours.value - theirs.value) <= max(theirs.rounding, typed_rounding)
