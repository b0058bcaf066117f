"""The local executor: a pool of worker processes."""

import os
from collections import Counter, deque
from collections.abc import Generator, Sequence
from multiprocessing.connection import wait

from threadpoolctl import threadpool_limits

from mini_eg.errors import InputError
from mini_eg.harness import data, surroundings
from mini_eg.harness.cell import Job
from mini_eg.harness.execution import caller, open_files, parcel
from mini_eg.harness.execution.forks import POLL_SECONDS
from mini_eg.harness.execution.isolation import load_our_code
from mini_eg.harness.execution.makers import Objects
from mini_eg.harness.execution.process import ATTEMPTS, Died, WorkerProcess
from mini_eg.harness.execution.run_row import RunRow
from mini_eg.harness.execution.worker import Setting

# By the id of the process that started it, an idle worker that `compare` has left for its next call. It has
# run no code of a user's, and starting one takes over a second.
_spares: dict[int, WorkerProcess] = {}


def execute(
    jobs: Sequence[Job], workers: int, objects: Objects | None = None
) -> Generator[RunRow, None, None]:
    """`objects` are for jobs whose code has no name to import it by."""
    pool, rows = _Pool(_Queue(jobs), workers, objects), list[RunRow]()
    try:
        while True:
            pool.hand_out()
            # Only now, so that the workers are busy while the rows are stored.
            yield from rows
            if not pool.busy:
                return
            rows = pool.collect()
    finally:
        pool.close()


class _Pool:
    def __init__(self, queue: "_Queue", size: int, objects: Objects | None) -> None:
        self.queue, self.size = queue, size
        self.processes: list[WorkerProcess] = []
        self._deaths = Counter[Job]()
        self._objects = objects
        self._setting = Setting(surroundings.at_the_start())

    def _new_worker(self) -> WorkerProcess:
        if self._objects is None:
            return WorkerProcess()
        # A fork has the caller's objects exactly as they are. Once that is unsafe, they are pickled.
        if not self._setting.parcel and caller.can_be_forked():
            load_our_code()
            open_files.find_writers()
            open_files.flush()
            with caller.without_fork_warning(), threadpool_limits(1):
                return WorkerProcess(self._objects)
        self._setting = self._setting._replace(parcel=self._setting.parcel or _packed(self._objects))
        spare = _spares.pop(os.getpid(), None)
        return spare if spare and spare.is_alive else WorkerProcess()

    def close(self) -> None:
        for process in self.processes:
            is_reusable = self._objects and not process.is_callers_fork and process.job is None
            if is_reusable and _spares.setdefault(os.getpid(), process) is process:
                # It lets go of the objects.
                process.settle_in(self._setting._replace(parcel=None))
            else:
                process.stop()

    @property
    def busy(self) -> dict[WorkerProcess, Job]:
        return {process: process.job for process in self.processes if process.job}

    def hand_out(self) -> None:
        """Start as many workers as there is work for, and give each idle one a job."""
        processes, queue = self.processes, self.queue
        while len(processes) < min(self.size, len(self.busy) + queue.remaining):
            processes.append(self._new_worker())
        for process in processes:
            if process.job is None and queue.remaining:
                job = queue.take(process.group, {other.group for other in processes})
                arrays = data.load(job.cell.dataset) if job.cell.dataset else ()
                process.assign(job, self._setting._replace(data=arrays))

    def collect(self) -> list[RunRow]:
        """Wait a moment for rows. A job whose worker has died is queued again, up to `ATTEMPTS` times."""
        busy, rows = self.busy, []
        wait([end for process in busy for end in (process.connection, process.journal)], POLL_SECONDS)
        for process in filter(WorkerProcess.is_done, busy):
            job = busy[process]
            try:
                if row := process.answer():
                    rows.append(row)
                else:
                    self.queue.add(job)
            except Died as death:
                self._deaths[job] += 1
                if self._deaths[job] >= ATTEMPTS:
                    rows.append(death.row)
                else:
                    self.queue.add(job)
            if process.connection.closed:
                self.processes.remove(process)
        return rows


def _packed(objects: Objects) -> bytes:
    try:
        packed, objects.libraries_sent = parcel.pack(objects)
    except Exception as error:
        raise InputError(
            f"The problems and methods cannot be sent to another process ({error}). Make that object inside "
            "the method's `steps`, or inside a function of the seed that builds the problem."
        ) from error
    return packed


class _Queue:
    """Hands out jobs in order, but keeps a worker on the instance that it has built."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self.groups: dict[object, deque[Job]] = {}
        self.remaining = 0
        for job in jobs:
            self.add(job)

    def add(self, job: Job) -> None:
        self.groups.setdefault(job.group, deque()).append(job)
        self.remaining += 1

    def take(self, own: object, taken: set[object]) -> Job:
        if own not in self.groups:
            own = next((group for group in self.groups if group not in taken), next(iter(self.groups)))
        job = self.groups[own].popleft()
        if not self.groups[own]:
            del self.groups[own]
        self.remaining -= 1
        return job
