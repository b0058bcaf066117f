"""Which reports a command draws, and what becomes of one that fails."""

import re
import shutil
import subprocess
import sys

import pandas as pd
from command_line import ROOT, mine, project, run, stored
from toy_studies import (
    authored,
    edit,
)


def test_only_what_changed_is_drawn_and_a_recomputation_says_why(tmp_path):
    mine(authored(tmp_path, "methods: [descent]\ncases: [line]\nplots: []\n"))
    table = tmp_path / "results/mine.md"
    written = table.stat().st_mtime_ns
    assert "Descent" in mine(tmp_path).stdout and table.stat().st_mtime_ns == written
    table.unlink()
    mine(tmp_path)
    assert table.exists()
    assert "Recomputing 2 runs: tol was 1e-08 and is 0.001." in mine(tmp_path, "tol=1e-3").stdout
    assert "0.001" in table.read_text("utf-8")
    edit(tmp_path / "own.py", "10 * x", "20 * x")
    assert "the module own has changed" in mine(tmp_path, "tol=1e-3").stdout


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
    assert set(pd.read_csv(tmp_path / "results/mini_eg_table1_claims.csv")["verdict"]) == {"not tested"}
    assert "would overwrite" in run(tmp_path, "reproduce", "profile=smoke", "out=.", code=2).stderr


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


# The command, with its figures made and left unpainted. The rebuild of a clone paints every kind.
UNPAINTED = """
import sys
from mini_eg.cli import main
from mini_eg.report.painting import Painted
from mini_eg.study import reports

reports.paint_all = lambda figures, processes: [Painted(b"", b"", "") for _ in figures]
sys.exit(main())
"""


def test_a_new_method_and_problem_fit_into_every_table_and_figure(tmp_path):
    folder = shutil.copytree(ROOT / "examples/own_method", tmp_path / "mine")
    small = ["profile=smoke", "trials=1", "max_iter=30", "workers=1"]
    command = [
        sys.executable,
        "-c",
        UNPAINTED,
        "reproduce",
        *small,
        "add_methods=[reflected]",
        "add_problems=[springs]",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=400)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stdout + done.stderr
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
    assert set(pd.read_csv(folder / "smoke/results/scorecard.csv")["Verdict"]) == {"not tested"}
    assert (
        "Skipped, Reflected: it needs the Lipschitz constant"
        in (folder / "smoke/results/anderson_table3.md").read_text()
    )


REPORTS = r"""
import numpy as np
from matplotlib.figure import Figure
from mini_eg.report.items import Comparison, Plot

def raises(runs):
    raise RuntimeError("on purpose")

def lacks_a_file(runs):
    yield open("no_such.csv").read()

def cannot_be_painted(runs):
    figure = Figure()
    figure.suptitle(r"$\frac{$")
    yield Plot(figure, "")

def gives_numpy_scalars(runs):
    yield Comparison("c", "m", 1.0, np.float32(2), np.int64(3), "differs", "")
"""


def test_a_report_that_fails_stops_no_other(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nplots: []\n", None)
    (tmp_path / "bad.py").write_text(REPORTS)
    failing, sound = ["raises", "lacks_a_file", "cannot_be_painted"], ["gives_numpy_scalars", "mine"]
    for name in (*failing, sound[0]):
        config = f"methods: [toy]\ncases: [shift]\ntrials: 1\nreport: bad.{name}"
        (tmp_path / f"conf/experiment/{name}.yaml").write_text(config)
    done = run(tmp_path, "run", f"experiment=[{','.join(failing + sound)}]", code=1)
    assert sorted(re.findall(r"The report of (\w+):", done.stderr)) == sorted(failing)
    page = (tmp_path / "results/report.html").read_text("utf-8")
    assert sorted(re.findall(r'<section id="(\w+)"', page)) == sound
