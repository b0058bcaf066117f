"""Numbers and marks as papers typeset them, and as they arrive when pasted from a PDF or from LaTeX."""

import re

from mini_eg.datasets.numerals import is_missing
from mini_eg.verdicts.published.latex import without_markup

_FAILURE = re.compile(
    r"f|fail(s|ed|ure)?|\*+|[×✗]|[+-]?(nan|inf|infinity|∞)|div(erge[sd]|ergent)?\.?|n\.?c\.?|dnf|overflow",
    re.IGNORECASE,
)
_SIGNS = str.maketrans("−–—‐‑∗⋅\u2009\u202f\xa0", "-----*·   ")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_RAISED, _LOWERED = re.compile(f"[{_SUPERSCRIPTS}]+"), str.maketrans(_SUPERSCRIPTS, "0123456789-+")
# A PDF loses the raising of an exponent, so after a times sign the caret may be missing.
_EXPONENT = re.compile(r"(?<=[\d.)])(?: ?[×x*·] ?10 ?\^?| ?[eEdD]) ?\(?([+-]?) ?(\d+)\)?")
_POWER_ALONE = re.compile(r"(?<![\d.,])10 ?\^ ?\(?([+-]?\d+)\)?")
_SPREAD = r" ?(?:±|\+/?-) ?\d[\d.,]*"
_MEAN_AND_SPREAD = re.compile(rf"([^()]+?){_SPREAD}(e[+-]?\d+)?")
_SHARED_EXPONENT = re.compile(rf"\(([^()]+?){_SPREAD}\)(e[+-]?\d+)")
_LOWER_BOUND = re.compile(r"^(?:>=?|[≥⩾]) ?")


def numeral(cell: str) -> str:
    """The cell as a program would print it, with the same digits: `3.20e-5` for `3.20 × 10⁻⁵`."""
    text = " ".join(without_markup(cell).translate(_SIGNS).split())
    text = _RAISED.sub(lambda raised: "^" + raised[0].translate(_LOWERED), text)
    return _POWER_ALONE.sub(r"1e\1", _EXPONENT.sub(r"e\1\2", text))


def parts(cell: str) -> list[str]:
    """The numerals of a cell such as 47/143/0.018, each without its spread."""
    text = numeral(cell)
    return [text] if is_not_given(text) else [_mean(part.strip()) for part in re.split(r"(?<!\+)/", text)]


def _mean(text: str) -> str:
    if shared := _SHARED_EXPONENT.fullmatch(text):
        return shared[1] + shared[2]
    found = _MEAN_AND_SPREAD.fullmatch(text)
    # In 3.2 ± 0.1e-5 the exponent may be that of both numbers, so the text is left to be refused.
    return found[1] if found and ("e" in found[1] or not found[2]) else text


def without_bound(text: str) -> str:
    """Papers print a run that reached its cap as >10000 or ≥10000."""
    return _LOWER_BOUND.sub("", text)


def is_failure(text: str) -> bool:
    return _FAILURE.fullmatch(text) is not None


def is_not_given(text: str) -> bool:
    return not text.translate(_SIGNS).strip("- ") or (is_missing(text) and not is_failure(text))


def closed_up(text: str) -> str:
    """Without the spaces inside numbers, for a table in which spaces divide the cells."""
    return re.sub(r"(?<=\d) ([×±/]) (?=\d)|(?<=[≥>]) (?=\d)", r"\1", text)
