"""A table or a figure shows what happened, and is what its author asked for."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from by_hand import legend_of, note_of
from command_line import mine, project

import mini_eg
from mini_eg import Metric
from mini_eg.errors import InputError
from mini_eg.harness.plan.model import View
from mini_eg.methods import create
from mini_eg.report import general, tables, terminal
from mini_eg.report.drawing import style
from mini_eg.report.drawing.paths import paths
from mini_eg.report.drawing.sensitivity import sensitivity
from mini_eg.report.items import Table
from mini_eg.report.writer import annotated, table_context


@dataclass(frozen=True)
class Plain(mini_eg.Method):
    rate: float = 0.5

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - self.rate * value


def line(n=1):
    return mini_eg.Equation(lambda x: x - 1, dimension=n, solution=np.ones(n))


def mostly_steep(seed):
    return mini_eg.Equation(lambda x: (1.0 if seed % 3 == 0 else 20.0) * (x - 1), dimension=1)


def shown(study):
    """The Markdown table, by method and column."""
    rows = [
        [cell.strip() for cell in row.split("|")[1:-1]] for row in str(study).splitlines() if row[:1] == "|"
    ]
    return pd.DataFrame(rows[2:], columns=rows[0]).set_index("Method")


def numbers_on(axis):
    low, high = axis.get_view_interval()
    ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=True)
    return {label.get_text() for place, label in ticks if low <= place <= high} - {""}


def loss(x):
    return float((x[0] - 1) ** 2) if abs(x[0]) < 1e6 else np.nan


@pytest.mark.parametrize("metric", [loss, Metric(lambda x: 1 / (1 + loss(x)), higher_is_better=True)])
def test_a_method_that_mostly_fails_has_the_worst_median_and_the_worst_curve(metric):
    methods = {"Wild": Plain(0.5), "Steady": Plain(0.004)}
    study = mini_eg.compare(mostly_steep, methods, trials=9, max_nfev=60, metrics={"merit": metric})
    assert shown(study).loc["Wild", "merit"] == "failed"
    assert shown(study).loc["Wild", "NF"].endswith("(6 failed)")
    assert shown(study).loc["Steady", "merit"].startswith("**")
    (panel,) = study.plot("merit").axes
    (low, high), (wild, steady) = panel.get_ylim(), (curve.get_ydata()[-1] for curve in panel.lines)
    assert low < steady < high
    assert wild > high if metric is loss else wild < low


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


def test_minus_best_takes_each_instances_own_best():
    def shifted(seed):
        return mini_eg.Equation(lambda x: x - 1, dimension=1, solution=[100 * seed])

    objective = Metric(lambda problem, x: problem.solution[0] + (x[0] - 1) ** 2, minus_best=True)
    study = mini_eg.compare(shifted, [Plain(1.0), Plain(0.5)], 3, metrics={"f": objective}, max_iter=2)
    assert study.runs["f"].tolist() == [0] * 3 + [0.25**2] * 3
    assert set(study.traces["f"]) == {1, 0.5**2, 0.25**2, 0}
    low, high = study.plot("f").axes[0].get_ylim()
    assert 0.01 < low < 0.25**2 < 1 < high < 2
    (panel,) = study.plot("f", against="rate").axes
    assert [1, 0] in [
        marks.get_offsets().tolist()[0] for marks in panel.collections if len(marks.get_offsets())
    ]


def test_a_difference_far_below_the_spread_is_a_tie():
    def shifted(seed):
        return mini_eg.Equation(lambda x: x - 1 - seed, dimension=1)

    study = mini_eg.compare(shifted, {"A": Plain(0.5), "B": Plain(0.5 + 1e-8)}, metrics=[loss], max_iter=1)
    assert shown(study)["loss"].tolist() == ["**0.250 (0.8)**"] * 2


@pytest.mark.parametrize(
    "metric",
    [lambda x: x[0], lambda x, unit=1: x[0], lambda problem, x: x[0], Metric(lambda p, x: x[0]), np.sum],
)
def test_one_signature_serves_solve_and_compare(metric):
    result = mini_eg.solve(line(), method=Plain(), max_iter=2, metrics={"first": metric})
    assert result.trace["first"].tolist() == [0, 0.5, 0.75]
    assert mini_eg.compare(line(), [Plain], 1, metrics={"first": metric}, max_iter=2).runs["first"][0] == 0.75


def test_a_tie_looks_like_a_tie():
    study = mini_eg.compare(line(), {"One": Plain(), "Two": Plain(), "Slow": Plain(0.3)}, trials=1)
    assert [cell.startswith("**") for cell in shown(study)["NF"]] == [True, True, False]
    one, two, _ = study.plot().axes[0].lines
    assert np.array_equal(one.get_xydata(), two.get_xydata())
    assert "-" not in (one.get_linestyle(), two.get_linestyle())


@pytest.mark.parametrize("offset", [0.32, 12_891, -5e7])
def test_values_that_differ_print_apart_on_an_axis_with_numbers(offset):
    metrics = {"f": lambda x: offset - 0.01 * x[0]}
    study = mini_eg.compare(line(), {"A": Plain(0.9), "B": Plain(0.5)}, 1, metrics=metrics, max_iter=1)
    cells = [float(cell.strip("*")) for cell in shown(study)["f"]]
    assert cells[0] < cells[1] or offset < 0
    assert cells == pytest.approx([offset - 0.009, offset - 0.005], rel=5e-3)
    (panel,) = study.plot("f").axes
    assert panel.get_yscale() == "linear"
    assert min(len(numbers_on(panel.xaxis)), len(numbers_on(panel.yaxis))) >= 2


def test_many_methods_never_share_a_look():
    study = mini_eg.compare(line(), {str(i): Plain(0.3 + i / 100) for i in range(30)}, trials=1)
    looks = style.styles(study._one(None).samples).values()
    assert len({(look["color"], look["linestyle"]) for look in looks}) == 30


def test_a_method_has_one_colour_in_all_the_figures_of_an_experiment():
    rivals = {f"t={t:.2f}": create("forb", {"step": t}) for t in np.linspace(0.05, 0.45, 13)}
    problems = {"n=1": line(1), "n=2": mini_eg.Equation(lambda x: 1.4 * (x - 1), dimension=2)}
    runs = mini_eg.compare(problems, {**rivals, "Mine": Plain()}, trials=1, max_iter=200)._one(None)
    views = [View("residual", "nfev", cases=(case,)) for case in problems] + [View("itr", "n")]
    colours = {}
    for view in views:
        (plot,) = general.figure(runs, view)
        curves = plot.figure.axes[0].lines
        assert len({curve.get_color() for curve in curves}) == len(curves) == 5
        for curve in curves:
            assert colours.setdefault(curve.get_label(), curve.get_color()) == curve.get_color()


def test_paths_have_four_panels_of_six_curves_and_go_on_in_further_figures(monkeypatch):
    methods = {f"t={t:.2f}": create("forb", {"step": t}) for t in np.linspace(0.1, 0.4, 8)}
    # compare keeps no paths, so two metrics stand in for the coordinates.
    path = {"u": lambda x: x[0], "v": lambda x: x[1]}
    monkeypatch.setattr("mini_eg.report.drawing.paths.PATH_SERIES", tuple(path))
    problems = {case: line(2) for case in ("a 1", "a 2", "a 3", "a 4", "b 1")}
    runs = mini_eg.compare(problems, methods, trials=1, metrics=path, max_iter=5)._one(None)
    first, second = paths(runs)
    assert [panel.get_title() for plot in (first, second) for panel in plot.figure.axes] == [*problems]
    assert [len(panel.lines) for panel in first.figure.axes] == [6] * 4
    assert "Shows only 4 of 5 cases; this is figure 1 of 2. Shows only 6 of 8 methods" in note_of(
        first.figure
    )


def test_a_profile_is_named_after_a_method_only_if_it_has_all_of_that_methods_problems():
    def box(n):
        return mini_eg.VariationalInequality(lambda x: x - 1, mini_eg.sets.Box(0, 5), dimension=n)

    def titles(runs):
        (plot,) = general.performance_profiles(runs)
        return {" ".join(panel.get_title().split()).partition(", on ")[2] for panel in plot.figure.axes}

    lines = {f"line {n}": mini_eg.Equation(lambda x: x - 1, dimension=n, lipschitz=1) for n in (1, 2, 3)}
    problems = lines | {f"box {n}": box(n) for n in (1, 2, 3)}
    runs = mini_eg.compare(problems, [Plain, "eg", "fbf"], trials=1)._one(None)
    assert titles(runs) == {"the 3 problems run with EG", "the 3 problems run without EG"}
    # EG still runs on three lines, but the user's method on only two of them.
    fewer = [s for s in runs.samples if not (s.is_own and s.case == "line 3")]
    assert titles(runs.only(fewer)) == {
        "2 of the 6 problems, such as line 1",
        "the 3 problems run without EG",
    }


@pytest.mark.parametrize(("cases", "rivals"), [(1, []), (16, []), (16, ["Untuned"])])
def test_the_tuning_figure_of_a_large_experiment_has_four_panels_and_six_methods(cases, rivals):
    methods = {f"FoRB {i}": create("forb", {}) for i in range(9)}
    tune = {label: {"step": [0.1 + i / 100, 0.3]} for i, label in enumerate(methods)}
    problems = {f"line {n}": line(n + 1) for n in range(cases)}
    study = mini_eg.compare(problems, methods | {"Untuned": "fbf"}, trials=1, tune=tune, max_iter=2)
    (plot,) = sensitivity(replace(study._one(None), rivals=rivals))
    curves = [sum(len(line.get_xdata()) > 0 for line in panel.lines) for panel in plot.figure.axes]
    assert curves == [6] * min(cases, 4)
    assert f"Only {sum(curves)} of {9 * cases} curves are drawn" in note_of(plot.figure)
    if not rivals:
        (plot,) = sensitivity(replace(study._one(None), rivals=["all"]))
        assert [len(panel.lines) for panel in plot.figure.axes] == [9] * cases
        assert not note_of(plot.figure)


def test_a_legend_says_in_words_what_the_table_says_in_code():
    methods = [
        create("korpelevich", {"line_search": False, "step": 0.5}),
        create("korpelevich", {"line_search": True, "step": 0.25}),
    ]
    study = mini_eg.compare(line(), methods, trials=1)
    assert legend_of(study.plot()) == [
        "Projected EG (step=0.5, no line search)",
        "Projected EG (step=0.25, with line search)",
    ]
    assert legend_of(study.plot("nf", against="line_search")) == [
        "Projected EG (step=0.5)",
        "Projected EG (step=0.25)",
    ]
    assert "(step=0.5 line_search=False)" in tables.to_csv(general.results_table(study._one(None)))


def test_last_values_against_an_option():
    study = mini_eg.compare({f"n={n}": line(n) for n in (1, 100, 10_000)}, [Plain(0.5), Plain(0.9)], trials=1)
    (panel,) = study.plot("itr", against="n").axes
    for curve, rate in zip(panel.lines, (0.5, 0.9), strict=True):
        assert curve.get_xdata().tolist() == [1, 100, 10_000]
        # The residual is √n (1 − rate)^k, and the tolerance 1e-8.
        exact = np.log(1e-8 / np.sqrt(curve.get_xdata())) / np.log(1 - rate)
        assert curve.get_ydata() == pytest.approx(exact + 0.5, abs=0.51)
    panels = study.plot("nf", against="rate").axes
    assert [panel.lines[0].get_xdata().tolist() for panel in panels] == [[0.5, 0.9]] * 3
    with pytest.raises(InputError, match="size"):
        study.plot("nf", against="size")


def test_the_terminal_keeps_the_users_method_beside_its_best_rival():
    rivals = {f"t={t:.2f}": create("forb", {"step": t}) for t in np.linspace(0.05, 0.3, 12)}
    study = mini_eg.compare(
        {f"case {n}": line(n) for n in range(1, 5)}, {**rivals, "Mine": Plain()}, trials=1
    )
    runs = study._one(None)
    table = table_context(annotated(general.results_table(runs), runs))
    text = "\n".join(terminal._table(table, ["Mine"], 120))
    best = study.runs.query("method != 'Mine'").sort_values("nf").groupby("case")["method"].first()
    assert "Only 30 of the 52 rows are shown, with your best method and its best rival in each case." in text
    for block, rival in zip(text.partition("Only")[0].split("case ")[1:], best, strict=True):
        assert "Mine" in block
        assert rival in block


def test_a_wide_table_sheds_what_it_can_to_stay_in_one_piece():
    table = tables.Table(
        "Wide.", ["Name", *"abcdef"], [[["row", *["1234567890123456789"] * 6]] * 45], None, 1
    )
    assert tables.to_latex(table).count(r"\begin{tabular}") > 1
    table.dispensable = [["f"], ["d", "e"], ["c"]]
    latex = tables.to_latex(table)
    assert latex.count(r"\begin{tabular}") == 1
    assert "Left out for lack of room: d, e and f." in latex


EXPERIMENT = r"""
methods: [toy, copy, eg]
labels: {eg: {label: alpha-EG, tex: '$\alpha$-EG'}}
cases:
  - {problem: shift, n: [2, 20], label: Shift, tex: 'x - x^*'}
max_iter: 5
metrics:
  - {name: merits.closeness, higher_is_better: true, label: Closeness, tex: '1/(1 + \|F\|)'}
caption: 100% of my runs.
columns: [nf, closeness]
plots:
  - {metric: closeness, against: nit, xscale: linear}
  - {metric: nf, against: n}
"""
MERITS = """
import numpy as np

def closeness(problem, x):
    return 1 / (1 + problem.residual(x))
"""


def study_folder(folder, experiment=EXPERIMENT):
    project(folder, experiment, report=None)
    (folder / "merits.py").write_text(MERITS)
    (folder / "conf/method/toy.yaml").write_text("_target_: toys.Toy\nlabel: Ours\n")
    (folder / "conf/method/copy.yaml").write_text("_target_: toys.Toy\nlabel: Ours\npause: 0.001\n")
    return folder


def test_an_experiment_chooses_its_caption_columns_plots_and_mathematics(tmp_path):
    mine(study_folder(tmp_path))
    markdown, latex = ((tmp_path / f"results/mine.{kind}").read_text("utf-8") for kind in ("md", "tex"))
    assert markdown.startswith("100% of my runs.")
    assert "| Problem | n | Method | NF | Closeness |" in markdown
    assert "alpha-EG" in markdown
    for text in (r"\caption{100\% of my runs.}", r"$\alpha$-EG", "$x - x^*$", r"$1/(1 + \|F\|)$"):
        assert text in latex
    table = pd.read_csv(tmp_path / "results/mine.csv")
    assert {"Tcpu (s)", "Itr", "Residual", "closeness", "closeness Q1", "n"} <= set(table)
    assert table["Method"][:3].tolist() == ["Ours [toy]", "Ours [copy]", "alpha-EG"]
    assert sorted(path.stem for path in tmp_path.glob("figures/*.pdf")) == ["mine_closeness_nit", "mine_nf_n"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[nf, closeness]", "[nf, closenes]", "closenes"),
        ("against: n}", "against: size}", "size"),
        ("xscale: linear", "xscale: square", "square"),
        ("higher_is_better", "higher", "higher"),
        ("x - x^*", "x^{*", "braces"),
    ],
)
def test_a_bad_look_is_refused_before_anything_runs(tmp_path, old, new, cause):
    assert cause in mine(study_folder(tmp_path, EXPERIMENT.replace(old, new)), code=2).stderr
    assert not (tmp_path / "results").exists()


def test_a_tuned_namesake_has_one_label_in_both_tables(tmp_path):
    experiment = "methods: [toy, copy]\ncases: [shift]\ntune: {copy: {pause: [0, 0.0001]}}\nplots: []\n"
    mine(study_folder(tmp_path, experiment), "max_iter=2")
    assert pd.read_csv(tmp_path / "results/mine.csv")["Method"].tolist() == ["Ours [toy]", "Ours [copy]"]
    assert pd.read_csv(tmp_path / "results/mine_tuning.csv")["Method"].str.startswith("Ours [copy]").all()


def test_a_mean_that_leaves_runs_out_says_so(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\n", report=None)
    shift = (tmp_path / "shift.py").read_text()
    (tmp_path / "shift.py").write_text(shift.replace("    root =", "    assert seed != 1\n    root ="))
    mine(tmp_path, "trials=3", code=1)
    row = (tmp_path / "results/mine.md").read_text("utf-8").splitlines()[4]
    assert "2 of 3, 1 failed" in row
    assert len(re.findall(r"\(2 of 3\)", row)) == 4


def tuned_on_slopes(*slopes):
    problems = {f"slope {a}": mini_eg.Equation(lambda x, a=a: a * (x - 1), dimension=1) for a in slopes}
    tune = {"Plain": {"rate": [0.001, 0.1, 1, 30]}}
    return mini_eg.compare(problems, [Plain, "agraal"], trials=1, max_iter=500, tune=tune)._one(None)


@pytest.mark.parametrize(("slopes", "rates"), [((1,), ["1", ""]), ((10, 1), [""] * 4)])
def test_rows_that_name_no_case_show_a_tuned_option_only_if_all_cases_agree(slopes, rates):
    runs = tuned_on_slopes(*slopes)
    blocks = [[[s.label] for s in runs.samples if s.method_label == name] for name in ("Plain", "aGRAAL")]
    table = annotated(Table("", ["Method"], blocks, text_columns=1), runs)
    assert tables.to_csv(table).splitlines()[0] == "Method,rate"
    assert [row.partition(",")[2] for row in tables.to_csv(table).splitlines()[1:]] == rates


def test_a_report_function_gets_names_as_text_and_may_set_a_label():
    runs = tuned_on_slopes(1)
    runs.samples[0].label = "Baseline"
    table = next(item for item in general.report(runs) if isinstance(item, Table))
    assert [row[:2] for row in table.blocks[0]] == [["slope 1", "Baseline"], ["slope 1", "aGRAAL"]]
    assert "| Baseline |" in tables.to_markdown(annotated(table, runs))


def test_a_sentence_says_so_if_it_leaves_out_a_method_that_nf_cannot_compare():
    runs = mini_eg.compare({"line": line()}, [Plain(50), "newton"], trials=1, max_iter=500)._one(None)
    sentence = next(general.report(replace(runs, focus=["plain"]))).text
    assert sentence == "On line, among the methods that NF can compare, every run failed."


@pytest.mark.parametrize("unit", [1, 1e-6, 1e-12])
def test_small_units_make_no_tie_of_metrics_that_differ(unit):
    # Both converge, but to different points of a line of solutions.
    problem = mini_eg.Equation(lambda x: np.array([1, 2]) * (x[0] + 2 * x[1] - 5), dimension=2)
    entrants = {"even": Plain(0.1), "uneven": Plain((0.3, 0.01))}
    study = mini_eg.compare(
        {"line": problem}, entrants, trials=1, x0=1, metrics={"first": lambda x: unit * x[0]}
    )
    assert shown(study)["first"].str.startswith("**").tolist() == [True, False]


def test_a_metric_that_starts_at_zero_still_ties_within_the_tolerance():
    metrics = {"bump": lambda x: x[0] * (1 - x[0])}
    study = mini_eg.compare({"line": line()}, {"a": Plain(0.5), "b": Plain(0.3)}, trials=1, metrics=metrics)
    assert shown(study)["bump"].str.startswith("**").all()


def boxed(n=1):
    return mini_eg.VariationalInequality(lambda x: x - 1, mini_eg.sets.Box(0, 0.5), dimension=n)


def struck_out(figure):
    marks = [each for each in figure.axes[0].collections if each.get_gid() == style.OUTSIDE]
    return {each.get_label(): each.get_offsets().tolist() for each in marks}


@pytest.mark.parametrize("minus_best", [False, True])
def test_a_figure_marks_the_values_that_were_taken_outside_the_set(minus_best):
    methods, metrics = (
        {"Free": Plain(0.2), "Slow": Plain(0.01)},
        {"loss": Metric(loss, minus_best=minus_best)},
    )
    study = mini_eg.compare(boxed(), methods, trials=1, x0=0.0, max_iter=6, metrics=metrics)
    figure = study.plot("loss", against="nit")
    # The iterates are 1 - 0.8^k, and the set ends at 0.5.
    assert {name: [x for x, _ in points] for name, points in struck_out(figure).items()} == {
        "Free": [4, 5, 6]
    }
    assert style.OUTSIDE in legend_of(figure) and "points of Free lie outside the set" in note_of(figure)
    assert "Runs of Free ended outside the set" in str(study)
    assert not struck_out(study.plot())


def test_a_figure_of_last_values_marks_them_too():
    study = mini_eg.compare(
        {f"n={n}": boxed(n) for n in (1, 2)}, {"Free": Plain(0.2)}, 1, max_iter=6, metrics=[loss]
    )
    figure = study.plot("loss", against="n")
    assert len(struck_out(figure)["Free"]) == 2 and "outside the set" in note_of(figure)


@pytest.mark.parametrize(("rate", "metrics"), [(0.5, []), (1e30, [loss])])
def test_nothing_is_said_of_metrics_outside_the_set_if_there_are_none(rate, metrics):
    study = mini_eg.compare(boxed(), {"Free": Plain(rate)}, 1, x0=0.0, max_iter=20, metrics=metrics)
    assert "win nothing" not in str(study)


def test_no_method_has_the_marker_of_a_value_beyond_the_axis_or_the_set():
    of_methods = {*style._OWN_MARKERS, *style._MARKERS, *(marker for _, marker, _ in style._STYLES.values())}
    assert of_methods.isdisjoint(
        style.MARKS[meaning]["marker"] for meaning in (style.BELOW, style.ABOVE, style.OUTSIDE)
    )
