"""A check that pickled objects behave in a worker as they do in the caller.

Pickle sends a library by its name, and so loses whatever the caller has set in it.
"""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mini_eg import arguments
from mini_eg.driver import drive
from mini_eg.errors import InputError
from mini_eg.harness import streams
from mini_eg.harness.cell import SIGNATURE, Cell, Job, cell_key
from mini_eg.harness.execution import trial
from mini_eg.harness.execution.makers import Objects
from mini_eg.harness.execution.run_row import RunRow
from mini_eg.harness.streams import Stream

ITERATIONS = 2
# Of the residual at the start. Single precision on another number of threads stays within it.
_TOLERANCE = 1e-5


class _Ending(NamedTuple):
    """A stored trace has the number that the method yielded, or else the residual."""

    nit: int
    yielded: float
    residual: float


def check(objects: Objects, cells: Iterable[Cell], rows: Sequence[RunRow]) -> None:
    """Repeat the first iterations of some runs in this process, and refuse the study if they differ."""
    for job, row in _one_for_each_case_and_method(cells, rows):
        series = {entry["name"]: entry["values"] for entry in row["series"]}
        here = _rehearse(objects, job)
        there = dict(zip(series["nit"], series["residual"], strict=True)).get(here.nit, math.nan)
        slack = _TOLERANCE * (series["residual"][0] + there)
        differs = abs(here.yielded - there) > slack and abs(here.residual - there) > slack
        # A run that does not even repeat itself draws from a generator that only a worker seeds.
        if differs and _rehearse(objects, job) == here:
            raise InputError(
                f"After {here.nit} iterations of {job.cell.method.name} on {job.cell.case}, the residual is "
                f"{here.residual:.6g} here and {there:.6g} in a new process. That process lacks what you "
                f"have set in {' or '.join(sorted(objects.libraries_sent))}. Set it inside a function of "
                "the seed that builds the problem."
            )


def _one_for_each_case_and_method(
    cells: Iterable[Cell], rows: Sequence[RunRow]
) -> Iterator[tuple[Job, RunRow]]:
    """A run of each case and method, among those with a signature, whose operator is not random."""
    by_key, cases, methods = {cell.key: cell for cell in cells}, set(), set()
    for row in rows:
        is_new = row["case"] not in cases or row["method"] not in methods
        if is_new and row["series"] and SIGNATURE in json.loads(row["info"]):
            cases.add(row["case"])
            methods.add(row["method"])
            yield Job(by_key[cell_key(row["key"])], row["seed"]), row


def _rehearse(objects: Objects, job: Job) -> _Ending:
    cell, seed = job
    with streams.global_generators_kept(), np.errstate(all="ignore"):
        streams.seed_global_generators(seed, Stream.INSTANCE)
        problem = objects.problem(job, ())
        streams.seed_global_generators(seed, Stream.METHOD)
        result = drive(
            problem,
            trial.start_point(cell, problem, seed),
            objects.method(cell),
            cell.tol,
            cell.max_iter,
            cell.time_limit,
            streams.generator(seed, Stream.ORACLE),
            max_nfev=cell.max_nfev,
            callback=lambda state: state.nit >= ITERATIONS,
        )
        flat = arguments.fitted(problem, *arguments.start(problem, result.x), ())[0]
        return _Ending(result.nit, result.residual, flat.residual(result.x.ravel()))
