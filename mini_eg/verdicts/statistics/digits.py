"""A ratio as text, with the digits that its interval supports."""

import math
from collections.abc import Sequence

from mini_eg.verdicts.statistics.estimates import CONFIDENCE, Estimate


def span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(figure(value) for value in (min(values), max(values))))


def ratio_text(ratio: float, low: float, high: float) -> str:
    return f"{ratio:.2f} ({low:.2f}–{high:.2f})"


def figure(ratio: float) -> str:
    """With the digits that matter for a ratio of its size: more of them near 1."""
    decimals = 0 if ratio >= 100 else 1 if ratio >= 3 else 2
    return f"{ratio:.{decimals}f}" if ratio >= 0.1 else f"{ratio:.2g}"


def rounded(ratio: Estimate) -> str:
    """For a ratio that stands alone: with two digits at most, and with one if that is in doubt."""
    return _to_digits(ratio.value, _decimals(ratio))


def interval_text(ratio: Estimate, confidence: float = CONFIDENCE) -> str:
    return " to ".join(map(_two_digits, ratio.interval(confidence)))


def with_interval(ratio: Estimate, unit: str = "×", confidence: float = CONFIDENCE) -> str:
    """With two digits, whose doubt the interval shows. One that is known to both gets none."""
    value, ends = _two_digits(ratio.value), interval_text(ratio, confidence)
    return value + unit if ends == f"{value} to {value}" else f"{value}{unit} ({ends})"


def _two_digits(value: float) -> str:
    if not 0 < value < math.inf:
        return f"{value:g}"
    return _to_digits(value, 1 - _place(float(f"{value:.2g}")))


def _decimals(ratio: Estimate) -> int:
    low, high = ratio.interval()
    first_digit = _place(float(f"{ratio.value:.2g}"))
    is_in_doubt = high > low and _place(high - low) >= first_digit
    return -first_digit if is_in_doubt else 1 - first_digit


def _place(value: float) -> int:
    """The power of ten of its first digit."""
    return math.floor(math.log10(value))


def _to_digits(value: float, decimals: int) -> str:
    return f"{round(value, decimals):.{max(decimals, 0)}f}" if 1e-4 <= value < 1e6 else f"{value:.0e}"
