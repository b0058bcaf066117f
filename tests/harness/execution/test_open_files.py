"""A fork leaves its parent's open files as they were."""

import subprocess
import sys

import pytest

OPEN_FILES = """
import mini_eg

open("samples.txt", "w").write("".join(f"{i}\\n" for i in range(9999)))
samples, log = open("samples.txt"), open("log.txt", "w")
log.write("header ")

def problem(seed):
    root = float(samples.readline()) + 1
    log.write("built ")
    return mini_eg.Equation(lambda x: x - root, dimension=1)

runs = mini_eg.compare(problem, ["auto"], trials=3, keep_x=True).runs
assert [round(x[0]) for x in runs["x"]] == [1, 1, 1] and samples.readline() == "0\\n"
log.close()
assert open("log.txt").read() == "header built built built "
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere an open file cannot be sent.")
def test_runs_neither_move_nor_repeat_the_callers_open_files(tmp_path):
    subprocess.run([sys.executable, "-c", OPEN_FILES], cwd=tmp_path, check=True)
