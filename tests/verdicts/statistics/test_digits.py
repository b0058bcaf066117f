"""The digits of a ratio."""

import pytest
from simulated import noisy

from mini_eg.verdicts.statistics import digits


@pytest.mark.parametrize(
    ("value", "deviation", "alone", "text"),
    [
        (6.74, 0.15, "7", "6.7× (5.2 to 8.7)"),
        (6.74, 0.01, "6.7", "6.7× (6.6 to 6.9)"),
        (1.004, 0, "1.0", "1.0×"),
    ],
)
def test_a_ratio_has_no_more_digits_than_its_interval_supports(value, deviation, alone, text):
    ratio = noisy(value, deviation)
    assert (digits.rounded(ratio), digits.with_interval(ratio)) == (alone, text)
