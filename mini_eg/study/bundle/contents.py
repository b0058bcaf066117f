"""Which files a study consists of."""

import ast
import importlib.util
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mini_eg import datasets
from mini_eg.harness import inputs, surroundings, user_code
from mini_eg.harness.cell import Cell, ConfiguredTarget
from mini_eg.harness.options import texts_in
from mini_eg.harness.plan import catalog
from mini_eg.harness.plan.model import Experiment
from mini_eg.study.stamps import claim_functions


@dataclass
class Contents:
    """`texts` has the configs and the code by their places in the bundle. `tables` are papers' numbers."""

    texts: dict[str, Path]
    tables: set[Path]
    data: set[Path]


def of_study(experiments: list[Experiment], rows: pd.DataFrame, folders: list[Path]) -> Contents:
    """From the configs, and from the stored runs, which an override may have given other code or data."""
    files = catalog.discover(folders)
    stored = [json.loads(text) for text in rows["config"].unique()]
    cells = [cell for experiment in experiments for cell in experiment.cells]
    names = [*_stored_names(stored), *(t for cell in cells for t in cell.users_targets), *_targets_in(files)]
    for experiment in experiments:
        names += [experiment.report, *claim_functions(experiment)]
    reads = [config.get("reads", {}) for config in stored]
    modules = [name.rpartition(".")[0] for name in names] + [
        m for each in reads for m in each.get(inputs.MODULES, ())
    ]
    texts = _configs(files) | _modules(modules, own_packages={name.partition(".")[0] for name in names})
    parts = [*(part for cell in cells for part in (cell.problem, cell.method)), *_stored_parts(stored)]
    data = {
        *_files_of_options(parts),
        *_files_read(reads),
        *_data_files(cells),
        *_stored_data_files(stored, files),
    }
    for place, path in texts.items():
        if path.suffix == ".py":
            home = path.parents[place.count("/")]
            data |= set(_files_named_in(path, home)) - set(texts.values())
    tables = {e.paper.published for e in experiments if e.paper.published and not e.is_built_in}
    return Contents(texts, tables, data)


def _configs(files: catalog.Catalog) -> dict[str, Path]:
    return {
        f"conf/{group}/{name}.yaml": path
        for group, by_name in files.items()
        for name, path in by_name.items()
        if not catalog.is_shipped(path)
    }


def _modules(names: list[str], own_packages: set[str]) -> dict[str, Path]:
    """These, and those that they import anywhere: a report function's reads are not recorded."""
    found, seen = {}, set()
    while names:
        if (name := names.pop()) in seen or not name or user_code.is_built_in(name):
            continue
        seen.add(name)
        names.append(name.rpartition(".")[0])
        spec = user_code.find(name, surroundings.at_the_start().import_path)
        if spec and spec.origin and spec.has_location and user_code.is_users(name, spec.origin, own_packages):
            path = Path(spec.origin)
            found[user_code.below_import_root(name, path)] = path
            names += _imports_in(path, name if path.stem == "__init__" else name.rpartition(".")[0])
    return found


def _nodes(path: Path) -> Iterator[ast.AST]:
    with suppress(SyntaxError, ValueError):
        yield from ast.walk(ast.parse(path.read_bytes()))


def _imports_in(path: Path, package: str) -> Iterator[str]:
    for node in _nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                source = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{source}.{alias.name}" for alias in node.names)


def _stored_names(stored: list[dict[str, Any]]) -> Iterator[str]:
    """The dotted paths of their problems, methods and metrics."""
    return (name for config in stored for key in ("targets", "metrics") for name in config.get(key, ()))


def _files_read(reads: list[inputs.Reads]) -> Iterator[Path]:
    names = {
        name for each in reads for name, value in each.get(inputs.FILES, {}).items() if value != inputs.ABSENT
    }
    return filter(Path.is_file, map(Path, sorted(names)))


def _data_files(cells: list[Cell]) -> Iterator[Path]:
    for dataset in {cell.dataset for cell in cells if cell.dataset}:
        if dataset.source not in datasets.CATALOG:
            yield from (Path(path).expanduser() for path in (dataset.source, dataset.q_path) if path)


def _stored_data_files(stored: list[dict[str, Any]], files: catalog.Catalog) -> Iterator[Path]:
    """A data set that has no config goes by the path of its file."""
    names = {config["dataset"]["name"] for config in stored if config["dataset"]} - files["dataset"].keys()
    return filter(Path.is_file, (Path(name).expanduser() for name in names))


def _files_named_in(path: Path, home: Path) -> Iterator[Path]:
    """Those whose paths a module holds as text."""
    constants = (node.value for node in _nodes(path) if isinstance(node, ast.Constant))
    for text in (text for text in constants if isinstance(text, str) and "." in text and "\n" not in text):
        # Most text is no path, and some is too long to be one.
        with suppress(OSError, ValueError, RuntimeError):
            if (file := home / Path(text).expanduser()).is_file():
                yield file


def _stored_parts(configs: list[dict[str, Any]]) -> Iterator[ConfiguredTarget]:
    for config in configs:
        for kind, target in zip(("problem", "method"), config.get("targets", ()), strict=False):
            yield ConfiguredTarget(config[kind]["name"], target, config[kind]["options"])


def _targets_in(files: catalog.Catalog) -> Iterator[str]:
    """Those of the user's configs that were never run belong too, or the configs could not be read."""
    for path in (*files["method"].values(), *files["problem"].values()):
        if not catalog.is_shipped(path):
            target = catalog.read_entry(path).get("_target_")
            if isinstance(target, str):
                yield target


def _files_of_options(parts: list[ConfiguredTarget]) -> Iterator[Path]:
    """An option that names the working folder, or one above it, does not name data."""
    for part in (part for part in parts if not user_code.is_built_in(part.target)):
        for text in texts_in(part.arguments()):
            with suppress(OSError, ValueError, RuntimeError):
                if not Path.cwd().is_relative_to(path := Path(text).expanduser().resolve(strict=True)):
                    yield path
