"""What a worker process does. It runs our own code itself, and hands a user's to a chain of forks."""

import gc
import multiprocessing
import os
import signal
from collections.abc import Hashable
from contextlib import suppress
from ctypes import c_double
from multiprocessing.connection import Connection
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from mini_eg.harness.cell import Job
from mini_eg.harness.execution import forks, open_files
from mini_eg.harness.execution.bench import Bench, Fields, fastest
from mini_eg.harness.execution.failures import as_fields, sendable
from mini_eg.harness.execution.isolation import Chain, Reply
from mini_eg.harness.execution.makers import Data, Maker
from mini_eg.harness.execution.preloading import Loader
from mini_eg.harness.execution.spawning import WORKERS_VARIABLES, set_variables
from mini_eg.harness.streams import Stream, seed_global_generators
from mini_eg.harness.surroundings import Surroundings


class Setting(NamedTuple):
    """What many jobs share, and so is sent only when it changes. `parcel` has the objects of `compare`."""

    surroundings: Surroundings
    data: Data = ()
    parcel: bytes | None = None


def serve(connection: Connection, journal: Connection, deadline: c_double, maker: Maker) -> None:
    """Each message is a `Setting` or a `Job`. A worker that is a fork of the caller has its `maker`."""
    # Ctrl-C is the runner's to handle, and Windows does not pass that on to a child.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _become_a_parent()
    open_files.take_own_positions()
    worker = _Worker(connection, journal, deadline, maker)
    with suppress(EOFError, BrokenPipeError, ConnectionResetError):
        while True:
            if isinstance(message := connection.recv(), Setting):
                worker.settle_in(message)
            else:
                connection.send(worker.answer(message)._replace(preloads=None))


def _become_a_parent() -> None:
    """Let a run start processes as a script would, and keep them all where the guard finds them."""
    multiprocessing.current_process().daemon = False
    multiprocessing.set_start_method(None, force=True)
    if hasattr(os, "setsid"):
        os.setsid()
    forks.adopt_orphans()


class _Worker:
    def __init__(self, connection: Connection, journal: Connection, deadline: c_double, maker: Maker) -> None:
        self.bench = Bench(deadline)
        self.bench.maker = maker
        self.chain = Chain(self.bench, Loader(), connection, journal)
        self._instance: Hashable = None
        self._warmed_up: set[Hashable] = set()

    def settle_in(self, setting: Setting) -> None:
        self.chain.drop_child()
        self._forget_the_instance()
        setting.surroundings.adopt()
        set_variables(WORKERS_VARIABLES)
        self.bench.data, self.chain.parcel = setting.data, setting.parcel

    def answer(self, job: Job) -> Reply:
        if not job.cell.is_isolated:
            return Reply(self._run_our_own(job), is_last=False)
        if self._warmed_up and not forks.can_fork():
            return Reply(None, is_last=True)
        self._forget_the_instance()
        return self.chain.answer(job)

    def _forget_the_instance(self) -> None:
        self._instance = self.bench.problem = None

    def _run_our_own(self, job: Job) -> Fields:
        """Run built-in code in this process. It changes nothing that outlasts a run, as the tests show."""
        self.chain.drop_child()
        try:
            self._warm_up(job)
            return sendable(fastest(job.cell, self._measure(job), lambda: self._measure(job)))
        except Exception as error:
            return as_fields(error)

    def _measure(self, job: Job) -> Fields:
        self._build(job)
        seed_global_generators(job.seed, Stream.METHOD)
        return self.bench.measure(job)

    def _build(self, job: Job) -> None:
        if job.cell.from_arrays or job.instance != self._instance:
            self._forget_the_instance()
            self.bench.build(job)
            self._instance = job.instance

    def _warm_up(self, job: Job) -> None:
        if (pairing := (*job.cell.targets, job.cell.from_arrays)) not in self._warmed_up:
            self._build(job)
            self.bench.warm_up(job)
            self._warmed_up.add(pairing)
            # It may have loaded another BLAS.
            threadpool_limits(1)
            # Numba leaves so many objects that a full collection would outlast a short solve.
            gc.collect()
            gc.freeze()
