import pytest
from sample_data import (
    BODY,
    CLEAN,
    relabelled,
)

from mini_eg.datasets import load
from mini_eg.errors import DataError


@pytest.mark.parametrize(
    "content", [CLEAN + "7,8,2\n", BODY + "7,8,2\n", relabelled(CLEAN, "a", "b") + "7,8,c"]
)
def test_three_classes_are_refused(write, content):
    with pytest.raises(DataError, match="3 classes"):
        load(write(content))
