"""`compare`: its frames, its tuning and its refusals."""

import json
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pytest
from toy_studies import (
    Descent,
    Plain,
    line,
    seeded_line,
)

import mini_eg
from mini_eg import Metric
from mini_eg.errors import InputError
from mini_eg.harness.execution import caller


def test_the_frames_are_tidy_and_the_plot_is_the_median_in_its_quartiles():
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    methods = [Descent, Descent(step=0.75)]
    study = mini_eg.compare({"line": seeded_line}, methods, metrics=["distance"], max_nfev=4, keep_x=True)
    assert np.array_equal(np.random.get_state()[1], state)  # noqa: NPY002
    halving = study.runs[study.runs["step"] == 0.5]
    assert halving["distance"].tolist() == [1 / 8, 2 / 8, 4 / 8, 1, 2]
    assert [x[0] for x in halving["x"]] == [7 / 8, 14 / 8, 28 / 8, 7, 14]
    assert len(study.traces) == 2 * 5 * 4
    assert {"method", "case", "seed", "nit", "nfev", "cpu_time", "residual", "distance"} <= set(study.traces)
    (panel,) = study.plot("distance", "nfev").axes
    assert panel.lines[0].get_ydata()[[0, -1]] == pytest.approx([4, 0.5])
    band = panel.collections[0].get_paths()[0].vertices
    assert sorted(set(band[band[:, 0] == 1, 1].round(9))) == [2, 8]


def test_tuning_takes_the_cheapest_setting_that_always_converges():
    study = mini_eg.compare(seeded_line(0), [Descent], 2, tune={Descent: {"step": np.array([0.1, 0.9, 3])}})
    assert set(study.runs["step"]) == {0.9}
    assert len(study.tuning) == 6 and not set(study.tuning["seed"]) & set(study.runs["seed"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"methods": ["fbff"]}, "fbff"),
        ({"methods": [Descent, Descent()]}, "both be called"),
        ({"methods": ["semismooth_newton"]}, "needs the matrix"),
        ({"metrics": ["gap"]}, "Pass gap="),
        ({"tune": {"forb": {"step": [1]}}}, "forb"),
        ({"tune": {"Descent": {"stride": [1]}}}, "stride"),
        ({"tune": {"Descent": [0.1, 0.5]}}, "option: values"),
        ({"metrics": {"message": sum}}, "name of its own"),
        ({"x0": [1, 2]}, "x0"),
        ({"problems": {}}, "at least one"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        mini_eg.compare(**{"problems": seeded_line, "methods": [Descent], "trials": 1} | arguments)


def test_a_method_may_refuse_values_beyond_its_grid_by_an_assertion():
    @dataclass(frozen=True)
    class Guarded(mini_eg.Method):
        momentum: float = 0.0

        def __post_init__(self):
            assert self.momentum >= 0

        def steps(self, oracle, x):
            yield x, oracle.residual(x, oracle(x))

    problem = mini_eg.Equation(lambda x: x, dimension=1)
    study = mini_eg.compare(problem, [Guarded], trials=1, tune={Guarded: {"momentum": [0, 0.5]}})
    assert study.runs["status"].tolist() == ["converged"]


def test_a_cached_generator_starts_afresh_in_every_run():
    class Drawn(mini_eg.Equation):
        @cached_property
        def rng(self):
            return np.random.default_rng(0)

    class Drawing(mini_eg.Method):
        def steps(self, oracle, x):
            oracle.info["draw"] = oracle.problem.rng.random()
            yield x, oracle.residual(x, oracle(x))

    runs = mini_eg.compare(Drawn(lambda x: x, dimension=1), [Drawing], trials=3).runs
    assert {json.loads(info)["draw"] for info in runs["info"]} == {np.random.default_rng(0).random()}


def test_what_a_worker_cannot_unpickle_is_raised(monkeypatch):
    monkeypatch.setattr(caller, "can_be_forked", lambda: False)

    class Fragile:
        def __call__(self, x):
            return x

        def __reduce__(self):
            return int, ("not a number",)

    with pytest.raises(ValueError, match="not a number"):
        mini_eg.compare(mini_eg.Equation(Fragile(), dimension=1), ["fbf"], trials=1, workers=1)


def test_tuning_passes_over_a_setting_that_gives_nan():
    def patchy(x):
        return np.nan if x[0] > 0.99 else 1 - x[0]

    tune = {Plain: {"rate": [0.9, 0.2, 0.1]}}
    study = mini_eg.compare(line(), [Plain], 1, metrics=[patchy], max_iter=5, tune=tune, rank_by="patchy")
    assert study.runs["rate"].tolist() == [0.2]


def test_a_maximised_metric_is_tuned_and_judged_upwards():
    metrics = {"reach": Metric(lambda problem, x: x[0] / problem.solution[0], higher_is_better=True)}
    study = mini_eg.compare(
        line(),
        {"Tuned": Plain(), "Slow": Plain(0.1)},
        trials=3,
        metrics=metrics,
        max_iter=1,
        tune={"Tuned": {"rate": [0.2, 0.6, 0.4]}},
        rank_by="reach",
        claims=[{"says": "It gets further.", "leader": "Tuned", "rivals": ["Slow"], "measure": "reach"}],
    )
    assert study.runs["reach"].tolist() == pytest.approx([0.6] * 3 + [0.1] * 3)
    assert (study.claims["verdict"][0], study.claims["effect"][0]) == ("holds", pytest.approx(6))


@pytest.mark.parametrize(
    "metric",
    [lambda x: x[0], lambda x, unit=1: x[0], lambda problem, x: x[0], Metric(lambda p, x: x[0]), np.sum],
)
def test_one_signature_serves_solve_and_compare(metric):
    result = mini_eg.solve(line(), method=Plain(), max_iter=2, metrics={"first": metric})
    assert result.trace["first"].tolist() == [0, 0.5, 0.75]
    assert mini_eg.compare(line(), [Plain], 1, metrics={"first": metric}, max_iter=2).runs["first"][0] == 0.75


def first_residuals(**options):
    """By case, on F(x) = x in the plane, where the residual is the start's length."""
    plane = mini_eg.Equation(lambda x: x, dimension=2)
    runs = mini_eg.compare({"plane": plane}, [Descent], 1, max_iter=0, **options).runs
    return dict(zip(runs["case"], runs["residual"] ** 2, strict=True))


def test_lists_of_starts_and_tolerances_run_each():
    assert first_residuals(x0=["ones", "harmonic"]) == pytest.approx(
        {"plane start=ones": 2, "plane start=harmonic": 1.25}
    )
    assert first_residuals(x0=[3, 4]) == {"plane": 25}
    assert first_residuals(start=[3, [3, 4]]) == pytest.approx(
        {"plane start=3": 18, "plane start=[3.0, 4.0]": 25}
    )
    assert [*first_residuals(x0=1, tol=np.array([0.1, 0.01, 0.1]))] == ["plane tol=0.1", "plane tol=0.01"]
    with pytest.raises(InputError, match="either x0 or start"):
        first_residuals(x0=1, start=2)
