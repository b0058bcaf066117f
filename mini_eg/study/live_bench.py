"""Measure objects that are already in memory, in this process or in workers that get copies of them."""

import copy
import inspect
import sys
from collections.abc import Hashable, Sequence
from contextlib import closing, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import cloudpickle
import pandas as pd
import pyarrow as pa
from threadpoolctl import threadpool_limits

from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.harness import tuning
from mini_eg.harness.cell import Cell, Job, Version
from mini_eg.harness.execution import local, trial
from mini_eg.harness.execution.bench import Bench, Data
from mini_eg.harness.execution.rows import Row, make_row
from mini_eg.harness.execution.seal import Seal
from mini_eg.harness.execution.worker import skipped
from mini_eg.harness.store import FORMAT_VERSION, SCHEMA
from mini_eg.kernels.timing import counting_all_threads
from mini_eg.method import Method
from mini_eg.methods import create
from mini_eg.problem import Equation, Problem
from mini_eg.study.entrants import Entrant

_LEAK = (
    "a method or a problem holds an iterator, which each run takes up where the last one left it. Make it "
    "inside `steps`, or in a function of the seed."
)


class LiveCell(Cell):
    """Its code cannot be hashed, and need not be."""

    @cached_property
    def version(self) -> Version:
        return Version({})

    @cached_property
    def user_modules(self) -> dict[str, Path]:
        return {}


def builds_instances(given: Any) -> bool:
    """Whether it is a function of the seed. A compiled function may have no signature, and is an operator."""
    with suppress(ValueError):
        return not isinstance(given, Problem) and "seed" in inspect.signature(given).parameters
    return False


class LiveBench(Bench):
    """For `compare`: the problems by their names, each cell's entrant, and the metrics by their names."""

    raises = True

    def __init__(
        self, problems: dict[str, Any], entrants: dict[Cell, Entrant], metrics: dict[str, Any]
    ) -> None:
        super().__init__(Seal(spares_variables=True))
        self.problems, self.metrics = problems, metrics
        self._entrants = {
            (each.method.name, each.variant): entrant
            for cell, entrant in entrants.items()
            for each in (cell, *tuning.candidates(cell))
        }

    def method(self, cell: Cell) -> Method:
        entrant = self._entrants[cell.method.name, cell.variant]
        tuned = {option: cell.method.options[option] for option in entrant.grid}
        return copy.copy(create(entrant.method, tuned))

    def build(self, job: Job, data: Data) -> Problem:
        if not builds_instances(given := self.problems[job.cell.case]):
            return given if isinstance(given, Problem) else Equation(given)
        trial.seed_global_generators(job.seed)
        if not isinstance(problem := given(seed=job.seed), Problem):
            raise InputError(f"A function of the seed must return a problem, not {problem!r}.")
        return problem

    def shared(self, cell: Cell, data: Data) -> dict[Hashable, Any]:
        methods = [entrant.method for entrant in self._entrants.values()]
        return {cell.case: (self.problems[cell.case], methods, self.metrics)}

    def pairing(self, cell: Cell) -> Hashable:
        return cell.case, cell.method.target

    def run(self, job: Job, data: Data, problem: Problem, method: Method) -> Row:
        return trial.measure(job.cell, problem, method, job.seed, self.metrics)

    def rows(self, cells: Sequence[Cell], workers: int | None) -> pd.DataFrame:
        """Each instance is built once, for all the methods."""
        order = list(self.problems)
        jobs = [Job(cell, seed) for cell in cells for seed in cell.seeds]
        jobs.sort(key=lambda job: (order.index(job.cell.case), job.seed))
        if workers is None:
            rows = [row for case in order for row in self._here(case, jobs)]
        else:
            with closing(local.execute(jobs, workers, self._pickled())) as answers:
                by_job = {(row["key"], row["seed"]): row for row in answers}
            rows = [by_job[job.cell.key, job.seed] for job in jobs]
        versioned = [row | {"format_version": FORMAT_VERSION} for row in rows]
        return pa.Table.from_pylist(versioned, SCHEMA).to_pandas()

    def _here(self, case: str, jobs: list[Job]) -> list[Row]:
        """The caller's objects end as they began."""
        try:
            with counting_all_threads(), threadpool_limits(1), trial.keeping_global_generators():
                return [self._row(job) for job in jobs if job.cell.case == case]
        finally:
            if self.seal.leaks:
                print(f"Warning: {_LEAK}", file=sys.stderr)
            self.seal.forget(case)

    def _row(self, job: Job) -> Row:
        try:
            return make_row(job, **self.measure(job, ()))
        except IncompatibleMethod as error:
            return skipped(job, error)

    def _pickled(self) -> bytes:
        try:
            return cloudpickle.dumps(self)
        except Exception as error:
            raise InputError(
                f"The problems and methods cannot be sent to workers ({error}). Build each problem in a "
                "function of the seed, or leave out workers."
            ) from error
