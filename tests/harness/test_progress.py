"""What a command says while it works, and what it writes unasked."""

import io
import sys
import time

import pytest
from command_line import run

from mini_eg.harness import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("stream", "is_shown"), [(Terminal, True), (io.StringIO, False)])
def test_a_long_step_is_named_on_a_terminal_alone(monkeypatch, stream, is_shown):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress, "TICK", 0.05)
    with progress.doing("Drawing"):
        deadline = time.monotonic() + (60 if is_shown else 1.2)
        while not sys.stderr.getvalue() and time.monotonic() < deadline:
            time.sleep(0.05)
    assert ("Drawing (00:0" in sys.stderr.getvalue()) == is_shown


def test_an_estimate_waits_until_it_is_of_use():
    def outlook(elapsed):
        bar.start_t = time.time() - elapsed
        return bar.format_dict["outlook"]

    with progress.RunBar(runs=3, seconds=1000) as bar:
        assert "compiling" in outlook(30)
        bar.add_run(1)
        assert outlook(30) == ""
        bar.add_run(99)
        assert (outlook(5), outlook(60)) == ("", ", about 9 minutes left")


def test_one_of_the_papers_experiments_writes_only_its_own_files(tmp_path):
    for _ in range(2):
        done = run(tmp_path, "run", "experiment=anderson_table5", "methods=[korpelevich]", "trials=1")
        written = {path.stem for path in tmp_path.glob("*/[!.]*.*")}
        assert written == {"anderson_table5", "anderson_table5_published", "report"}
        assert "run “mini-eg report”" in done.stdout
        (tmp_path / "results/anderson_table5.md").unlink()


def test_a_dry_run_estimates_the_time(tmp_path):
    done = run(tmp_path, "reproduce", "experiment=anderson_table4", "--dry-run")
    assert done.stdout.splitlines()[-1].endswith("CPU minutes.")
