"""Where a run's problem, method and metrics come from: a cell's dotted paths, or the objects of `compare`."""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from mini_eg.errors import InputError
from mini_eg.harness import targets
from mini_eg.harness.cell import Cell, Job
from mini_eg.method import Method
from mini_eg.methods import create
from mini_eg.metrics import Metric, of_x
from mini_eg.problem import Equation, Problem

Data = tuple[Any, ...]


class Maker:
    """Makes a run's problem, method and metrics by importing the targets that its cell names."""

    def problem_targets(self, cell: Cell) -> list[str]:
        return [cell.problem.target]

    def method_targets(self, cell: Cell) -> list[str]:
        """The dotted paths of the method and of the user's metrics."""
        return [cell.method.target, *(name for name in cell.metrics if "." in name)]

    def problem(self, job: Job, data: Data) -> Problem:
        configured = job.cell.problem
        options = configured.arguments() | ({"seed": job.seed} if job.cell.instance_per_trial else {})
        if not isinstance(problem := targets.resolve(configured.target)(*data, **options), Problem):
            raise InputError(f"{configured.target} must return an Equation or a VariationalInequality.")
        return problem

    def method(self, cell: Cell) -> Method:
        return targets.resolve(cell.method.target)(**cell.method.arguments())

    def metrics(self, cell: Cell, problem: Problem) -> dict[str, Metric]:
        def metric(name: str) -> Metric:
            return Metric(of_x(targets.resolve(name), problem) if "." in name else name)

        return {name.rpartition(".")[2]: metric(name) for name in cell.metrics}


@dataclass
class Objects(Maker):
    """What `compare` was given. A method stands under the name and the variant of each cell that runs it."""

    problems: Mapping[str, Any]
    methods: Mapping[tuple[str, str], Method]
    # By the same keys, the options that tuning sets.
    tuned: Mapping[tuple[str, str], list[str]]
    named_metrics: dict[str, Metric]
    # If they had to be pickled, the libraries that they use and whose settings may thus be lost.
    libraries_sent: set[str] = field(default_factory=set)

    def problem_targets(self, cell: Cell) -> list[str]:
        return []

    def method_targets(self, cell: Cell) -> list[str]:
        return []

    def problem(self, job: Job, data: Data) -> Problem:
        if not builds_instances(given := self.problems[job.cell.problem.name]):
            return given if isinstance(given, Problem) else Equation(given)
        if not isinstance(problem := given(seed=job.seed), Problem):
            raise InputError(f"A function of the seed must return a problem, not {problem!r}.")
        return problem

    def method(self, cell: Cell) -> Method:
        key = cell.method.name, cell.variant
        return create(self.methods[key], {option: cell.method.options[option] for option in self.tuned[key]})

    def metrics(self, cell: Cell, problem: Problem) -> dict[str, Metric]:
        return self.named_metrics


def builds_instances(given: Any) -> bool:
    """Whether `given` is a function of the seed. A compiled function with no signature is an operator."""
    with suppress(ValueError):
        return not isinstance(given, Problem) and "seed" in inspect.signature(given).parameters
    return False
