import pytest

from mini_eg.datasets import load
from mini_eg.errors import DataError


@pytest.mark.parametrize(("decimal", "first"), [("comma", 1.234), (",", 1.234), ("point", 1234)])
def test_a_comma_before_three_digits_is_not_guessed(write, decimal, first):
    path = write("a;y\n1,234;0\n5,678;1\n")
    with pytest.raises(DataError, match=r"line 2: '1,234'.*option decimal"):
        load(path)
    assert load(path, decimal=decimal)[0][0, 0] == first
