"""`compare`, and the rules that keep a figure from misleading."""

import json
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pytest

import mini_eg
from mini_eg.errors import InputError
from mini_eg.report import general, tables
from mini_eg.report.drawing import profiles, style
from mini_eg.report.items import Plot
from mini_eg.verdicts import winners


@dataclass(frozen=True)
class Descent(mini_eg.Method):
    step: float = 0.5

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = oracle.step(x, self.step, value)


def line(seed):
    return mini_eg.Equation(lambda x: x - 2.0**seed, lipschitz=1, solution=[2.0**seed], dimension=1)


def runs_of(study):
    return study._one(None)


def test_the_frames_are_tidy_and_the_plot_is_the_median_in_its_quartiles():
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    methods = [Descent, Descent(step=0.75)]
    study = mini_eg.compare({"line": line}, methods, metrics=["distance"], max_nfev=4, keep_x=True)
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


def test_an_exact_answer_is_not_drawn_at_the_level_of_another():
    study = mini_eg.compare(line, [Descent(1.0), Descent(0.1)], 1, metrics=["distance"], max_nfev=5)
    (panel,) = study.plot("distance").axes
    exact, slow = (curve.get_ydata()[-1] for curve in panel.lines)
    assert exact < panel.get_ylim()[0] < slow == pytest.approx(0.9**4)


def test_tuning_takes_the_cheapest_setting_that_always_converges():
    study = mini_eg.compare(line(0), [Descent], 2, tune={Descent: {"step": np.array([0.1, 0.9, 3])}})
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
        mini_eg.compare(**{"problems": line, "methods": [Descent], "trials": 1} | arguments)


@pytest.fixture
def mixed():
    """EG takes only the equation, and `newton` does work that NF leaves out."""
    box = mini_eg.VariationalInequality(lambda x: x**3 + x - 1, mini_eg.sets.Box(0, 5), dimension=1)
    return runs_of(mini_eg.compare({"line": line, "box": box}, [Descent, "eg", "fbf", "newton"], 2))


def curves(plot):
    return [{str(line.get_label()) for line in panel.lines} for panel in plot.figure.axes]


def test_a_profile_has_a_panel_for_each_class_and_no_newton_method_against_nf(mixed):
    (plot,) = profiles.performance_profiles(mixed)
    first_order = {"Descent", "EG", "FBF"}
    assert curves(plot) == [
        *(first_order, first_order | {"newton"}),
        *(first_order - {"EG"}, first_order - {"EG"} | {"newton"}),
    ]
    (plot,) = general.convergence(mixed.cases, "nfev")
    assert "newton" not in set.union(*curves(plot)) and "newton" in plot.caption
    assert general.best(mixed.cases["box"], "nf").method != "newton"


def test_a_method_that_alone_has_times_is_not_the_fastest(mixed):
    assert winners.cheapest(mixed.cases["line"], "tcpu")
    for sample in mixed.samples:
        sample.drop_times(np.full(sample.trials, not sample.is_own))
    assert general.best(mixed.cases["line"], "tcpu") is None
    plots = [item for item in general.report(mixed) if isinstance(item, Plot)]
    assert [plot.suffix for plot in plots] == ["nfev", "profile"]
    assert not any("time" in panel.get_title() for plot in plots for panel in plot.figure.axes)


def test_the_users_method_stands_out_beside_the_best_rivals():
    rivals = {f"t={step}": mini_eg.methods.create("forb", {"step_fraction": step}) for step in STEPS}
    study = mini_eg.compare(line, {"Mine": Descent(0.01), **rivals}, 1)
    lines = {line.get_label(): line for line in study.plot().axes[0].lines}
    assert set(lines) == {"Mine", *study.runs.nsmallest(4, "nf")["method"]}
    assert all(lines["Mine"].get_linewidth() > line.get_linewidth() for line in [*lines.values()][1:])
    assert len(study.plot(rivals="all").axes[0].lines) == 1 + len(STEPS)


STEPS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.49)


def test_a_users_report_may_cut_the_summary_table_down(mixed):
    table = general.summary_table(mixed)
    table.columns, table.blocks = table.columns[:2], [[row[:2] for row in block] for block in table.blocks]
    assert "| line | Descent |" in tables.to_markdown(table)


def test_a_long_title_is_not_clipped():
    figure, axes = style.panels(3)
    for panel in axes:
        panel.set(title="a problem with a long name n=1000 sparsity=32 " + "W" * 40, ylabel="Residual")
    style.fit_titles(figure)
    figure.draw_without_rendering()
    boxes = [panel.title.get_window_extent() for panel in axes]
    assert 0 <= boxes[0].x0 < boxes[0].x1 < boxes[1].x0 and boxes[2].x1 <= figure.bbox.x1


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


def test_what_a_worker_cannot_unpickle_is_raised():
    class Fragile:
        def __call__(self, x):
            return x

        def __reduce__(self):
            return int, ("not a number",)

    with pytest.raises(ValueError, match="not a number"):
        mini_eg.compare(mini_eg.Equation(Fragile(), dimension=1), ["fbf"], trials=1, workers=1)
