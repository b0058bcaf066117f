"""`mini_eg.run`: the command, from Python."""

import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from mini_eg.errors import InputError, UnknownName
from mini_eg.harness import targets, user_code
from mini_eg.harness.plan.arguments import CommandLine
from mini_eg.harness.plan.build import plans
from mini_eg.harness.plan.model import Plan
from mini_eg.study import execute
from mini_eg.study.results import Study


def run(*overrides: str) -> Study:
    """Do what `mini-eg run` does with these words, as in `run("experiment=anderson_table5", "trials=3")`.

    Runs are stored and resumed, and the reports are written. Bad input raises `InputError`. A run that fails
    does not raise: see `Study.failures`.

    `overrides` are the words that would follow the command.
    """
    if not all(isinstance(word, str) for word in overrides):
        raise InputError(
            'Give run the words of the command, as in run("experiment=NAME", "trials=3"). '
            + targets.IN_MEMORY
        )
    with _code_as_on_disk([folder.parent for folder in CommandLine.split(overrides).folders]):
        experiments, failures = [], []
        found = _plans(overrides)
        if len(found) > 1:
            raise InputError("This sweep varies where or how to run. Call run once for each value.")
        for plan in found:
            if plan.dry_run:
                execute.list_jobs(plan)
                continue
            outcome = execute.run(plan)
            experiments += [experiment.runs() for experiment in outcome.experiments]
            failures += outcome.failures
    return Study(experiments, failures)


def _plans(overrides: Sequence[str]) -> list[Plan]:
    try:
        return plans("run", overrides)
    except UnknownName as error:
        # Such as a notebook's class that is named among the methods.
        if callable(getattr(sys.modules["__main__"], str(error.name), None)):
            raise InputError(f"{error.name} has no config. {targets.IN_MEMORY}") from None
        raise


@contextmanager
def _code_as_on_disk(folders: list[Path]) -> Iterator[None]:
    """The workers read the user's files, which may have changed since this process imported them."""

    def take_out() -> dict[str, ModuleType]:
        names = [name for name, module in user_code.loaded().items() if _lies_in(folders, module)]
        return {name: sys.modules.pop(name) for name in names}

    path, earlier = list(sys.path), take_out()
    targets.forget()
    importlib.invalidate_caches()
    try:
        yield
    finally:
        take_out()
        sys.modules.update(earlier)
        sys.path[:] = path


def _lies_in(folders: list[Path], module: ModuleType) -> bool:
    places = vars(module).get("__path__") or [module.__file__]
    return any(Path(place).is_relative_to(folder) for place in places for folder in folders)
