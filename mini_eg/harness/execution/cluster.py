"""The Dask executor. Data and users' code travel with the jobs, and only the runner writes to the store."""

import logging
import sys
import tempfile
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from tqdm import tqdm

from mini_eg.errors import InputError
from mini_eg.harness import data, surroundings, user_code
from mini_eg.harness.cell import Job
from mini_eg.harness.execution.failures import describe_error
from mini_eg.harness.execution.forks import POLL_SECONDS
from mini_eg.harness.execution.process import ATTEMPTS, Died, WorkerProcess
from mini_eg.harness.execution.run_row import RunRow, make_row
from mini_eg.harness.execution.spawning import spawning
from mini_eg.harness.execution.worker import Setting

# (path below the import root, text) for each of the user's modules.
Sources = tuple[tuple[str, bytes], ...]

# One runs, and one waits to hide the round trip.
JOBS_PER_WORKER = 2
# After so many seconds without a result, the runner looks whether there are workers.
_PATIENCE = 3


def execute(
    jobs: Sequence[Job], workers: int, address: str | None = None, timeout: float = 30
) -> Generator[RunRow, None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "executor=dask needs the dask extra: pip install '.[dask]' in the checkout."
        ) from None

    with ExitStack() as stack:
        if address is None:
            with spawning():
                cluster = distributed.LocalCluster(
                    n_workers=workers,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    # With None, its HTTP server would listen on every interface.
                    dashboard_address="127.0.0.1:0",
                    scheduler_kwargs={"dashboard": False},
                    silence_logs=logging.ERROR,
                )
            address = stack.enter_context(cluster).scheduler_address
        try:
            client = stack.enter_context(distributed.Client(address, timeout=timeout))
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            yield from _rows(client, jobs, workers)
        except distributed.CancelledError:
            raise InputError(f"Lost the Dask scheduler at {address}. Run again to resume.") from None


def _rows(client: Any, jobs: Sequence[Job], workers: int) -> Generator[RunRow, None, None]:
    import distributed

    sources = _user_sources()
    # As a task and not scattered, so that the scheduler can restore it when a worker is lost.
    arrays = cache(lambda dataset: client.submit(_Arrays(data.load(dataset)), pure=False) if dataset else ())
    queue, suspects = deque(enumerate(jobs)), deque[tuple[int, Job]]()
    running: dict[Any, tuple[int, Job]] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    losses = Counter[Job]()
    while queue or suspects or running:
        room = JOBS_PER_WORKER * max(len(client.nthreads()), workers) - len(running)
        # Dask blames a worker's death on every job that it held, started or not. So each goes again, alone.
        batch = [queue.popleft() for _ in range(min(room, len(queue)))]
        for position, job in batch or ([] if running else [suspects.popleft()]):
            future = client.submit(
                _Task(job, sources, client.id), arrays(job.cell.dataset), pure=False, priority=-position
            )
            running[future] = position, job
            future.add_done_callback(finished.put)
        position, job = running.pop(future := _patiently(client, finished.get))
        try:
            yield _patiently(client, future.result)
        except distributed.KilledWorker:
            arrays.cache_clear()
            losses[job] += 1
            if losses[job] < ATTEMPTS:
                suspects.append((position, job))
            else:
                yield make_row(job, "error", "Every worker that took it died. Out of memory?")
        except distributed.CancelledError:
            raise
        except Exception as error:
            yield make_row(job, "error", describe_error(error))
        # Otherwise Dask would compute it again whenever the worker that holds its row is lost.
        future.release()


def _patiently(client: Any, wait: Callable[..., Any]) -> Any:
    """The result of `wait`. While the scheduler has no workers, a message says so now and then."""
    idle_since, next_notice = None, 0.0
    while True:
        with suppress(TimeoutError, Empty):
            return wait(timeout=_PATIENCE)
        if client.nthreads():
            idle_since, next_notice = None, 0.0
            continue
        idle_since = idle_since or time.monotonic()
        if (waited := time.monotonic() - idle_since) >= next_notice:
            tqdm.write(
                "The scheduler has no workers; waiting for some. Finished runs are stored, so after Ctrl-C "
                "the same command resumes.",
                file=sys.stderr,
            )
            next_notice = 2 * waited + 60


def _user_sources() -> Sources:
    """The modules that planning has imported, and those beside them, which a run may import later."""
    files: dict[str, Path] = {}
    for name, path in user_code.loaded_files().items():
        root = path.parents[user_code.below_import_root(name, path).count("/")]
        packages = {root / name.partition(".")[0], *(init.parent for init in root.glob("*/__init__.py"))}
        inner = (
            file
            for package in packages
            if not user_code.is_built_in(package.name)
            for file in package.rglob("*.py")
        )
        files |= {file.relative_to(root).as_posix(): file for file in (*root.glob("*.py"), *inner)}
    return tuple(sorted((name, file.read_bytes()) for name, file in files.items()))


class _Arrays:
    """A task that returns a data set. Dask would take apart a tuple among a task's arguments."""

    def __init__(self, arrays: tuple[Any, ...]) -> None:
        self.arrays = arrays

    def __call__(self) -> tuple[Any, ...]:
        return self.arrays


class _Task:
    def __init__(self, job: Job, sources: Sources, runner: str) -> None:
        self.job, self.sources, self.runner = job, sources, runner

    def __call__(self, arrays: tuple[Any, ...]) -> RunRow:
        with _host.lock:
            return _host.run(self, arrays)


class _Host:
    """A Dask worker hands its jobs to a child process, so that a crash or a hang ends as it does locally."""

    def __init__(self) -> None:
        # Jobs that ran side by side would slow each other down, and spoil the times.
        self.lock = threading.Lock()
        self.process: WorkerProcess | None = None
        self.runner = ""
        self.folder: tempfile.TemporaryDirectory[str] | None = None
        self.surroundings: surroundings.Surroundings

    def run(self, task: _Task, arrays: tuple[Any, ...], attempts: int = ATTEMPTS) -> RunRow:
        # A Dask worker may outlive a runner, and its child holds that runner's code and instance.
        if task.runner != self.runner:
            self._serve_another_runner(task)
        if task.job.cell.has_other_code_here():
            return make_row(task.job, "error", "The worker's mini_eg is not the runner's. Install the same.")
        if self.process is None or not self.process.is_alive:
            self.process = WorkerProcess()
        self.process.assign(task.job, Setting(self.surroundings, arrays))
        while not self.process.is_done(POLL_SECONDS):
            if _is_cancelled():
                self.process.stop()
                return make_row(task.job, "error", "The runner has gone.")
        try:
            return self.process.answer() or self.run(task, arrays, attempts)
        except Died as death:
            return death.row if attempts == 1 else self.run(task, arrays, attempts - 1)

    def _serve_another_runner(self, task: _Task) -> None:
        if self.process:
            self.process.stop()
        self.runner, self.folder = task.runner, tempfile.TemporaryDirectory(prefix="mini-eg-code-")
        for name, text in task.sources:
            path = Path(self.folder.name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text)
        here = surroundings.begin(Path.cwd())
        # Last on the path, as on the runner, so that a user's file never hides a library. But before the
        # folders from which this worker could get other versions of them.
        libraries = [*filter(user_code.is_installed, here.import_path)]
        self.surroundings = replace(here, import_path=[*libraries, self.folder.name, *here.import_path])


def _is_cancelled() -> bool:
    """Whether this task's client has gone, as after Ctrl-C. Dask marks such a task, but does not stop it."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled"


_host = _Host()
