"""Tables, verdicts and the page, from runs of the real experiments at small sizes."""

import csv
import io
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from by_hand import ratios_by_label, runs_of, sample
from command_line import ROOT, mine, project, run, stored

from mini_eg.harness.files import safe_name
from mini_eg.report import tables
from mini_eg.report.drawing import style
from mini_eg.report.items import Table
from mini_eg.report.latex_text import latex_text

NASTY = r"=1+<script>alert('$\frac{$')</script> & 50% _a_|b #{}~^"


def test_performance_ratios_count_failures_and_leave_out_skips():
    runs = runs_of(
        sample("a", [10, 40]),
        sample("b", [20, 10]),
        sample("c", [1, 1], status="diverged"),
        sample("d", [1, 1], status="skipped"),
    )
    assert ratios_by_label(runs, "itr") == {"a": [1, 4], "b": [2, 1], "c": [np.inf, np.inf]}


def test_without_data_a_stand_in_is_labelled_and_not_compared(tmp_path):
    env = {"MINI_EG_DATA_DIR": "", "MINI_EG_CACHE_DIR": str(tmp_path / "cache"), "TMPDIR": str(tmp_path)}
    env["MINI_EG_REFERENCE"] = str(tmp_path / "none")
    done = run(tmp_path, "run", "experiment=mini_eg_table1", "max_iter=20", "trials=3", env=env)
    assert done.stderr.count("MINI_EG_DATA_DIR") == 1
    assert stored(tmp_path)["dataset"].str.endswith("(synthetic stand-in)").all()
    table = pd.read_csv(tmp_path / "results/mini_eg_table1.csv")
    assert table["Data set"].str.contains("stand-in").all()
    assert table["Paper Itr"].isna().all()
    assert set(table["Trials"]) == {"3 (3 max_iter)"}
    assert set(pd.read_csv(tmp_path / "results/mini_eg_table1_claims.csv")["verdict"]) == {"not comparable"}
    assert "would overwrite" in run(tmp_path, "reproduce", "profile=smoke", "out=.", code=2).stderr


def test_users_text_stays_text_in_tables():
    table = Table(NASTY, ["a", NASTY], [[[NASTY, tables.number(-1.5)], ["[x]", "@y"]]])
    rows = list(csv.reader(io.StringIO(tables.to_csv(table))))
    assert rows[1:] == [[f"'{NASTY}", "-1.5"], ["[x]", "'@y"]]
    assert r"\$\textbackslash{}frac\{\$')\textless{}/script\textgreater{} \& 50\% \_a\_" in tables.to_latex(
        table
    )
    assert "<script" not in tables.to_markdown(table)
    assert r"\_a\_\|b" in tables.to_markdown(table)
    names = [safe_name(text) for text in ("../x", "..\\x", "x", "", "é", NASTY)]
    assert len(set(names)) == 6
    assert all(re.fullmatch(r"\w[\w-]*", name, re.ASCII) for name in names)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_compiles_with_a_label_and_fits_its_page(tmp_path):
    text = f"{NASTY} ÀéñøßŁő αβλξΩΑάς µ²₁ ≥∞ 中文 😀 \x07"
    long = Table(text, ["a", "b"], [[[text, str(i)] for i in range(70)]], notes=[text])
    (tmp_path / "long.tex").write_text(tables.to_latex(long, "long"), "ascii")
    wide = Table(
        "Wide.", [f"Column {i}" for i in range(19)], [[["a name", *["1234.5 ± 6"] * 18]] * 3], None, 1
    )
    (tmp_path / "wide.tex").write_text(latex := tables.to_latex(wide, "wide"), "ascii")
    assert latex.count("1234.5") == 3 * 18 and not re.search(r"resizebox|scalebox|tiny", latex)
    files = [tmp_path / "long.tex", tmp_path / "wide.tex", *sorted(ROOT.glob("results/*.tex"))]
    body = "".join(rf"{path.read_text('utf-8')}Table~\ref{{tab:{path.stem}}}\clearpage " for path in files)
    document = (
        rf"\documentclass{{article}}\usepackage{{booktabs,graphicx}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "all.tex").write_text(document, "utf-8")
    for _ in range(2):
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "all"], cwd=tmp_path, capture_output=True, input=b""
        )
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]
    assert not re.findall(rb"Float too large.*|Overfull.*|.*undefined.*", done.stdout)


def test_latex_keeps_what_it_can_of_any_text():
    assert latex_text("Pérez λ Ω ≥ 中") == r"P\'{e}rez $\lambda$ $\Omega$ $\ge$ {[}U+4E2D{]}"


def test_the_page_is_self_contained_and_keeps_users_text_as_text(tmp_path):
    quoted = "'" + NASTY.replace("'", "''") + "'"
    project(
        tmp_path,
        f"title: {quoted}\nlabels: {{toy: {quoted}}}\n"
        f"methods: [toy]\ncases: [{{problem: shift, label: {quoted}}}]\n",
        None,
    )
    mine(tmp_path)
    page = (tmp_path / "results/report.html").read_text()
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert "mini-eg run experiment=mine" in page
    assert {source[:15] for source in re.findall(r'src="([^"]*)', page)} == {"data:image/png;"}
    assert all(link.startswith("#") for link in re.findall(r'href="([^"]*)', page))


def test_the_worked_example_from_outside_the_checkout(tmp_path):
    folder = shutil.copytree(ROOT / "examples/own_method", tmp_path / "mine")
    assert len((folder / "reflected.py").read_text().splitlines()) < 30
    run(folder, "run", "experiment=my_grid")
    table = pd.read_csv(folder / "results/my_grid.csv")
    assert (
        table["Method"].tolist()
        == ["Reflected (fraction=0.25)", "Reflected (fraction=0.49)", "EG", "auto"] * 2
    )
    assert (table["Residual"] <= 1e-8).all()
    assert {path.stem for path in folder.glob("figures/*.pdf")} == {
        f"my_grid_{k}" for k in ("nfev", "cpu_time", "profile")
    }

    small = ["profile=smoke", "trials=1", "max_iter=50"]
    run(folder, "run", "experiment=mini_eg_table2", *small)
    assert (
        "4 computed, 24 already"
        in run(folder, "run", "experiment=mini_eg_table2", "add_methods=[reflected]", *small).stdout
    )


def test_a_new_method_and_problem_fit_into_every_table_and_figure(tmp_path):
    folder = shutil.copytree(ROOT / "examples/own_method", tmp_path / "mine")
    run(
        folder,
        "reproduce",
        "profile=smoke",
        "trials=1",
        "max_iter=30",
        "add_methods=[reflected]",
        "add_problems=[springs]",
    )
    for name in (
        "mini_eg_table1",
        "mini_eg_table2",
        "anderson_table2",
        "anderson_table7",
        "anchored",
        "fair_comparison",
    ):
        text = (folder / "smoke/results" / f"{name}.md").read_text()
        assert "Reflected" in text
        assert "springs" in text
    assert len(list(folder.glob("smoke/figures/*_figure[1-4].png"))) == 8
    table = pd.read_csv(folder / "smoke/results/anderson_table3.csv")
    assert table.groupby("Method")["Step"].first().fillna(0).to_dict() == {"Reflected": 0} | dict.fromkeys(
        ["EG", "Anderson(1)", "EG-Anderson(1)"], 0.6
    )
    assert set(pd.read_csv(folder / "smoke/results/scorecard.csv")["Verdict"]) == {"not comparable"}
    assert (
        "Skipped, Reflected: it needs the Lipschitz constant"
        in (folder / "smoke/results/anderson_table3.md").read_text()
    )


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
