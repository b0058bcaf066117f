"""The hyperplane-projection method, against published counts and its guarantee."""

import numpy as np
import pytest
from methods.guarantees import iterates, monotone

from mini_eg import Equation, compare, sets, solve
from mini_eg.errors import InputError
from mini_eg.methods.hyperplane import Hyperplane
from mini_eg.problems.literature import standard_equation

NAMES = ["hyperplane", "spectral_hyperplane", "hcgpm", "epm", "ihcgpm3"]


def counts(problem, start, method, **options):
    """Itr and NF, without the evaluation with which `solve` confirms the answer."""
    result = solve(problem, start, method, tol=1e-6, max_iter=2000, **options)
    assert result.success
    return result.nit, result.nfev - 1


def test_compare_names_each_setting_and_gives_the_published_counts():
    methods = ["hcgpm", Hyperplane("epm"), Hyperplane("ihcgpm3", inertia=0.015)]
    runs = compare({"2d": standard_equation("pseudo_2d")}, methods, 1, [10, 10], tol=1e-6).runs
    found = {run.method: (run.itr, run.nf) for run in runs.itertuples()}
    assert found == {"hcgpm": (62, 125), "epm": (39, 85), "ihcgpm3": (47, 143)}


def test_the_residual_setting_halves_x_on_the_identity():
    # The step 1 lands on the root and fails the test, and the step 1/2 passes. 2^−20 is the first below 1e-6.
    assert counts(Equation(lambda x: x), [1.0], "hyperplane") == (20, 1 + 3 * 20)


def test_the_spectral_step_is_the_inverse_of_the_shifted_slope():
    # The default σ equals the shift 0.01, which leaves the test of the full step to rounding.
    points = iterates(Equation(lambda x: 0.2 * x), [1.0], "spectral_hyperplane", 2, sigma=0.001)
    assert points.ravel() == pytest.approx([1, 0.8, 0.8 * (1 - 0.2 / 0.21)])


@pytest.mark.parametrize("method", NAMES)
def test_without_inertia_the_distance_to_the_root_never_grows(method):
    problem, _, root, _ = monotone(0)
    distances = np.linalg.norm(iterates(problem, np.full(8, 3.0), method, 40, inertia=0) - root, axis=1)
    assert np.all(np.diff(distances) <= 1e-14)
    assert distances[-1] < distances[0] / 2


def test_the_start_is_not_projected():
    problem, _, _, asked = monotone(0)
    solve(problem, np.full(8, -1.0), "hcgpm", tol=1e-6, max_iter=1)
    assert np.all(asked[0] == -1)


@pytest.mark.parametrize("method", NAMES)
def test_a_start_at_a_root_counts_as_one_iteration(method):
    result = solve(standard_equation("sin_abs", 3), np.zeros(3), method, tol=1e-6)
    assert (result.success, result.nit) == (True, 1)


@pytest.mark.parametrize("method", NAMES)
def test_a_root_outside_the_set_is_no_success(method):
    result = solve(Equation(lambda x: x + 1, sets.NonNegative()), [-1.0], method, tol=1e-6, max_iter=20)
    assert not result.success


def test_a_trial_point_at_which_the_operator_overflows_is_rejected():
    assert solve(Equation(np.sinh), [8.0], "hyperplane", tol=1e-6).success


@pytest.mark.parametrize(
    "option", [{"setting": "hcg"}, {"sigma": 0}, {"rho": 1}, {"relaxation": 2}, {"inertia": -0.1}]
)
def test_bad_options_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        Hyperplane(**option)
