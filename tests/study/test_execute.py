"""What an author gets with no report code: metrics, tuning and stored runs."""

import json

import pandas as pd
from command_line import mine, project, run, stored
from toy_studies import (
    OWN,
    authored,
)

READER = """
from dataclasses import dataclass
from pathlib import Path
from mini_eg import Method

@dataclass(frozen=True)
class Reader(Method):
    rate: str = ""

    def steps(self, oracle, x):
        rate = float(Path(self.rate).read_text())
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - rate * value
"""


def test_metrics_and_the_last_point_reach_the_store_the_table_and_the_figures(tmp_path):
    settings = "max_nfev: 4\nkeep_x: true\nmetrics: [distance, gap, own.height]\n"
    done = mine(authored(tmp_path, f"methods: [descent]\ncases: [line]\n{settings}"))
    row = stored(tmp_path).iloc[0]
    series = {entry["name"]: entry["values"].tolist() for entry in row["series"]}
    assert (row["status"], row["nf"]) == ("max_nfev", 4)
    assert (series["distance"], series["x"]) == ([1, 0.5, 0.25, 0.125], [0.875])
    assert json.loads(row["info"])["metrics"] == {"distance": 0.125, "height": 8.75}
    assert pd.read_csv(tmp_path / "results/mine.csv").loc[0, ["distance", "height"]].tolist() == [0.125, 8.75]
    assert (tmp_path / "figures/mine_height_cpu_time.pdf").exists()
    assert all(
        word in done.stdout for word in ("Descent", "8.75", "results/mine.md", "mine_distance_nfev.pdf")
    )


def test_tuning_chooses_on_its_own_seeds_and_a_wider_grid_adds_only_its_new_runs(tmp_path):
    authored(
        tmp_path, "methods: [descent]\ncases: [line]\ntune: {descent: {step: [0.2, 0.75, 50]}}\nplots: []\n"
    )
    assert "edge" not in mine(tmp_path).stdout
    rows = stored(tmp_path)
    reported, tried = (rows[rows["experiment"] == name] for name in ("mine", "mine:tuning"))
    assert reported["seed"].tolist() == [0, 1] and reported["itr"].tolist() == [14, 14]
    assert len(tried) == 6 and not set(tried["seed"]) & {0, 1} and "diverged" in set(tried["status"])
    assert "2 diverged" in (tmp_path / "results/mine_tuning.md").read_text("utf-8")
    run(tmp_path, "report")
    assert pd.read_csv(tmp_path / "results/mine.csv")[["step", "Trials"]].to_numpy().tolist() == [[0.75, 2]]
    done = mine(tmp_path, "tune.descent.step=[0.1,0.2,0.75]")
    assert "2 computed" in done.stdout and "edge of its grid for Descent (step=0.75)" in done.stdout
    latex = (tmp_path / "results/mine.tex").read_text()
    assert r"0.75$^\dagger$" in latex and "Widen" not in latex


def test_a_users_cached_kernel_follows_an_edited_constant(tmp_path):
    authored(tmp_path, "methods: [descent]\ncases: [line]\nmax_iter: 0\n", "shift.no_report")
    kernel = "import numba\nfrom aid import K\n@numba.njit(cache=True)\ndef F(x): return x - K\n"
    (tmp_path / "own.py").write_text(kernel + OWN.replace("lambda x: x - 1,", "F,"))
    for constant in ("1.0", "777.0"):
        (tmp_path / "aid.py").write_text(f"K = {constant}")
        mine(tmp_path)
    assert set(stored(tmp_path)["residual"]) == {1, 777}


def test_each_value_of_a_tuned_file_option_opens_its_own_file(tmp_path):
    home, elsewhere = tmp_path / "home", tmp_path / "elsewhere"
    project(home, "methods: [reader]\ncases: [shift]\ntune: {reader: {rate: [slow.txt, quick.txt]}}\n")
    files = {
        "slow.txt": "0.1",
        "quick.txt": "0.9",
        "conf/method/reader.yaml": "_target_: reader.Reader",
        "reader.py": READER,
    }
    for name, text in files.items():
        (home / name).write_text(text, "utf-8")
    elsewhere.mkdir()
    run(elsewhere, "run", "experiment=mine", "--config-dir", str(home / "conf"))
    counts = stored(elsewhere).query("experiment == 'mine:tuning'").groupby("variant")["itr"].mean()
    assert counts["rate=slow.txt"] > 10 * counts["rate=quick.txt"]
