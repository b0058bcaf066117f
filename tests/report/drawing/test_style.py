"""Colours, markers, titles and legends."""

import numpy as np
import pytest
from by_hand import sample
from command_line import ROOT
from toy_studies import (
    Plain,
    compared,
    line,
)

import mini_eg
from mini_eg.harness.plan.model import View
from mini_eg.methods import create
from mini_eg.report import general
from mini_eg.report.drawing import style


def test_a_long_title_is_not_clipped():
    figure, axes = style.panels(3)
    for panel in axes:
        panel.set(title="a problem with a long name n=1000 sparsity=32 " + "W" * 40, ylabel="Residual")
    style.fit_titles(figure)
    figure.draw_without_rendering()
    boxes = [panel.title.get_window_extent() for panel in axes]
    assert 0 <= boxes[0].x0 < boxes[0].x1 < boxes[1].x0 and boxes[2].x1 <= figure.bbox.x1


@pytest.mark.parametrize(("count", "length"), [(1, 3), (13, 8), (2, 90)])
def test_a_legend_fits_its_figure(count, length):
    figure, (panel,) = style.panels(1)
    for i in range(count):
        panel.plot([0, 1], label=f"{'W' * length}{i}")
    style.shared_legend(figure)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert len(legend.get_texts()) == count
    assert all(figure.bbox.contains(*corner) for corner in legend.get_window_extent().corners())


def test_many_methods_never_share_a_look():
    runs = compared(line(), {str(i): Plain(0.3 + i / 100) for i in range(30)}, trials=1)
    looks = style.styles(runs.samples).values()
    assert len({(look["color"], look["linestyle"]) for look in looks}) == 30


def test_a_method_has_one_colour_in_all_the_figures_of_an_experiment():
    rivals = {f"t={t:.2f}": create("forb", {"step": t}) for t in np.linspace(0.05, 0.45, 13)}
    problems = {"n=1": line(1), "n=2": mini_eg.Equation(lambda x: 1.4 * (x - 1), dimension=2)}
    runs = compared(problems, {**rivals, "Mine": Plain()}, trials=1, max_iter=200)
    views = [View("residual", "nfev", cases=(case,)) for case in problems] + [View("itr", "n")]
    colours = {}
    for view in views:
        (plot,) = general.figure(runs, view)
        curves = plot.figure.axes[0].lines
        assert len({curve.get_color() for curve in curves}) == len(curves) == 5
        for curve in curves:
            assert colours.setdefault(curve.get_label(), curve.get_color()) == curve.get_color()


def test_no_method_has_the_marker_of_a_value_beyond_the_axis_or_the_set():
    built_in = [path.stem for path in (ROOT / "conf/method").glob("*.yaml")]
    assert "eg" in built_in
    own = [sample(f"own {i}", [1], config={"targets": ["own.problem", "own.Method"]}) for i in range(30)]
    others = [sample(name, [1]) for name in (*built_in, *map(str, range(100)))]
    of_methods = {look["marker"] for look in style.styles([*own, *others]).values()}
    assert of_methods.isdisjoint(
        style.MARKS[meaning]["marker"] for meaning in (style.BELOW, style.ABOVE, style.OUTSIDE)
    )
