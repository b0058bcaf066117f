"""No finished run is lost, whatever happens to the runner, a worker or the disk."""

import os
import resource
import shutil
import signal

import psutil
import pytest
from command_line import OUTCOME, ROOT, is_gone, mine, project, run, start, stored, wait_until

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


def test_a_full_disk(tmp_path):
    mine(project(tmp_path))
    size = max(path.stat().st_size for path in tmp_path.glob("results/runs/*.parquet"))

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size + 3000, size + 3000))

    assert "intact" in mine(tmp_path, "trials=40", code=1, preexec_fn=limit_file_size).stderr
    assert 4 < len(stored(tmp_path)) < 80
    mine(tmp_path, "trials=40")
    assert len(stored(tmp_path)) == 80


def test_two_runners_on_one_folder(tmp_path):
    project(tmp_path, SLOW)
    runners = [start(tmp_path, "trials=8", "workers=1") for _ in range(2)]
    outputs = [runner.communicate(timeout=200)[0] for runner in runners]
    assert [runner.returncode for runner in runners] == [0, 0], outputs
    assert stored(tmp_path)["seed"].tolist() == list(range(8))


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


def test_results_depend_on_neither_order_nor_workers(tmp_path):
    project(tmp_path, "cases: [{problem: sensing, n: 64, measurements: 24, sparsity: [2, 3]}]\n")
    mine(tmp_path, "methods=[eg,watchdog_max,random_mini_eg]", "max_iter=3000", "workers=1", "out=a")
    mine(tmp_path, "methods=[random_mini_eg,watchdog_max,eg]", "max_iter=3000", "workers=3", "out=b")
    assert stored(tmp_path / "a")[OUTCOME].equals(stored(tmp_path / "b")[OUTCOME])
    starts = stored(tmp_path / "a").query("method != 'random_mini_eg'")
    starts["first"] = [
        next(s["values"][0] for s in series if s["name"] == "residual") for series in starts["series"]
    ]
    assert starts.groupby(["case", "seed"])["first"].nunique().tolist() == [1] * 4
    assert starts["first"].nunique() == 4


@pytest.mark.parametrize("cache", ["cold", "unwritable"])
def test_a_read_only_install_with_no_home_in_an_awkward_folder(tmp_path, cache):
    site = tmp_path / "site"
    for source, target in (("mini_eg", ""), ("conf", "conf"), ("experiments", "experiments")):
        shutil.copytree(
            ROOT / source, site / "mini_eg" / target, ignore=shutil.ignore_patterns("__pycache__")
        )
    # Permissions do not stop root, but a file where a folder should be stops everyone.
    for folder in [site / "mini_eg", *site.glob("mini_eg/*/")]:
        (folder / "__pycache__").touch()
    (blocked := tmp_path / "blocked").touch()
    env = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"], str(blocked)) | {
        "PYTHONPATH": str(site)
    }
    env["NUMBA_CACHE_DIR"] = str(tmp_path / "numba" if cache == "cold" else blocked)
    folder = project(tmp_path / "mes données", "methods: [eg]\ncases: [shift]\n", report=None)
    run(folder, "run", "experiment=mine", "workers=2", "out=résultats (1) ${x}", env=env, afresh=True)
    assert set(stored(folder / "résultats (1) ${x}")["status"]) == {"converged"}
    assert any(tmp_path.glob("numba/*/*.nbi")) == (cache == "cold")


def test_output_in_a_code_page_with_no_greek(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [{problem: shift, label: β}]\n")
    assert (
        r"toy on \u03b2"
        in mine(tmp_path, "--dry-run", env={"PYTHONIOENCODING": "cp1252"}, afresh=True).stdout
    )


def test_a_worker_holds_apples_blas_to_one_thread_too(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\n")
    toys = (tmp_path / "toys.py").read_text()
    (tmp_path / "toys.py").write_text(
        toys.replace("else RATE", "else int(os.environ['VECLIB_MAXIMUM_THREADS'])")
    )
    mine(tmp_path, env={"VECLIB_MAXIMUM_THREADS": "8"})
    assert stored(tmp_path)["itr"].tolist() == [1, 1]
