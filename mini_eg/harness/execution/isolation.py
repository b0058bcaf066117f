"""Each run of a user's code gets a process in which no other run has been.

The work before a run has three stages. The process that has done one is kept, unchanged, to fork the next:

    worker → the problem's code → the instance → the method's code and constants → the run

So a module is imported and an instance is built once for many runs. A process that cannot fork safely does
the rest itself, and then ends.
"""

import gc
import sys
from collections.abc import Callable, Hashable
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import numba
import numpy as np

from mini_eg.driver import drive
from mini_eg.harness import targets, user_code
from mini_eg.harness.cell import Job
from mini_eg.harness.execution import forks, open_files, parcel
from mini_eg.harness.execution.bench import Bench, Fields, fastest
from mini_eg.harness.execution.failures import as_fields, sendable
from mini_eg.harness.execution.preloading import Loader, Preloads
from mini_eg.harness.execution.recorder import Recorder, Unrecorded
from mini_eg.harness.streams import Stream, UnseededGenerators, seed_compiled_code
from mini_eg.kernels.children import has_children
from mini_eg.methods import create
from mini_eg.observer import Witness
from mini_eg.problem import Equation


class Reply(NamedTuple):
    """With no `fields`, the job must go to a new worker. With `is_last`, the sender takes no more jobs."""

    fields: Fields | None
    is_last: bool
    preloads: Preloads | None = None


class _Stage(NamedTuple):
    """Jobs that agree in `key` can share the process that has done the `work`."""

    key: Hashable
    work: Callable[[Job], None]


class Chain:
    """One process in the chain of forks.

    `upstream` is the pipe to its parent, and `journal` the pipe that tells the runner what a run reads.
    """

    def __init__(self, bench: Bench, loader: Loader, upstream: Connection, journal: Connection) -> None:
        self.bench, self.loader, self.upstream, self.journal = bench, loader, upstream, journal
        # The objects of `compare`, pickled.
        self.parcel: bytes | None = None
        self._child: tuple[Hashable, forks.Fork] | None = None
        self._stages_done = 0
        self._recorder = Unrecorded()
        self._generators: UnseededGenerators | None = None
        self._is_shareable = True
        self._has_one_thread: bool | None = None
        self._is_warm = False

    def answer(self, job: Job) -> Reply:
        if not self._is_warm:
            load_our_code()
            self.loader.take_preloads()
            # A collection in a fork would copy every page that holds an object.
            gc.freeze()
            self._is_warm = True
        stage = self._next_stage(job)
        if stage and self._child and self._child[0] == stage.key:
            self._child[1].connection.send(job)
            return self._childs_reply()
        self.drop_child()
        if not self._can_fork():
            return self._finish_here(job)
        reply = self._fork(stage, job)
        if stage or reply.fields is None:
            return reply
        return reply._replace(fields=fastest(job.cell, reply.fields, partial(self._repeat, job)))

    def _can_fork(self) -> bool:
        """Whether a fork is safe. `forks.can_fork` is slow, so it is asked again only after loading code."""
        if self._has_one_thread is None or not self._stages_done:
            self._has_one_thread = forks.can_fork()
        return self._is_shareable and self._has_one_thread

    def _repeat(self, job: Job) -> Fields | None:
        return self._fork(None, job).fields if self._can_fork() else None

    def _fork(self, stage: _Stage | None, job: Job) -> Reply:
        self.drop_child()
        self._child = stage.key if stage else None, forks.Fork(partial(self._live_as_a_child, stage, job))
        return self._childs_reply()

    def _childs_reply(self) -> Reply:
        assert self._child is not None
        reply: Reply = self._child[1].receive()
        if reply.is_last:
            # No job has the key None. The child is waited for later, while its row is being stored.
            self._child = None, self._child[1]
        if reply.preloads and reply.preloads != Preloads():
            self._has_one_thread = None
            with self._recorder.paused():
                self.loader.preload(reply.preloads)
        return reply._replace(is_last=False)

    def drop_child(self) -> None:
        if self._child:
            self._child[1].end()
            self._child = None

    def _live_as_a_child(self, stage: _Stage | None, job: Job, upstream: Connection) -> None:
        self.upstream.close()
        self.upstream = upstream
        forks.adopt_orphans()
        if stage is None:
            return upstream.send(self._finish_here(job))
        if failure := self._failure_of(stage, job):
            return upstream.send(self._last_reply(failure))
        open_files.find_writers()
        gc.freeze()
        preloads = self.loader.take_preloads()
        try:
            reply = self.answer(job)
            upstream.send(reply._replace(preloads=preloads + (reply.preloads or Preloads())))
            while not reply.is_last:
                upstream.send(reply := self.answer(upstream.recv()))
        finally:
            self.drop_child()

    def _next_stage(self, job: Job) -> _Stage | None:
        """The job's next stage, or None if only the run is left. A stage with no work is skipped."""
        cell, maker = job.cell, self.bench.maker
        if self._stages_done == 0:
            return _Stage(_modules(maker.problem_targets(cell)), self._load_problem)
        if self._stages_done == 1:
            # A run from the arrays builds its own.
            return _Stage((job.instance, cell.from_arrays), self._build)
        modules, problem = _modules(maker.method_targets(cell)), self.bench.problem
        constants = (
            [] if problem is None else [n for n in cell.method.constants if not problem.has_computed(n)]
        )
        if self._stages_done == 2 and (constants or not sys.modules.keys() >= {*modules}):
            return _Stage((*modules, *constants), self._load_method)
        return None

    def _failure_of(self, stage: _Stage, job: Job) -> Fields | None:
        self._recorder.begin_stage()
        self._stages_done, self._has_one_thread = self._stages_done + 1, None
        files_before = forks.count_descriptors()
        try:
            stage.work(job)
        except (Exception, SystemExit) as error:
            return self._as_fields(error)
        self._recorder.end_stage()
        # Forks would share a program that it has started, or its place in a file that it has left open.
        self._is_shareable &= not has_children() and forks.count_descriptors() <= files_before
        return None

    def _load_problem(self, job: Job) -> None:
        self.loader.watch_imports()
        self.loader.on_import = self._after_an_import
        self._generators = UnseededGenerators()
        self._generators.seed_the_import()
        if self.parcel:
            self.bench.maker = parcel.unpack(self.parcel)
        if self.bench.maker.method_targets(job.cell):
            self._recorder = Recorder(self.journal.send)
        self._import(self.bench.maker.problem_targets(job.cell))

    def _after_an_import(self, name: str, importer: str) -> None:
        self._recorder.note_import(name, importer)
        # While PyTorch imports its own parts, it is not ready to be seeded.
        if self._generators and importer.partition(".")[0] != "torch":
            self._generators.seed_torch()

    def _import(self, dotted_paths: list[str]) -> None:
        for path in dotted_paths:
            self._recorder.note_target(path)
            targets.resolve(path)

    def _build(self, job: Job) -> None:
        self._recorder.note_options(job.cell.problem)
        if not job.cell.from_arrays:
            self._build_now(job)

    def _build_now(self, job: Job) -> None:
        assert self._generators is not None
        if job.cell.instance_per_trial:
            self._seed(job.seed, Stream.INSTANCE)
        else:
            self._generators.seed_a_shared_instance()
        self.bench.build(job)

    def _load_method(self, job: Job) -> None:
        self._seed(0, Stream.IMPORT_OF_THE_METHOD)
        self._import(self.bench.maker.method_targets(job.cell))
        self._seed(0, Stream.CONSTANTS)
        self.bench.compute_constants(job.cell)

    def _finish_here(self, job: Job) -> Reply:
        while stage := self._next_stage(job):
            if failure := self._failure_of(stage, job):
                return self._last_reply(failure)
        self._recorder.begin_stage()
        try:
            fields = self._run(job)
        except (Exception, SystemExit) as error:
            fields = self._as_fields(error)
        return self._last_reply(fields)

    def _run(self, job: Job) -> Fields:
        cell = job.cell
        self._recorder.note_options(cell.method)
        self.loader.start_backends()
        _exercise_our_code()
        if cell.from_arrays:
            self._build_now(job)
        self._seed(job.seed, Stream.METHOD)
        fields = self.bench.measure(job)
        if not user_code.is_built_in(cell.problem.target):
            fields["info"] |= self.bench.signature(partial(self._seed, 0, Stream.CONSTANTS))
        return sendable(fields)

    def _as_fields(self, error: BaseException) -> Fields:
        with self._recorder.paused():
            return as_fields(error)

    def _last_reply(self, fields: Fields) -> Reply:
        forks.end_descendants()
        self._recorder.end_stage()
        open_files.find_writers()
        open_files.flush()
        return Reply(
            None if self.loader.compiler.has_stale_kernels() else fields, True, self.loader.take_preloads()
        )

    def _seed(self, seed: int, stream: Stream) -> None:
        assert self._generators is not None
        self._generators.seed(seed, stream)


def _modules(dotted_paths: list[str]) -> tuple[str, ...]:
    return tuple(path.rpartition(".")[0] for path in dotted_paths)


def load_our_code() -> None:
    """Load the kernels that every run needs, without touching this process's random generators."""
    _exercise_our_code()
    seeding: Any = seed_compiled_code
    seeding.compile((numba.int64,))


def _exercise_our_code() -> None:
    """Do a short untimed solve, so that a fork's copy-on-write faults stay off the run's clock."""
    problem = Equation(np.tanh, lipschitz=1.0, dimension=2)
    drive(problem, np.ones(2), create("korpelevich", {}), 0.0, 2, None, 0, trace=True, witness=Witness())
