"""`mini_eg.run`: the command, from Python."""

import importlib
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from mini_eg.errors import InputError
from mini_eg.harness import fingerprint, sources, targets
from mini_eg.harness.plan import catalog
from mini_eg.harness.plan.arguments import CommandLine
from mini_eg.harness.plan.build import plans
from mini_eg.study import execute
from mini_eg.study.results import Study

_KEYS_THAT_NAME_CODE = ("method", "methods", "add_methods", "problem", "problems", "add_problems")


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
    _refuse_what_is_only_in_memory(overrides)
    with _code_as_on_disk([folder.parent for folder in CommandLine.split(overrides).folders]):
        experiments, failures = [], []
        found = plans("run", overrides)
        if len(found) > 1:
            raise InputError("This sweep varies where or how to run. Call run once for each value.")
        for plan in found:
            if plan.dry_run:
                execute.list_jobs(plan)
                continue
            reports = execute.run(plan)
            experiments += [reports.reporter.runs_of(experiment) for experiment in reports.plan.experiments]
            failures += reports.failures
    return Study(experiments, failures)


def _refuse_what_is_only_in_memory(overrides: Sequence[str]) -> None:
    """Such as a notebook's class that is named among the methods."""
    line = CommandLine.split(overrides)
    configured = {name for group in catalog.discover(line.folders).values() for name in group}
    for key, _, value in (override.partition("=") for override in line.overrides):
        if key.lstrip("+") in _KEYS_THAT_NAME_CODE and not value.startswith("glob("):
            for name in set(re.findall(r"\w+", value)) - configured:
                if hasattr(sys.modules["__main__"], name):
                    raise InputError(f"{name} has no config. {targets.IN_MEMORY}")


@contextmanager
def _code_as_on_disk(folders: list[Path]) -> Iterator[None]:
    """The workers read the user's files, which may have changed since this process imported them."""

    def take_out() -> dict[str, ModuleType]:
        names = [name for name, module in list(sys.modules.items()) if sources.is_users(module, folders)]
        return {name: sys.modules.pop(name) for name in names}

    path, earlier = list(sys.path), take_out()
    for forget in (fingerprint.forget, targets.forget, importlib.invalidate_caches):
        forget()
    try:
        yield
    finally:
        take_out()
        sys.modules.update(earlier)
        sys.path[:] = path
