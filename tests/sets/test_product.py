import numpy as np
import pytest
from sets.examples import SETS

from mini_eg.sets import (
    Ball,
    Product,
)


@pytest.mark.parametrize("domain", [domain for domain in SETS if isinstance(domain, Product)])
def test_a_product_projects_each_block_as_its_set_does(domain):
    for x in 2 * np.random.default_rng(0).standard_normal((20, 6)):
        apart = [block.project(x[part]) for block, part in domain.blocks]
        assert np.allclose(domain.project(x), np.concatenate(apart), rtol=0, atol=1e-13)


def test_discs_are_projected_as_other_balls_are():
    discs = [Ball([1, -2], 1.5), Ball(0, 0), Ball(0.3, 100)]
    for x in 2 * np.random.default_rng(0).standard_normal((20, 6)):
        found = Product(*discs, sizes=[2, 2, 2]).project(x)
        assert np.allclose(
            found, np.ravel([disc.project(x[2 * k : 2 * k + 2]) for k, disc in enumerate(discs)])
        )
        assert found[4:].tolist() == x[4:].tolist()
