"""A run's child processes are timed, and end with it."""

import os
import signal
import sys

import psutil
import pytest
from command_line import is_gone, mine, project, start, stored, wait_until

SPAWNING = """
import subprocess, sys, time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
import numba, numpy as np
import mini_eg

def burn(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass

@numba.njit("float64(float64)")
def spin(t):
    while not t <= 1:
        t /= 2
    return t

def leave_a_process(name):
    sleeper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"], start_new_session=True)
    Path(FOLDER, name).write_text(str(sleeper.pid))

@dataclass(frozen=True)
class Spawner(mini_eg.Method):
    act: str = ""

    def steps(self, oracle, x):
        for _ in range(4):
            yield x, oracle.residual(x, oracle(x))
        if self.act == "wait":
            subprocess.run([sys.executable, "-c", "import time\\nwhile time.process_time() < 0.5: pass"])
        if self.act == "pool":
            ProcessPoolExecutor(1).submit(burn, 0.5).result()
        if self.act in ("leave", "stick"):
            leave_a_process(self.act)
        if self.act == "stick":
            spin(np.nan)
        x = x - oracle(x)
        yield x, oracle.residual(x, oracle(x))
"""


def spawning(folder, acts):
    project(folder, f"methods: [spawner]\ncases: [shift]\nmethod_options: {{spawner: {{act: {acts}}}}}\n")
    (folder / "spawning.py").write_text(f"FOLDER = {str(folder)!r}\n{SPAWNING}")
    (folder / "conf/method/spawner.yaml").write_text("_target_: spawning.Spawner\n")
    return folder


def has_ended(folder, name):
    pid = int((folder / name).read_text())
    return not psutil.pid_exists(pid) or is_gone(psutil.Process(pid))


@pytest.mark.parametrize("executor", ["local", "dask"])
def test_child_processes_are_timed_and_ended_and_compiled_code_is_stopped(tmp_path, executor):
    spawning(tmp_path, "[leave, pool, stick, wait]")
    mine(tmp_path, "trials=1", "time_limit=3", f"executor={executor}", code=1, afresh=True)
    rows = stored(tmp_path).set_index("variant")
    assert rows["status"].tolist() == ["converged", "converged", "time_limit", "converged"]
    assert (rows.loc[["act=pool", "act=wait"], "tcpu"] > 0.45).all()
    wait_until(lambda: has_ended(tmp_path, "leave") and has_ended(tmp_path, "stick"), 10)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_stuck_run_and_its_children_end_with_the_runner(tmp_path, number):
    runner = start(spawning(tmp_path, "stick"), "trials=1", "workers=1")
    wait_until(lambda: (tmp_path / "stick").exists() and (tmp_path / "stick").read_text())
    family = psutil.Process(runner.pid).children(recursive=True)
    os.killpg(runner.pid, number)
    runner.communicate(timeout=60)
    wait_until(lambda: all(map(is_gone, family)), 30)
