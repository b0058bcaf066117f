"""The keys of an experiment are checked."""

import pytest
from planning import GRID, experiment

from mini_eg.errors import InputError

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_no_private_key_is_suggested():
    with pytest.raises(InputError) as raised:
        experiment(GRID + "owner: me")
    assert "_own_" not in str(raised.value)
