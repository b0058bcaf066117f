"""Measure one job after another, each with a new method, on a problem that no earlier run has changed."""

import gc
import sys
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from mini_eg.driver import meet_needs
from mini_eg.errors import InputError
from mini_eg.harness import targets
from mini_eg.harness.cell import NO_WARM_UP, SIGNATURE, Cell, Job
from mini_eg.harness.execution import trial
from mini_eg.harness.execution.rows import Row
from mini_eg.harness.execution.seal import Seal, keeping_surroundings
from mini_eg.harness.targets import is_built_in
from mini_eg.method import Method
from mini_eg.problem import Problem

Data = tuple[Any, ...]
Timed = Callable[[], AbstractContextManager[None]]


class Bench:
    """A subclass says where the methods and the problems come from."""

    # Whether an exception in a run goes to the caller. Otherwise it becomes a row.
    raises = False

    def __init__(self, seal: Seal) -> None:
        self.seal = seal
        self._warmed_up: set[Hashable] = set()

    def method(self, cell: Cell) -> Method:
        """A method object that has not run yet."""
        raise NotImplementedError

    def build(self, job: Job, data: Data) -> Problem:
        raise NotImplementedError

    def shared(self, cell: Cell, data: Data) -> dict[Hashable, Any]:
        """What outlasts an instance, and this cell's runs could change. With none, nothing is sealed."""
        raise NotImplementedError

    def pairing(self, cell: Cell) -> Hashable:
        """Cells that agree in this need only one warm-up between them."""
        raise NotImplementedError

    def run(self, job: Job, data: Data, problem: Problem, method: Method) -> Row:
        raise NotImplementedError

    def after_a_warm_up(self) -> None:
        pass

    def measure(self, job: Job, data: Data, timed: Timed = nullcontext) -> Row:
        """The fields of the job's row. Each solve happens inside `timed`.

        If the seal leaks, there is no warm-up, and a worker must end after this run.
        """
        problem, method = self._ready(job, data)
        if (pairing := self.pairing(job.cell)) not in self._warmed_up and not self.seal.leaks:
            with timed(), keeping_surroundings():
                trial.warm_up(job.cell, problem, method, job.seed)
            self._warmed_up.add(pairing)
            self.after_a_warm_up()
            # If it has to be built again, the two need not fit in memory together.
            del problem
            problem, method = self._ready(job, data)
        with timed(), keeping_surroundings():
            return self.run(job, data, problem, method)

    def _ready(self, job: Job, data: Data) -> tuple[Problem, Method]:
        """The instance with the constants that the method needs, sealed, and a method that has not run."""
        shared = self.shared(job.cell, data)
        self.seal.watch(shared)
        problem = self.seal.problem(job.instance, partial(self.build, job, data))
        constants_before = len(problem.setup_times)
        meet_needs(self.method(job.cell), problem)
        if shared:
            self.seal.note_the_state(has_new_constants=len(problem.setup_times) > constants_before)
        return problem, self.method(job.cell)


class ConfiguredBench(Bench):
    """For cells that name their code. It has a worker process to itself."""

    def __init__(self) -> None:
        super().__init__(Seal())
        self._dataset: Hashable = None
        # The signature of the latest instance, under its key.
        self._signatures: dict[Hashable, dict[str, float]] = {}

    def measure(self, job: Job, data: Data, timed: Timed = nullcontext) -> Row:
        _require_the_runners_files(job.cell)
        if job.cell.dataset != self._dataset:
            self.seal.forget(self._dataset)
            self._dataset = job.cell.dataset
        row = super().measure(job, data, timed)
        if self.seal.leaks:
            row["info"] |= {NO_WARM_UP: True}
        elif not is_built_in(job.cell.problem.target):
            row["info"] |= self._signature_of(job, data)
        return row

    def _signature_of(self, job: Job, data: Data) -> dict[str, float]:
        if job.instance not in self._signatures:
            problem, _ = self._ready(job, data)
            self._signatures = {job.instance: _signature(problem)}
        return self._signatures[job.instance]

    def method(self, cell: Cell) -> Method:
        trial.seed_global_generators(0)
        return targets.resolve(cell.method.target)(**cell.method.arguments())

    def build(self, job: Job, data: Data) -> Problem:
        return trial.build(job.cell, data, job.seed)[0]

    def shared(self, cell: Cell, data: Data) -> dict[Hashable, Any]:
        """Our own methods and problems change nothing, as the tests show, so they need no seal."""
        if not cell.user_modules:
            return {}
        _import_the_users_code(cell)
        shared: dict[Hashable, Any] = {cell.dataset: data}
        shared.update((name, sys.modules[name]) for name in cell.user_modules if name in sys.modules)
        return shared

    def pairing(self, cell: Cell) -> Hashable:
        return cell.method.target, cell.problem.target, cell.from_arrays

    def after_a_warm_up(self) -> None:
        # It may have loaded another BLAS.
        threadpool_limits(1)
        # Numba leaves so many objects that a full collection would outlast a short solve.
        gc.collect()
        gc.freeze()

    def run(self, job: Job, data: Data, problem: Problem, method: Method) -> Row:
        if job.cell.from_arrays:
            return trial.measure_from_arrays(job.cell, partial(self._from_arrays, job, data), job.seed)
        return trial.measure(job.cell, problem, method, job.seed)

    def _from_arrays(self, job: Job, data: Data) -> tuple[Problem, float, Method]:
        if job.cell.user_modules:
            self.seal.reset()
        return *trial.build(job.cell, data, job.seed), self.method(job.cell)


def _import_the_users_code(cell: Cell) -> None:
    for target in (cell.method.target, cell.problem.target, *(m for m in cell.metrics if "." in m)):
        if target.rpartition(".")[0] not in sys.modules:
            # Its module may draw numbers when it is imported.
            trial.seed_global_generators(0)
            targets.resolve(target)


def _require_the_runners_files(cell: Cell) -> None:
    if not cell.has_same_code_here():
        raise InputError("The worker's code is not the runner's: it was edited, or installed otherwise.")
    if path := cell.problem.changed_input() or cell.method.changed_input():
        raise InputError(f"The worker's {path.name} is not the runner's: it is missing, or it differs.")


def _signature(problem: Problem) -> dict[str, float]:
    """A number by which a report can tell that two methods met different instances."""
    # The operator need not be defined at this point.
    with suppress(Exception), np.errstate(all="ignore"):
        x, weights = np.random.default_rng(0).uniform(0.5, 1, (2, problem.dimension or 0))
        return {SIGNATURE: float(weights @ np.abs(problem(problem.domain.nearest(x))))}
    return {}
