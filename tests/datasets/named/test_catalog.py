import os
from pathlib import Path

import numpy as np
import pytest

from mini_eg.datasets import CATALOG, load, locate, stand_in
from mini_eg.errors import InputError


@pytest.mark.parametrize("function", [load, locate, stand_in])
def test_a_typo_gets_the_nearest_name(function):
    with pytest.raises(InputError, match="Did you mean 'colon-cancer'"):
        function("colon_cancer")


@pytest.mark.parametrize(("name", "positives"), [("colon-cancer", 22), ("duke", 23), ("leu", 27)])
def test_real_sets(name, positives):
    folder = os.environ.get("MINI_EG_DATA_DIR")
    if not folder or not Path(folder, CATALOG[name].file).is_file():
        pytest.skip("MINI_EG_DATA_DIR has no copy")
    X, y = load(name)
    assert isinstance(X, np.ndarray)
    assert X.shape == (CATALOG[name].samples, CATALOG[name].features)
    assert (y == 1).sum() == positives
