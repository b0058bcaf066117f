"""No finished run is lost, whatever happens to the runner or to a worker."""

import os
import signal

import psutil
import pytest
from command_line import is_gone, mine, project, start, stored, wait_until

SLOW = "methods: [toy]\ncases: [shift]\nmethod_options: {toy: {pause: 0.2}}\n"


@pytest.mark.parametrize("event", ["ctrl-c", "kill runner", "kill worker", "kill template"])
def test_interruptions(tmp_path, event):
    runner = start(project(tmp_path, SLOW), "trials=20", "workers=2")
    wait_until(lambda: len(stored(tmp_path)) >= 2)
    before, children = stored(tmp_path), psutil.Process(runner.pid).children()
    if event == "ctrl-c":
        os.killpg(runner.pid, signal.SIGINT)
    elif event == "kill runner":
        runner.kill()
    else:
        if event == "kill template":
            # Workers and guards have sessions of their own. The next worker must then be spawned.
            next(child for child in children if os.getsid(child.pid) == runner.pid).kill()
        next(child for child in children if child.children()).kill()
    output = runner.communicate(timeout=200)[0]
    assert runner.returncode == {"ctrl-c": 130, "kill runner": -9}.get(event, 0), output
    assert "Traceback" not in output
    wait_until(lambda: all(map(is_gone, children)), 30)
    mine(tmp_path, "trials=20")
    after = stored(tmp_path)
    assert after["seed"].tolist() == list(range(20))
    assert set(after["status"]) == {"converged"}
    assert set(before["finished"]) <= set(after["finished"])


def test_failures_become_rows_and_errors_are_retried(tmp_path):
    acts = "[work, raise, diverge, crawl, hang, die, lie]"
    project(
        tmp_path,
        f"methods: [toy, semismooth_newton]\ncases: [shift]\nmethod_options: {{toy: {{act: {acts}}}}}\n",
    )
    done = mine(tmp_path, "trials=1", "time_limit=0.5", code=1)
    listing = done.stderr
    assert "Every run of semismooth_newton was skipped: SemismoothNewton needs the matrix" in done.stdout
    rows = stored(tmp_path).set_index("variant")
    assert rows["status"].to_dict() == {
        "": "skipped",
        "act=work": "converged",
        "act=raise": "error",
        "act=diverge": "diverged",
        "act=crawl": "time_limit",
        "act=hang": "time_limit",
        "act=die": "error",
        "act=lie": "converged",
    }
    # A false residual of zero at the start does not end the run.
    assert rows.loc["act=lie", "itr"] == rows.loc["act=work", "itr"] + 1
    assert "5 failed" in listing
    assert "RuntimeError: on purpose (toys.py" in listing
    assert "needs the matrix" in rows.loc["", "message"]

    (tmp_path / "mended").touch()
    again = mine(tmp_path, "trials=1", "time_limit=0.5", "method.toy.act=[work,raise,diverge,crawl]", code=1)
    assert "1 computed" in again.stdout
    assert "1 computed" in mine(tmp_path, "trials=1", "method.toy.act=[work,crawl]").stdout
    rows = stored(tmp_path).set_index("variant")
    assert len(rows) == 8
    assert rows.loc[["act=raise", "act=crawl"], "status"].tolist() == ["converged"] * 2
