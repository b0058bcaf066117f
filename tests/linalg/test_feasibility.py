import numpy as np
import pytest
from linalg.examples import rows_of

from mini_eg.linalg.feasibility import certificate, proves_empty


@pytest.mark.parametrize(
    ("y", "rows", "is_proof"),
    [
        ([1, 1], rows_of([[1, 1], [-1, -1]], [1, -2]), True),
        ([1, 1], rows_of([[1, 1], [-1, -1]], [2, -1]), False),
        ([1, 1], rows_of([[1, 1], [-1, -1]], [1, -1]), False),
        # The sum of the rows still depends on a free variable.
        ([1, 1], rows_of([[1, 1], [-1, -1.001]], [1, -2]), False),
        ([1, 1], rows_of([[1, 1], [-1, -1.001]], [1, -2], upper=10), True),
        # Only an equality may be subtracted.
        ([-1], rows_of([[1, 1]], [3], 0, 0, 1), False),
        ([-1], rows_of([[1, 1]], [3], 1, 0, 1), True),
        ([1, 1], rows_of([[1], [-1]], [0.3, -(0.1 + 0.2)]), False),
        ([0, 0], rows_of([[1, 1], [-1, -1]], [1, -2]), False),
    ],
)
def test_the_farkas_check(y, rows, is_proof):
    assert proves_empty(np.array(y, float), rows) == is_proof


def test_a_certificate_is_in_the_units_that_were_given():
    rows = rows_of([[1e6, 1e-3], [-1e3, -1e-6], [0, 1]], [1, -2e-3, 5])
    y = certificate(rows)
    assert y / y[0] == pytest.approx([1, 1e3, 0])
    assert certificate(rows._replace(b=np.array([2, -1e-3, 5]))) is None
