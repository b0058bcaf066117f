"""Loading and compiling stay off a run's clock."""

import importlib.util
import subprocess
import sys

import pytest


def test_jax_keeps_the_callers_precision_and_compiles_off_the_clock(tmp_path):
    if not importlib.util.find_spec("jax"):
        pytest.skip("needs JAX")
    script = """
import jax, mini_eg
jax.config.update("jax_enable_x64", True)
F = jax.jit(lambda x: x + jax.numpy.tanh(x) - 1 / 3)
F(jax.numpy.ones(3))
runs = mini_eg.compare(mini_eg.Equation(F, dimension=3), ["auto"], trials=2, tol=1e-12).runs
assert set(runs["status"]) == {"converged"} and runs["tcpu"].max() < 0.02, runs[["status", "tcpu"]]
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
