"""The disk cache never changes an answer or ends a solve."""

import os
import subprocess
import sys


def run(script, folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.check_output([sys.executable, "-c", script], cwd=folder, env=environment, text=True)


def test_a_stale_damaged_or_unwritable_cache_leads_to_recompiling(tmp_path):
    head = "from mini_eg.kernels.compiled import kernel\n"
    (tmp_path / "outer.py").write_text(f"{head}from inner import g\n@kernel\ndef f(x):\n    return g(x)\n")
    (tmp_path / "inner.py").write_text(f"{head}@kernel\ndef g(x):\n    return x + 1\n")
    assert run("from outer import f; print(f(1))", tmp_path) == "2\n"
    (tmp_path / "inner.py").write_text(f"{head}@kernel\ndef g(x):\n    return x + 2\n")
    script = """
import importlib, pathlib, outer
def again():
    f = importlib.reload(outer).f
    print(f(1), sum(f.stats.cache_hits.values()))
again(), again()
for suffix in ("nbi", "nbc"):
    for path in pathlib.Path("cache").rglob(f"outer*.{suffix}"):
        path.write_bytes(path.read_bytes()[:40])
    again(), again()
for path in pathlib.Path("cache").rglob("outer*.nb?"):
    path.unlink(), path.mkdir()
again()
"""
    assert run(script, tmp_path).splitlines() == ["3 0", "3 1"] * 3 + ["3 0"]


def test_a_numba_with_other_private_names_costs_only_the_cache(tmp_path):
    (tmp_path / "own.py").write_text(
        "from mini_eg.kernels.compiled import kernel\nf = kernel(lambda x: x + 1)"
    )
    script = """
import warnings, numba
from numba.core import caching
del caching.Cache._index_key
with warnings.catch_warnings(record=True) as caught:
    import own
    print(own.f(1), *(warning.message for warning in caught))
"""
    assert run(script, tmp_path).startswith("2 This numba's disk cache")
