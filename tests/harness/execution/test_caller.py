"""When the caller of `compare` is forked."""

import subprocess
import sys

import pytest

UNPICKLABLE = """
import multiprocessing, os, threading, time
os.environ["OPENBLAS_NUM_THREADS"] = "2"
import numpy as np, pytest, mini_eg

roots = (float(k) for k in range(3, 9))

def same(x):
    return x

def problem(seed):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        root = pool.apply(same, [next(roots)])
    return mini_eg.Equation(lambda x: x - root, dimension=1)

runs = mini_eg.compare(problem, ["auto"], trials=2, keep_x=True).runs
assert np.concatenate(runs["x"]) == pytest.approx([3, 3])
threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
with pytest.raises(mini_eg.errors.InputError, match="generator.*function of the seed"):
    mini_eg.compare(problem, ["auto"])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a safe fork")
def test_compare_forks_for_what_cannot_be_pickled_unless_a_thread_could_hold_a_lock(tmp_path):
    subprocess.run([sys.executable, "-c", UNPICKLABLE], cwd=tmp_path, check=True)
