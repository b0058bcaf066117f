"""A stored run is reused exactly when it still applies."""

import pandas as pd
from command_line import OUTCOME, mine, project, run, stored


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_only_what_changed_is_recomputed(tmp_path):
    def computed(*arguments):
        return mine(tmp_path, "--dry-run", *arguments).stdout.count("missing ")

    mine(project(tmp_path))
    assert computed("methods=[watchdog_max,toy]", "beta=0.999", "method.toy.pause=0") == 0
    assert computed("trials=3") == 2
    assert computed("beta=0.5") == 2
    assert computed("problem.shift.n=4") == 4
    edit(tmp_path / "shift.py", "return []", "return [ ]  # only a comment and a space")
    assert computed() == 0

    edit(tmp_path / "toys.py", "RATE = 0.5", "RATE = 0.25")
    assert "2 computed" in mine(tmp_path).stdout
    rows = stored(tmp_path).query("method == 'toy'").sort_values("finished")
    assert len(rows) == 4
    edit(tmp_path / "conf/experiment/mine.yaml", "report: shift.no_report", "")
    run(tmp_path, "report")
    assert (
        pd.read_csv(tmp_path / "results/mine.csv").loc[0, "Itr"]
        == rows["itr"][2:].mean()
        > rows["itr"][:2].max()
    )

    edit(tmp_path / "toys.py", "RATE = 0.25", "RATE = 0.75")
    run(tmp_path, "report")
    assert (
        "Left out: toy on shift, since the module toys has changed"
        in (tmp_path / "results/mine.md").read_text()
    )


def test_a_data_file_counts_by_its_content_and_is_not_read_again(tmp_path):
    project(tmp_path, "methods: [auto]\ncases: [logistic]\n")
    (data := tmp_path / "é, 1.csv").write_text("a,b,label\n1,2,yes\n-1,0.5,no\n")
    mine(tmp_path, f"dataset={data.name}")
    with (tmp_path / "shift.py").open("a") as file:
        file.write("import mini_eg.datasets\nmini_eg.datasets.load = None\n")
    edit(tmp_path / "conf/experiment/mine.yaml", "[logistic]", "[logistic, shift]")
    data.touch()
    assert "2 computed, 2 already" in mine(tmp_path, f"dataset={data.name}").stdout
    edit(data, "0.5", "0.6")
    assert "2 stored, 2 to run" in mine(tmp_path, f"dataset={data.name}", "--dry-run").stdout


def test_a_file_that_an_option_names_counts_by_its_content(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [{problem: shift, source: root.txt}]\n")
    edit(tmp_path / "shift.py", "seed=0", "seed=0, source=None")
    (tmp_path / "root.txt").write_text("1")
    mine(tmp_path)
    assert "2 stored" in mine(tmp_path, "--dry-run").stdout
    (tmp_path / "root.txt").write_text("2")
    assert "0 stored" in mine(tmp_path, "--dry-run").stdout


def test_shared_runs_are_computed_once_and_force_replaces_every_copy(tmp_path):
    project(tmp_path, "methods: [toy, eg]\ncases: [shift]\n")
    # A variable of the login is not recorded.
    edit(tmp_path / "toys.py", "RATE = 0.5", "RATE = 0.5\nANSWER = os.environ['XDG_RATE']")
    edit(tmp_path / "toys.py", "else RATE", "else float(ANSWER)")
    grid = (tmp_path / "conf/experiment/mine.yaml").read_text()
    # Toy looks at its cap, and EG needs more than 3 iterations.
    for name, extra in {"same": "", "lean": "trace: false\nmax_iter: 500", "short": "max_iter: 3"}.items():
        (tmp_path / f"conf/experiment/{name}.yaml").write_text(grid + extra)
    done = run(tmp_path, "run", "experiment=[mine,lean,short]", env={"XDG_RATE": "0.5"})
    assert "12 runs: 10 computed, 0 already stored, 2 shared" in done.stdout
    assert "0 computed" in run(tmp_path, "run", "experiment=same", env={"XDG_RATE": "0.5"}).stdout
    before = stored(tmp_path)
    assert before["experiment"].value_counts().tolist() == [4] * 4
    assert before.query("experiment == 'lean'")["series"].map(len).sum() == 0
    assert set(before.query("experiment == 'short'")["itr"]) == {3}

    assert "2 computed" in mine(tmp_path, "force=true", "methods=[toy]", env={"XDG_RATE": "1"}).stdout
    after = stored(tmp_path)
    assert len(after) == 16
    renewed = after[after["itr"] == 1]
    assert (
        sorted(zip(renewed["experiment"], renewed["method"], strict=True))
        == [("mine", "toy")] * 2 + [("same", "toy")] * 2
    )

    assert "2 failed" in mine(tmp_path, "force=true", "methods=[toy]", env={"XDG_RATE": "x"}, code=1).stderr
    assert stored(tmp_path)[OUTCOME].equals(after[OUTCOME])


def test_a_skip_for_want_of_a_library_is_retried(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\n")
    missing = "type('Missing', (IncompatibleMethod, ImportError), {})"
    edit(tmp_path / "toys.py", "RATE = 0.5", "RATE = 0.5\nfrom mini_eg.errors import IncompatibleMethod")
    edit(tmp_path / "toys.py", "RuntimeError", missing)
    mine(tmp_path, "act=raise")
    assert stored(tmp_path)["status"].tolist() == ["skipped"] * 2
    (tmp_path / "mended").touch()
    mine(tmp_path, "act=raise")
    assert stored(tmp_path)["status"].tolist() == ["converged"] * 2
