"""Which printed start is a case's own."""

import pytest

from mini_eg.verdicts.starts import PrintedStarts, spelling


def fits(printed, start, others=()):
    return spelling(printed) in PrintedStarts([printed], [start, *others]).meaning(start)


@pytest.mark.parametrize(
    ("printed", "start"),
    [
        ("10 100", [10, 100.0]),
        ("1 1/2 1/3", [1, 0.5, 1 / 3]),
        ("1 1/3", [1, 0.3333]),
        ("(1, 0.33)", [1, 1 / 3]),
        ("(0.1,...,0.1)^T", 0.1),
        ("2 2", 2),
        ("2", [2, 2]),
        ("Ones", "ones"),
    ],
)
def test_a_start_fits_to_its_digits(printed, start):
    assert fits(printed, start)


@pytest.mark.parametrize(
    ("printed", "start"),
    [("1 1", [1, 1.2]), ("1 1", [1, 1, 1]), ("0.1", 0.14), ("1/3", 0.3), ("ones", "halves"), ("1 2", None)],
)
def test_another_start_does_not_fit(printed, start):
    assert not fits(printed, start)


def test_an_exact_start_leaves_no_room_for_a_rounded_one():
    assert not fits("0.33", 1 / 3, others=[0.33])
