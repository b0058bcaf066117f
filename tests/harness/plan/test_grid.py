"""The cells that configs and overrides expand to."""

import pandas as pd
import pytest
from planning import GRID, cells, experiment, write

from mini_eg.cli import main
from mini_eg.errors import InputError
from mini_eg.harness.plan.build import standard_experiments

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_standard_has_every_published_row_and_paper_the_stated_trials():
    standard, paper = cells(), cells("profile=paper")
    for name in ["mini_eg_table1", "mini_eg_table2", *(f"anderson_table{i}" for i in range(2, 8))]:
        assert len(standard[name]) == len(pd.read_csv(standard_experiments()[name].paper.published))
        assert not any(cell.is_cut_short for cell in paper[name])
        assert {len(cell.seeds) for cell in paper[name]} == {100 if name.startswith("mini") else 10}
    assert {len(cell.seeds) for cell in standard["mini_eg_table1"] + standard["mini_eg_table2"]} == {
        3,
        10,
        30,
    }
    assert [c.settings for c in standard_experiments()["anderson_table4"].cells] == [
        c.settings for c in standard["anderson_table4"]
    ]


def test_the_command_line_wins_over_the_experiment():
    chosen = cells(
        "experiment=mini_eg_figure4",
        "beta=0.3",
        "method.eg.beta=[0.2,0.4]",
        "problem.sensing.n=99",
        "tol=1e-3",
    )
    sensing = [cell for cell in chosen["mini_eg_figure4"] if cell.problem.name == "sensing"]
    assert [cell.method.options["beta"] for cell in sensing] == [0.2, 0.4, 0.3, 0.3]
    assert {(cell.problem.options["n"], cell.tol) for cell in sensing} == {(99, 1e-3)}


def test_across_experiments_a_method_stays_where_it_belongs():
    chosen = cells("methods=[eg,watchdog_max]")
    assert {cell.method.name for cell in chosen["mini_eg_table2"]} == {"eg", "watchdog_max"}
    assert chosen["anderson_table2"] == []
    assert [name for name, found in cells("methods=[agraal]").items() if found] == [
        "fair_comparison",
        "real_problems",
        "saddle_points",
        "weak_minty",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [("methods: [eg]", "no cases"), ("cases: [cournot]", "no methods"), ("{}", "no cases")],
)
def test_an_empty_grid_is_refused(tmp_path, capsys, text, message):
    write("experiment/empty.yaml", text)
    assert main(["run", "experiment=empty"]) == 2
    assert message in capsys.readouterr().err


def test_a_target_may_take_any_keyword(tmp_path, capsys):
    (tmp_path / "loose.py").write_text("def problem(*args, **options): pass")
    write("problem/loose.yaml", "_target_: loose.problem\nsize: 1")
    write("experiment/e.yaml", "methods: [auto]\ncases: [{problem: loose, shape: round}]")
    (cell,) = cells("experiment=e", "size=2", "problem.loose.colour=red")["e"]
    assert cell.problem.options == {"size": 2, "shape": "round", "colour": "red"}
    assert main(["run", "experiment=e", "trails=2"]) == 2
    assert "'trials'" in capsys.readouterr().err


def test_an_option_with_a_reserved_name_is_set_by_its_full_name_and_a_bare_key_gets_a_note(tmp_path, capsys):
    (tmp_path / "reserved.py").write_text("def problem(metrics='', max_nfev=0, tex=1): pass")
    write("problem/picky.yaml", "_target_: reserved.problem\nmetrics: abc")
    write("experiment/e.yaml", "methods: [auto]\ncases: [picky]")
    (cell,) = cells("experiment=e", "problem.picky.max_nfev=7")["e"]
    assert cell.problem.options == {"metrics": "abc", "max_nfev": 7, "tex": 1}
    assert (cell.metrics, cell.max_nfev, capsys.readouterr().err) == ((), None, "")

    (cell,) = cells("experiment=e", "max_nfev=7")["e"]
    assert (cell.problem.options["max_nfev"], cell.max_nfev) == (0, 7)
    assert "problem.picky.max_nfev=VALUE" in capsys.readouterr().err

    write("experiment/e.yaml", "methods: [auto]\ncases: [{problem: picky, metrics: [gap]}]")
    assert cells("experiment=e")["e"][0].metrics == ("gap",)
    assert "problem.picky.metrics=VALUE" in capsys.readouterr().err
    with pytest.raises(InputError, match="Rename that option"):
        cells("experiment=e", "problem.picky.tex=2")


def test_thinning_caps_one_method_until_the_profile_or_the_command_line_lifts_it(tmp_path):
    write(
        "experiment/e.yaml",
        "{methods: [auto, agraal], cases: [cournot], thin: {agraal: {trials: 2, max_iter: 7}}}",
    )

    def budgets(*overrides):
        return [(len(cell.seeds), cell.max_iter) for cell in cells("experiment=e", *overrides)["e"]]

    assert budgets() == [(10, 100_000), (2, 7)]
    assert budgets("trials=4") == [(4, 100_000), (4, 7)]
    assert budgets("profile=paper") == [(100, 100_000)] * 2


def starts_and_labels(text, *overrides):
    return [(cell.start, cell.case_label.options) for cell in experiment(text, *overrides).cells]


def test_a_list_of_starts_is_a_dimension_of_the_grid():
    listed = ["ones", "harmonic", 0.1, [1, 0.5]]
    expected = [(start, {"start": start}) for start in listed]
    assert starts_and_labels(f"{GRID}start: {listed}") == expected
    assert starts_and_labels(f"methods: [fbf]\ncases: [{{problem: cournot, start: {listed}}}]") == expected
    assert starts_and_labels(GRID, "start=[ones,harmonic,0.1,[1,0.5]]") == expected
    assert starts_and_labels(f"{GRID}start: [ones, {[1] * 50}]")[1] == ([1] * 50, {"start": "vector2"})


def test_the_command_lines_start_wins_over_the_cases_and_that_over_the_experiments():
    text = "methods: [fbf]\nstart: halves\ncases: [cournot, {problem: cournot, start: thirds}]"
    assert [start for start, _ in starts_and_labels(text)] == ["halves", "thirds"]
    assert starts_and_labels(text, "start=2") == [(2, {"start": 2})]


def test_a_list_in_a_problems_own_config_is_one_vector():
    write("problem/market.yaml", "_target_: mini_eg.problems.cournot\nstart: [1, 2, 3, 4, 5]")
    assert starts_and_labels("methods: [fbf]\ncases: [market]") == [([1, 2, 3, 4, 5], {})]


def test_a_list_of_tolerances_runs_each():
    for found in (experiment(f"{GRID}tol: [0.1, 0.01]"), experiment(GRID, "tol=[0.1,0.01]")):
        tolerances = [(cell.tol, cell.case_label.options) for cell in found.cells]
        assert tolerances == [(0.1, {"tol": 0.1}), (0.01, {"tol": 0.01})]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("start: []", "start is an empty list"),
        ("tol: []", "tol is an empty list"),
        ("start: [ones, harmonc]", "harmonic"),
        ("start: [[ones, 1]]", "a vector of numbers"),
        ("start: true", "a vector of numbers"),
        ("tol: [0.1, -1]", "tol must"),
    ],
)
def test_a_bad_start_or_tolerance_is_refused(line, cause):
    with pytest.raises(InputError, match=cause):
        experiment(GRID + line)


def test_a_rule_makes_another_case_and_the_default_changes_no_key():
    cases = "[cournot, {problem: cournot, stop: residual}, {problem: cournot, stop: step}]"
    default, on_step = experiment(f"methods: [fbf]\ncases: {cases}").cells
    assert "stop" not in default.config and on_step.config["stop"] == "step"
    assert default.case != on_step.case
    (cell,) = experiment(f"{GRID}stop: own", "stop=distance").cells
    assert (cell.stop, cell.metrics) == ("distance", ("distance",))
    (cell,) = experiment(f"{GRID}stop: numpy.linalg.norm").cells
    assert (cell.stop, cell.metrics) == ("norm", ("numpy.linalg.norm",))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("stop: stpe", "step"),
        ("stop: [step, own]", "one word"),
        ("stop: gap\nmetrics: [{name: gap, higher_is_better: true}]", "falls to tol"),
    ],
)
def test_a_bad_rule_is_refused(lines, cause):
    with pytest.raises(InputError, match=cause):
        experiment(GRID + lines)
