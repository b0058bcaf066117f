"""Overrides, and the grids that the built-in configs expand to."""

import argparse
import sys
from pathlib import Path

import pandas as pd
import pytest
from command_line import mine, project, run, stored
from mini_eg.experiments import papers

import mini_eg
from mini_eg.cli import main
from mini_eg.errors import InputError
from mini_eg.harness import reference, targets
from mini_eg.harness.execution import schedule
from mini_eg.harness.plan import catalog
from mini_eg.harness.plan.build import plans, standard_experiments
from mini_eg.methods import NAMES, method_class


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cells(*overrides):
    (plan,) = plans("reproduce", overrides)
    return {experiment.name: list(experiment.cells) for experiment in plan.experiments}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("reproduse", "Did you mean 'reproduce'"),
        ("run", "Name the experiment"),
        ("run mini_eg_table1", "experiment=mini_eg_table1"),
        ("run experiment=mini_eg_tabel1", "Did you mean 'mini_eg_table1'"),
        ("reproduce trails=3", "Did you mean 'trials'"),
        ("reproduce profile=smok", "Did you mean 'smoke'"),
        ("reproduce methods=[eg,wachdog_max]", "Did you mean 'watchdog_max'"),
        ("reproduce method.eg.bet=0.5", "Did you mean 'beta'"),
        ("reproduce problem.sensng.n=5", "Did you mean 'sensing'"),
        ("reproduce executor.adress=x", "Did you mean 'address'"),
        ("reproduce datasets=[duek]", "Did you mean 'duke'"),
        ("reproduce beta=1.5", "beta must lie"),
        ("reproduce trials=0", "trials must be"),
        ("reproduce workers=0", "workers must be"),
        ("reproduce trials=3000000000", "too large"),
        ("reproduce methods=[eg", "Bad config or override"),
        ("report profile=smoke experiment=anchored", "holds no runs"),
        (
            "reproduce beta=0.5,0.9",
            "beta=0.5,0.9 gives several values. Add -m to sweep them, or write 'beta=[0.5,0.9]'",
        ),
        ("reproduce -m hydra/launcher=joblib", "Use workers=N"),
        ("run -m experiment=glob(nothing*)", "matches nothing"),
        ("run -m experiment=anchored trials=range(3,1)", "Nothing to run"),
        ("run experiment=[anchored,anderson_table1] methods=[]  ~experiments.anchored.cases", "has no cases"),
    ],
)
def test_bad_input_gets_one_line(arguments, message, capsys):
    assert main(arguments.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_standard_has_every_published_row_and_paper_the_stated_trials():
    standard, paper = cells(), cells("profile=paper")
    for name in ["mini_eg_table1", "mini_eg_table2", *(f"anderson_table{i}" for i in range(2, 8))]:
        assert len(standard[name]) == sum(map(len, papers.published_rows(name).values()))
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
    order = [e.name for e in schedule.in_order(reference.with_costs(*plans("reproduce", [])).experiments)]
    assert (
        order.index("instance_spread") < order.index("anderson_table4") < order.index("anderson_conclusion")
    )
    assert order.index("anderson_table4") < order.index("anchored")


@pytest.mark.parametrize("workers", [1, 2, 4])
def test_no_long_job_is_left_to_run_alone_at_the_end(workers):
    (plan,) = plans("run", ["experiment=[mini_eg_table2,mini_eg_figure4,anderson_table4,anderson_table7]"])
    jobs = list(reference.with_costs(plan).jobs())
    order = schedule.with_long_jobs_in_time(jobs, workers)
    assert len(order) == len(jobs) == len(set(order))
    assert [job for job in order if job.cell.cost < 1][:50] == [job for job in jobs if job.cell.cost < 1][:50]

    busy_until, groups = [0.0] * workers, {}
    for job in order:
        groups[job.group] = groups.get(job.group, 0) + job.cell.cost
    for cost in groups.values():
        busy_until[busy_until.index(min(busy_until))] += cost
    assert max(busy_until) <= 1.1 * max(sum(busy_until) / workers, *groups.values())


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


def write(folder, name, text, encoding="utf-8"):
    (folder / "conf" / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / "conf" / name).write_text(text, encoding)


def test_cases_that_would_share_a_label_stay_apart(tmp_path):
    (tmp_path / "conf/experiment").mkdir(parents=True)
    cases = "[cournot, {problem: cournot, tol: 0.1}, {problem: cournot, start: 2}, cournot]"
    (tmp_path / "conf/experiment/twins.yaml").write_text(f"methods: [auto]\ncases: {cases}\n")
    labels = [cell.case for cell in cells("experiment=twins")["twins"]]
    assert labels == ["Cournot", "Cournot (2)", "Cournot (3)"]


@pytest.mark.parametrize("difference", ["tol: 0.1", "start: 2"])
def test_a_method_that_only_the_second_case_lists_lands_in_its_row(tmp_path, difference):
    cases = [
        "{problem: cournot, methods: [auto]}",
        f"{{problem: cournot, methods: [agraal, auto], {difference}}}",
        "{problem: cournot, methods: [korpelevich], max_iter: 9}",
    ]
    write(tmp_path, "experiment/twins.yaml", f"cases: [{', '.join(cases)}]")
    assert [(cell.method.name, cell.case) for cell in cells("experiment=twins")["twins"]] == [
        ("auto", "Cournot"),
        ("agraal", "Cournot (2)"),
        ("auto", "Cournot (2)"),
        ("korpelevich", "Cournot"),
    ]


def test_a_users_config_wins_over_a_built_in_one(tmp_path, capsys):
    write(tmp_path, "method/eag_c.yaml", "_target_: mini_eg.methods.extragradient.EG")
    write(tmp_path, "method/peg.yaml", "defaults: [peg, _self_]\nbeta: 0.5")
    write(tmp_path, "experiment/anchored.yaml", "methods: [auto]\ncases: [cournot]")
    write(tmp_path, "profile/standard.yaml", "{name: standard, trials: 2, thin_heavy_rows: false, out: .}")
    chosen = cells("experiment=[anchored,mini_eg_table2]")
    assert [(cell.problem.name, len(cell.seeds)) for cell in chosen["anchored"]] == [("cournot", 2)]
    methods = {cell.method.name: cell.method for cell in chosen["mini_eg_table2"]}
    assert methods["eag_c"].target.endswith(".EG")
    assert (methods["peg"].target[-3:], methods["peg"].options["beta"]) == ("PEG", 0.5)
    assert "eag_c.yaml replaces the built-in method" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["a: [", "- 1", "a: ${nowhere}", "defaults: [nothing]", "a: '${'", "\x00"])
def test_a_broken_file_stops_only_what_uses_it(tmp_path, capsys, text):
    groups = "method", "problem", "dataset", "experiment", "profile"
    for group in groups:
        write(tmp_path, f"{group}/bad.yaml", text)
        write(tmp_path, f"{group}/two words.yml", text)
    assert cells("experiment=mini_eg_figure1")
    for group in groups:
        capsys.readouterr()
        assert main(["run", "experiment=mini_eg_figure1", f"{group}=bad", "--dry-run"]) == 2
        assert str(Path(group, "bad.yaml")) in capsys.readouterr().err or group == "profile"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_a_config_may_have_a_byte_order_mark(tmp_path, encoding):
    write(
        tmp_path, "experiment/wide.yaml", "methods: [eg]\r\ncases: [{problem: bilinear, label: β}]", encoding
    )
    assert [cell.case for cell in cells("experiment=wide")["wide"]] == ["β"]


@pytest.mark.parametrize(
    ("text", "message"),
    [("methods: [eg]", "no cases"), ("cases: [cournot]", "no methods"), ("{}", "no cases")],
)
def test_an_empty_grid_is_refused(tmp_path, capsys, text, message):
    write(tmp_path, "experiment/empty.yaml", text)
    assert main(["run", "experiment=empty"]) == 2
    assert message in capsys.readouterr().err


def test_a_sweep_is_one_plan():
    assert list(cells("-m", "experiment=glob(anderson_figure*,exclude=*4)")) == [
        f"anderson_figure{i}" for i in (1, 2, 3)
    ]
    found = cells("-m", "experiment=mini_eg_figure2", "tol=0.1,0.01", "seed=0,5")["mini_eg_figure2"]
    assert [(cell.case.split()[-1], list(cell.seeds)) for cell in found] == [
        ("tol=0.1", [0, 5]),
        ("tol=0.01", [0, 5]),
    ]


def test_a_target_may_take_any_keyword(tmp_path, capsys):
    (tmp_path / "loose.py").write_text("def problem(*args, **options): pass")
    write(tmp_path, "problem/loose.yaml", "_target_: loose.problem\nsize: 1")
    write(tmp_path, "experiment/e.yaml", "methods: [auto]\ncases: [{problem: loose, shape: round}]")
    (cell,) = cells("experiment=e", "size=2", "problem.loose.colour=red")["e"]
    assert cell.problem.options == {"size": 2, "shape": "round", "colour": "red"}
    assert main(["run", "experiment=e", "trails=2"]) == 2
    assert "'trials'" in capsys.readouterr().err


def test_an_option_with_a_reserved_name_is_set_by_its_full_name_and_a_bare_key_gets_a_note(tmp_path, capsys):
    (tmp_path / "reserved.py").write_text("def problem(metrics='', max_nfev=0, tex=1): pass")
    write(tmp_path, "problem/picky.yaml", "_target_: reserved.problem\nmetrics: abc")
    write(tmp_path, "experiment/e.yaml", "methods: [auto]\ncases: [picky]")
    (cell,) = cells("experiment=e", "problem.picky.max_nfev=7")["e"]
    assert cell.problem.options == {"metrics": "abc", "max_nfev": 7, "tex": 1}
    assert (cell.metrics, cell.max_nfev, capsys.readouterr().err) == ((), None, "")

    (cell,) = cells("experiment=e", "max_nfev=7")["e"]
    assert (cell.problem.options["max_nfev"], cell.max_nfev) == (0, 7)
    assert "problem.picky.max_nfev=VALUE" in capsys.readouterr().err

    write(tmp_path, "experiment/e.yaml", "methods: [auto]\ncases: [{problem: picky, metrics: [gap]}]")
    assert cells("experiment=e")["e"][0].metrics == ("gap",)
    assert "problem.picky.metrics=VALUE" in capsys.readouterr().err
    with pytest.raises(InputError, match="Rename that option"):
        cells("experiment=e", "problem.picky.tex=2")


def test_thinning_caps_one_method_until_the_profile_or_the_command_line_lifts_it(tmp_path):
    write(
        tmp_path,
        "experiment/e.yaml",
        "{methods: [auto, agraal], cases: [cournot], thin: {agraal: {trials: 2, max_iter: 7}}}",
    )

    def budgets(*overrides):
        return [(len(cell.seeds), cell.max_iter) for cell in cells("experiment=e", *overrides)["e"]]

    assert budgets() == [(10, 100_000), (2, 7)]
    assert budgets("trials=4") == [(4, 100_000), (4, 7)]
    assert budgets("profile=paper") == [(100, 100_000)] * 2


def test_the_fast_reader_of_built_in_files_agrees_with_omegaconf():
    for path in catalog.BUILT_IN.rglob("*.yaml"):
        assert catalog.read_entry(path) == catalog.read(path), path


def test_a_built_in_entry_can_be_looked_up_and_edited(tmp_path):
    write(
        tmp_path,
        "experiment/e.yaml",
        "methods: [eg]\ncases: [bilinear]\nmax_iter: ${experiments.anchored.max_iter}",
    )
    assert cells("experiment=e")["e"][0].max_iter == 2000
    assert {
        cell.tol for cell in cells("experiment=anchored", "experiments.anchored.tol=0.5")["anchored"]
    } == {0.5}


def test_every_method_has_a_config_and_is_listed(capsys):
    assert main(["list"]) == 0
    listed, config = capsys.readouterr().out.split(), catalog.reference_config()
    for name in NAMES:
        assert name in listed
        assert targets.resolve(config["method"][name]["_target_"]) is method_class(name)


def test_hydras_own_flags(tmp_path):
    assert "trials: 7" in run(tmp_path, "reproduce", "--cfg", "job", "trials=7").stdout
    assert "profile: paper, smoke, standard" in run(tmp_path, "run", "--help").stdout
    assert list(tmp_path.iterdir()) == []
    mine(project(tmp_path, report=None), "-m", "beta=0.3,0.6")
    shown = pd.read_csv(tmp_path / "results/mine.csv")["Method"].tolist()
    assert shown == ["toy", "Watchdog-Max (beta=0.3)", "Watchdog-Max (beta=0.6)"]
    assert stored(tmp_path)["method"].value_counts().to_dict() == {"watchdog_max": 4, "toy": 2}
    assert not (tmp_path / "multirun").exists()


def test_no_help_text_is_one_that_python_3_14_refuses(monkeypatch):
    add = argparse.ArgumentParser.add_argument

    def checked(self, *names, **options):
        assert isinstance(options.get("help", ""), str)
        return add(self, *names, **options)

    monkeypatch.setattr(argparse.ArgumentParser, "add_argument", checked)
    (plan,) = plans("run", ["-m", "experiment=anderson_table5", "trials=1,2"])
    assert len(plan.experiments) == 1


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850"])
def test_a_config_in_a_legacy_code_page_says_how_to_save_it(tmp_path, encoding):
    (path := tmp_path / "mine.yaml").write_text("title: Pérez", encoding)
    with pytest.raises(InputError, match="Save it as UTF-8"):
        catalog.read(path)


def test_a_users_profile_may_look_up_a_built_in_entry(tmp_path):
    lookup = "${experiments.anderson_table5.position}"
    write(tmp_path, "profile/mine.yaml", f"defaults: [standard, _self_]\nout: out{lookup}\n")
    (plan,) = plans("run", ["experiment=anderson_table5", "profile=mine"])
    assert plan.out.name == f"out{plan.experiments[0].position:g}"


@pytest.mark.parametrize("words", ["methods=glob(korp*)", "add_problems=[{problem: cournot}]"])
def test_a_scripts_variable_is_not_taken_for_a_word_of_the_command(monkeypatch, capsys, words):
    for name in "korp", "problem":
        monkeypatch.setattr(sys.modules["__main__"], name, print, raising=False)
    mini_eg.run("experiment=anderson_table5", words, "profile=smoke", "--dry-run")
    assert "anderson_table5: korpelevich on" in capsys.readouterr().out
