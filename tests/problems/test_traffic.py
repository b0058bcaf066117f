import numpy as np
import pytest
from scipy.optimize import brentq

from mini_eg import problems, solve


def test_traffic_with_a_connector_and_its_own_coefficients():
    roads = [[1, 0], [0, 1], [1, 1]], [2], [4000], [10, 15, 0], [2000, 3000, 1e5]
    assert solve(problems.TrafficEquilibrium(*roads)).x == pytest.approx([2712.650523, 1287.349477])
    flow = brentq(lambda f: 10 * (1 + (f / 2000) ** 2) - 15 * (1 + 0.5 * (4000 - f) / 3000), 0, 4000)
    result = solve(problems.TrafficEquilibrium(*roads, b=[1, 0.5, 0], power=[2, 1, 4]))
    assert result.x == pytest.approx([flow, 4000 - flow])


def test_every_used_route_is_a_quickest_one():
    roads = problems.grid_traffic()
    flows = solve(roads).x
    times = roads.H(flows)
    for trip, routes in roads.domain.blocks:
        assert flows[routes].sum() == pytest.approx(trip.total)
        assert np.allclose(times[routes][flows[routes] > 1e-6], times[routes].min())


def test_the_gap_of_traffic_is_the_time_lost():
    roads = problems.TrafficEquilibrium(np.eye(3), [2, 1], [3, 5], [1, 4, 2], np.ones(3), b=0)
    assert roads.gap(np.array([1.0, 2, 5])) == 2 * (4 - 1)
