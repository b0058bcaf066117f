"""Run `mini-eg` as a user does: in a process of its own, from a folder outside the checkout."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import pandas as pd
import psutil

from mini_eg.harness.execution.spawning import WORKERS_VARIABLES

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "mini_eg"]
OUTCOME = ["case", "method", "variant", "seed", "status", "itr", "nf", "residual"]

# A method and a report that do as the test tells them.
TOYS = """
import os, signal, time
from dataclasses import dataclass
from pathlib import Path
from mini_eg import Method

RATE = 0.5

@dataclass(frozen=True)
class Toy(Method):
    act: str = "work"
    pause: float = 0.0

    def steps(self, oracle, x):
        time.sleep(self.pause if oracle.max_iter > 2 else 0)
        if self.act == "raise" and not Path("mended").exists():
            raise RuntimeError("on purpose")
        if self.act == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if self.act == "hang":
            time.sleep(600)
        if self.act == "lie":
            yield x, 0.0
        while True:
            value = oracle(x)
            yield x, oracle.residual(x, value)
            time.sleep(0.1 if self.act == "crawl" else 0)
            x = x - (-9 if self.act == "diverge" else RATE) * value
"""
SHIFT = """
import numpy as np
from mini_eg import Equation

def shift(n=3, seed=0):
    root = np.random.default_rng(seed).standard_normal(n)
    return Equation(lambda x: x - root, lipschitz=2, coordinate_lipschitz=np.full(n, 2))

def no_report(runs):
    return []
"""


def project(folder, experiment="methods: [toy, watchdog_max]\ncases: [shift]\n", report="shift.no_report"):
    files = {
        "toys.py": TOYS,
        "shift.py": SHIFT,
        "conf/method/toy.yaml": "_target_: toys.Toy\n",
        "conf/problem/shift.yaml": "_target_: shift.shift\ninstance_per_trial: true\n",
        "conf/experiment/mine.yaml": f"trials: 2\n{experiment}" + (f"report: {report}\n" if report else ""),
    }
    write(folder, files)
    return folder


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def run(folder, *arguments, code=0, env=None, afresh=False, **options):
    """`afresh` starts a new interpreter. Otherwise one with the libraries loaded is forked, to save time."""
    if arguments[0] in ("run", "reproduce") and not any(word.startswith("workers=") for word in arguments):
        arguments = (*arguments, "workers=1")
    env = os.environ | (env or {})
    if afresh or options or sys.platform != "linux":
        done = subprocess.run(
            [*COMMAND, *arguments],
            cwd=folder,
            env=env,
            capture_output=True,
            text=True,
            timeout=400,
            **options,
        )
    else:
        done = _forked(folder, arguments, env)
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


@cache
def _server():
    """The script `warmed_up.py`. It starts as the command restarts itself, and ends with its input."""
    variables = os.environ | WORKERS_VARIABLES
    return subprocess.Popen(
        [sys.executable, "-P", str(ROOT / "tests/warmed_up.py")],
        env={name: value for name, value in variables.items() if value is not None},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _forked(folder, arguments, env):
    server = _server()
    with tempfile.TemporaryDirectory() as scratch:
        outputs = [Path(scratch, name) for name in ("out", "err")]
        request = [Path(folder).absolute(), arguments, env, outputs]
        try:
            print(json.dumps(request, default=os.fspath), file=server.stdin, flush=True)
            code = int(server.stdout.readline())
        except BaseException:
            # Otherwise the next test would get this command's exit code.
            server.kill()
            _server.cache_clear()
            raise
        return subprocess.CompletedProcess(arguments, code, *(path.read_text("utf-8") for path in outputs))


def mine(folder, *arguments, **options):
    return run(folder, "run", "experiment=mine", *arguments, **options)


def start(folder, *arguments):
    command = [*COMMAND, "run", "experiment=mine", *arguments]
    return subprocess.Popen(
        command,
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # A script's background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def stored(folder):
    runs = folder / "results" / "runs"
    if not any(runs.glob("*.parquet")):
        return pd.DataFrame(columns=OUTCOME)
    return pd.read_parquet(runs).sort_values(OUTCOME[:4], ignore_index=True)


def wait_until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
