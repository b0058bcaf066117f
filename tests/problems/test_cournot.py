import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

from mini_eg import problems, solve


def test_no_cournot_firm_gains_by_changing_its_output():
    market = problems.cournot(5)
    x = solve(market, np.ones(5)).x
    for i, power in enumerate(1 + 1 / market.exponent):

        def loss(own, i=i, power=power):
            cost = (
                market.unit_cost[i] * own + market.capacity[i] * (own / market.capacity[i]) ** power / power
            )
            return cost - own * (5000 / (x.sum() - x[i] + own)) ** (1 / 1.1)

        assert scipy.optimize.minimize_scalar(loss, bounds=(0, 500)).x == pytest.approx(x[i], abs=1e-3)
