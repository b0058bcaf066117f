"""The Dask executor. Data and users' code travel with the jobs, and only the runner writes to the store."""

import logging
import multiprocessing
import sys
import tempfile
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from tqdm import tqdm

from mini_eg.errors import InputError
from mini_eg.harness import data
from mini_eg.harness.cell import Job
from mini_eg.harness.execution.process import ATTEMPTS, POLL_SECONDS, Died, WorkerProcess
from mini_eg.harness.execution.rows import Row, make_row
from mini_eg.harness.execution.spawning import spawning
from mini_eg.harness.execution.worker import describe_error
from mini_eg.harness.sources import below_import_root

# (path below the import root, text) for each of the user's modules.
Sources = tuple[tuple[str, bytes], ...]

# One runs, and one waits to hide the round trip.
JOBS_PER_WORKER = 2
# After so many seconds without a result, the runner looks whether there are workers.
_PATIENCE = 3


def execute(
    jobs: Sequence[Job], workers: int, address: str | None = None, timeout: float = 30
) -> Generator[Row, None, None]:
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


def _rows(client: Any, jobs: Sequence[Job], workers: int) -> Generator[Row, None, None]:
    import distributed

    sources = _user_sources(jobs)
    # As a task and not scattered, so that the scheduler can restore it when a worker is lost.
    arrays = cache(lambda dataset: client.submit(_Parcel(data.load(dataset)), pure=False) if dataset else ())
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
    """What `wait` gives. While there are no workers, as after their wall time, it says so now and then."""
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


def _user_sources(jobs: Sequence[Job]) -> Sources:
    files = {}
    for cell in {job.cell for job in jobs}:
        for name, path in cell.user_modules.items():
            files[below_import_root(name, path)] = path.read_bytes()
    return tuple(sorted(files.items()))


class _Parcel:
    """Dask takes tuples among a task's arguments apart; a callable object it leaves whole."""

    def __init__(self, arrays: tuple[Any, ...]) -> None:
        self.arrays = arrays

    def __call__(self) -> tuple[Any, ...]:
        return self.arrays


class _Task:
    def __init__(self, job: Job, sources: Sources, runner: str) -> None:
        self.job, self.sources, self.runner = job, sources, runner

    def __call__(self, arrays: tuple[Any, ...]) -> Row:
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

    def run(self, task: _Task, arrays: tuple[Any, ...], attempts: int = ATTEMPTS) -> Row:
        # A Dask worker may outlive a run, and its child holds that run's code and instance.
        if self.process is None or task.runner != self.runner or not self.process.is_alive:
            self.process, self.runner = self._start(task.sources), task.runner
        self.process.assign(task.job, arrays)
        while not self.process.is_done(POLL_SECONDS):
            if _is_cancelled():
                self.process.stop()
                return make_row(task.job, "error", "The runner has gone.")
        try:
            return self.process.answer()
        except Died as death:
            return death.row if attempts == 1 else self.run(task, arrays, attempts - 1)

    def _start(self, sources: Sources) -> WorkerProcess:
        if self.process:
            self.process.stop()
        self.folder = tempfile.TemporaryDirectory(prefix="mini-eg-code-")
        for name, text in sources:
            path = Path(self.folder.name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text)
        # A nanny's worker is a daemon, and may have no child lest it be orphaned. Ours ends with its parent.
        multiprocessing.current_process().daemon = False
        return WorkerProcess(self.folder.name)


def _is_cancelled() -> bool:
    """Dask does not stop a task whose client has gone, as after Ctrl-C. It only marks it."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled"


_host = _Host()
