"""The upkeep of stored runs."""

import subprocess

from command_line import COMMAND, run, stored
from toy_studies import (
    authored,
    edit,
)


def test_prune_asks_and_removes_only_what_is_out_of_date(tmp_path):
    authored(tmp_path, "methods: [descent]\ncases: [shift]\ntrace: false\n")
    (tmp_path / "conf/experiment/other.yaml").write_text(
        "methods: [fbf]\ncases: [shift]\ntrials: 1\ntrace: false"
    )
    run(tmp_path, "run", "experiment=[mine,other]")
    run(tmp_path, "run", "experiment=other", "tol=1e-3", "add_methods=[toy]")
    (tmp_path / "results/mine_notes.md").write_text("Mine.")
    edit(tmp_path / "own.py", "10 * x", "20 * x")
    edit(tmp_path / "toys.py", "RATE = 0.5", "RATE = 0.25")
    run(tmp_path, "report")
    # Code that cannot be found is not known to have changed.
    (tmp_path / "toys.py").unlink()

    def prune(answer):
        return subprocess.run(
            [*COMMAND, "runs", "--prune"], cwd=tmp_path, input=answer, capture_output=True, text=True
        )

    assert "2 of descent in mine" in prune("").stdout and len(stored(tmp_path)) == 5
    assert "Removed 2 runs" in prune("y\n").stdout
    assert stored(tmp_path)["method"].tolist() == ["fbf", "fbf", "toy"]
    assert {path.name for path in tmp_path.glob("*/mine*") if path.is_file()} == {"mine_notes.md"}
    assert (tmp_path / "results/other.md").exists()
    assert 'id="mine"' not in (tmp_path / "results/report.html").read_text("utf-8")
