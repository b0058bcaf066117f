"""A worker that is forked from the template is like one that is spawned."""

import json
import os
import subprocess
import sys

import pytest
from command_line import OUTCOME, mine, project, stored

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere there is no template.")

PROBE = """
import gc, os, sys
import psutil, threadpoolctl
import mini_eg

os.environ["IMPORTS"] = os.environ.get("IMPORTS", "") + "x"

class Probe(mini_eg.Method):
    def steps(self, oracle, x):
        oracle.info["is_spawned"] = "--multiprocessing-fork" in psutil.Process().cmdline()
        oracle.info["state"] = {
            "hash": hash("a name"),
            "threads": sorted({pool["num_threads"] for pool in threadpoolctl.threadpool_info()}),
            "trims": b"MALLOC_TRIM_THRESHOLD_=" in open("/proc/self/environ", "rb").read(),
            "imports": os.environ["IMPORTS"],
            "variables": sorted(os.environ.copy().keys()),
            "collector": gc.get_threshold(),
            "input": sys.stdin.read(),
        }
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - value / 2
"""
# A program that calls `main` may have any state, so it is neither restarted nor forked.
CALLER = "import mini_eg.cli; print('Started.', flush=True); raise SystemExit(mini_eg.cli.main())"


def test_a_forked_worker_has_the_state_of_a_spawned_one(tmp_path, monkeypatch):
    project(tmp_path, "methods: [probe]\ncases: [shift]\n")
    (tmp_path / "probe.py").write_text(PROBE)
    (tmp_path / "conf/method/probe.yaml").write_text("_target_: probe.Probe\n")
    unlike_a_worker = {"PYTHONHASHSEED": "7", "OPENBLAS_NUM_THREADS": "2", "MALLOC_TRIM_THRESHOLD_": "65536"}
    for name, value in unlike_a_worker.items():
        monkeypatch.setenv(name, value)

    mine(tmp_path, "out=forked", afresh=True)
    caller = [sys.executable, "-c", CALLER, "run", "experiment=mine", "workers=1", "out=spawned"]
    output = subprocess.check_output(caller, cwd=tmp_path, env=os.environ, text=True)
    assert output.count("Started.") == 1

    forked, spawned = stored(tmp_path / "forked"), stored(tmp_path / "spawned")
    assert forked[OUTCOME].equals(spawned[OUTCOME])
    in_a_fork, in_a_spawn = json.loads(forked["info"][0]), json.loads(spawned["info"][0])
    assert (in_a_fork["is_spawned"], in_a_spawn["is_spawned"]) == (False, True)
    # The command's own import of the user's module has not reached the worker.
    assert in_a_fork["state"].items() >= {"threads": [1], "trims": False, "imports": "x"}.items()
    assert in_a_fork["state"] == in_a_spawn["state"]


def test_the_exit_code_of_a_forked_worker_is_reported(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nmethod_options: {toy: {act: die}}\n")
    assert "Its worker died (exit code 137)" in mine(tmp_path, "trials=1", code=1).stderr
