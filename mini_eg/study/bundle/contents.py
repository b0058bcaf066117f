"""Which files a study consists of."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from mini_eg import datasets
from mini_eg.errors import InputError
from mini_eg.harness import fingerprint, sources
from mini_eg.harness.cell import Cell, Part
from mini_eg.harness.plan import catalog
from mini_eg.harness.plan.model import Experiment
from mini_eg.study.states import claim_functions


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
    parts = [*(part for cell in cells for part in (cell.problem, cell.method)), *_stored_parts(stored)]
    functions = [*_metrics(cells, stored), *_targets_in(files)]
    for experiment in experiments:
        functions += [experiment.report, *claim_functions(experiment)]
    texts = _configs(files) | _modules([*parts, *(Part(name, name, {}) for name in functions)])
    data = {*chain(*map(_inputs, parts)), *_data_files(cells), *_stored_data_files(stored, files)}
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


def _modules(parts: list[Part]) -> dict[str, Path]:
    found = {}
    for part in parts:
        for name, path in fingerprint.user_modules(part.target, part.options).items():
            found[sources.below_import_root(name, path)] = path
    return found


def _metrics(cells: list[Cell], stored: list[dict[str, Any]]) -> list[str]:
    """Those that are a user's functions."""
    names = chain(*(config.get("metrics", ()) for config in stored), *(cell.metrics for cell in cells))
    return [name for name in names if "." in name]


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
    for statement in sources.Module(path.stem, path, is_package=False).statements:
        for text in (text for text in statement.texts if "." in text and "\n" not in text):
            # Most text is no path, and some is too long to be one.
            with suppress(OSError, ValueError, RuntimeError):
                if (file := home / Path(text).expanduser()).is_file():
                    yield file


def _stored_parts(configs: list[dict[str, Any]]) -> Iterator[Part]:
    for config in configs:
        for kind, target in zip(("problem", "method"), config.get("targets", ()), strict=False):
            yield Part(config[kind]["name"], target, config[kind]["options"])


def _targets_in(files: catalog.Catalog) -> Iterator[str]:
    """Those of the user's configs that were never run belong too, or the configs could not be read."""
    for path in (*files["method"].values(), *files["problem"].values()):
        if not catalog.is_shipped(path):
            target = catalog.read_entry(path).get("_target_")
            if isinstance(target, str):
                yield target


def _inputs(part: Part) -> list[Path]:
    """An option that names the working folder, or one above it, does not name data."""
    try:
        return [path for path in part.input_paths if not Path.cwd().is_relative_to(path)]
    except InputError:
        return []
