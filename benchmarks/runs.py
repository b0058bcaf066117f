"""What the harness adds to each further run, on solves that take next to no time."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from mini_eg.report.items import Table, TableRow
from mini_eg.report.tables import seconds

FEW, MANY, REPEATS = 50, 550, 2
_FILES = {
    "mine.py": """
import mini_eg

def line(seed=0):
    return mini_eg.Equation(lambda x: x - 1, dimension=3)

class Plain(mini_eg.Method):
    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - 0.5 * value

def no_report(runs):
    return []
""",
    "conf/problem/line.yaml": "_target_: mine.line\n",
    "conf/method/plain.yaml": "_target_: mine.Plain\n",
}
_EXPERIMENTS = {
    "Built-in code": "methods: [fbf]\ncases: [cournot]\nmax_iter: 10",
    "Your code, on one instance": "methods: [plain]\ncases: [line]",
    "Your code, on a new instance": "methods: [plain]\ncases: [{problem: line, instance_per_trial: true}]",
}


def _wall_time(experiment: str, trials: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (
            _FILES | {"conf/experiment/e.yaml": f"{experiment}\nreport: mine.no_report"}
        ).items():
            (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        command = [sys.executable, "-m", "mini_eg", "run", "experiment=e", "workers=1", f"trials={trials}"]
        started = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - started


def _further_run(experiment: str) -> float:
    few, many = (min(_wall_time(experiment, trials) for _ in range(REPEATS)) for trials in (FEW, MANY))
    return (many - few) / (MANY - FEW)


def table() -> Table:
    rows: list[TableRow] = [[name, seconds(1e3 * _further_run(text))] for name, text in _EXPERIMENTS.items()]
    return Table(
        "The wall time of each further run, with one worker.", ["Run", "Time (ms)"], [rows], text_columns=1
    )
