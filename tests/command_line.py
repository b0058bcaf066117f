"""Run `mini-eg` as a user does: in a process of its own, from a folder outside the checkout."""

import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import pandas as pd
import psutil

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
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def run(folder, *arguments, code=0, env=None, afresh=False, **options):
    """`afresh` starts a new interpreter. Otherwise one with the libraries loaded is forked, to save time."""
    if arguments[0] in ("run", "reproduce") and not any(word.startswith("workers=") for word in arguments):
        arguments = (*arguments, "workers=1")
    env = os.environ | (env or {})
    if afresh or options or "forkserver" not in multiprocessing.get_all_start_methods():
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


def _forked(folder, arguments, env):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["warmed_up"])
    with tempfile.TemporaryDirectory() as scratch:
        outputs = [Path(scratch, name) for name in ("out", "err")]
        process = context.Process(target=_main, args=(folder, arguments, env, outputs))
        # The server that forks is not told our path, and would look in the working folder instead.
        with mock.patch.dict(os.environ, PYTHONPATH=os.pathsep.join(sys.path), PYTHONSAFEPATH="1"):
            process.start()
        process.join(400)
        process.kill()
        return subprocess.CompletedProcess(
            arguments, process.exitcode, *(p.read_text("utf-8") for p in outputs)
        )


def _main(folder, arguments, env, outputs):
    from mini_eg.cli import main

    # From Python 3.14 on, only its owner may ask the server.
    if sys.version_info < (3, 14):
        _fork_the_workers_too()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    for descriptor, path in enumerate(outputs, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    sys.exit(main(arguments))


def _fork_the_workers_too():
    """From the server that forked this command. Tests that start afresh cover the workers' real start."""
    context = multiprocessing.get_context("forkserver")
    mock.patch("multiprocessing.forkserver.ForkServer.ensure_running").start()
    mock.patch("mini_eg.harness.execution.process.multiprocessing", get_context=lambda _: context).start()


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
