"""A real Dask scheduler and two workers on loopback, which cannot see the runner's folder."""

import json
import signal
import subprocess
import sys
import threading

import distributed
import psutil
import pytest
from command_line import OUTCOME, is_gone, mine, project, start, stored, wait_until

GRID = """\
methods: [toy, watchdog_max]
method_options: {toy: {pause: 0.3}}
max_iter: 300
cases:
  - {problem: shift, trials: 12}
  - {problem: logistic, dataset: data.svm}
"""


@pytest.fixture
def cluster(tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()

    def launch(kind, *arguments):
        command = [
            sys.executable,
            "-m",
            f"distributed.cli.dask_{kind}",
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json", *arguments]
        return subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL)

    processes = [launch("scheduler", "--port", "0")]
    try:
        file = elsewhere / "scheduler.json"
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        processes += [launch("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        yield json.loads(file.read_text())["address"], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_results_even_if_a_worker_is_killed(tmp_path, cluster):
    address, workers = cluster
    folder = project(tmp_path / "runner", GRID)
    # Only the cluster needs the pause, so that a worker can be killed in mid-run.
    local = project(tmp_path / "local", GRID.replace("pause: 0.3", "pause: 0"))
    for each in folder, local:
        (each / "data.svm").write_text("1 1:0.5 9:1\n-1 2:1 3:-1\n1 4:2\n")
    mine(local)
    runner = start(folder, "executor=dask", f"executor.address={address}")
    wait_until(lambda: len(stored(folder)) >= 6 or runner.poll() is not None)
    with distributed.Client(address) as client:
        # A finished job that Dask still holds would run again with each lost worker.
        wait_until(lambda: len(stored(folder)) >= 12 or runner.poll() is not None)
        assert client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) < 10
    workers[0].kill()
    assert len(stored(folder)) < 28
    output = runner.communicate(timeout=200)[0]
    assert runner.returncode == 0, output
    assert stored(folder)[OUTCOME].equals(stored(local)[OUTCOME])

    # The surviving worker must not go on with the code that it was sent before.
    (folder / "toys.py").write_text((folder / "toys.py").read_text().replace("RATE = 0.5", "RATE = 1"))
    mine(folder, "executor=dask", f"executor.address={address}", "problems=[shift]", "out=edited")
    assert stored(folder / "edited").query("method == 'toy'")["itr"].tolist() == [1, 1]


def test_on_a_local_cluster_a_crash_and_a_hang_end_as_they_do_locally(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nmethod_options: {toy: {act: [die, hang, work]}}\n")
    mine(tmp_path, "executor=dask", "workers=1", "trials=1", "time_limit=0.5", code=1)
    assert stored(tmp_path)["status"].tolist() == ["error", "time_limit", "converged"]


def test_a_job_that_was_only_queued_on_a_dying_worker_is_not_blamed(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nmethod_options: {toy: {act: [die, work]}}\n")
    toys = (tmp_path / "toys.py").read_text()
    (tmp_path / "toys.py").write_text(
        toys.replace("getpid(), signal.SIGKILL)", "getppid(), signal.SIGKILL); time.sleep(60)")
    )
    impatient = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
    mine(tmp_path, "executor=dask", "workers=1", "trials=1", code=1, env=impatient)
    assert stored(tmp_path)["status"].tolist() == ["error", "converged"]


def test_ctrl_c_ends_the_job_on_a_cluster_and_a_lack_of_workers_is_said(tmp_path, cluster):
    address, workers = cluster
    mark = tmp_path / "hanging"
    folder = project(
        tmp_path / "runner", "methods: [toy]\ncases: [shift]\nmethod_options: {toy: {act: hang}}\n"
    )
    toys = (folder / "toys.py").read_text()
    hang = f"Path({str(mark)!r}).write_text(str(os.getpid())); time.sleep(600)"
    (folder / "toys.py").write_text(toys.replace("time.sleep(600)", hang))
    words = "trials=1", "executor=dask", f"executor.address={address}"
    runner = start(folder, *words)
    wait_until(lambda: mark.exists() and mark.read_text())
    job = psutil.Process(int(mark.read_text()))
    runner.send_signal(signal.SIGINT)
    runner.communicate(timeout=60)
    wait_until(lambda: is_gone(job), 30)

    mark.unlink()
    runner = start(folder, *words)
    wait_until(mark.exists)
    for worker in workers:
        worker.kill()
    # The runner waits for workers for ever, so its output would never end without this.
    deadline = threading.Timer(60, runner.kill)
    deadline.start()
    try:
        assert any("has no workers" in line for line in runner.stdout)
    finally:
        deadline.cancel()
        runner.kill()
        runner.communicate()


def test_a_local_cluster_listens_on_loopback_alone(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nmethod_options: {toy: {pause: 0.5}}\n")
    runner = start(tmp_path, "executor=dask", "workers=1", "trials=200")
    try:
        wait_until(lambda: len(stored(tmp_path)))
        family = [process := psutil.Process(runner.pid), *process.children(recursive=True)]
        sockets = [each for member in family for each in member.net_connections()]
        assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    finally:
        runner.send_signal(signal.SIGINT)
        runner.communicate(timeout=60)
