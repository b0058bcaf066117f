"""From a command line to plain configs, through Hydra."""

import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import hydra
from hydra._internal.utils import _run_hydra
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from mini_eg.errors import InputError
from mini_eg.harness.plan import catalog as catalogs
from mini_eg.harness.plan import flags
from mini_eg.harness.plan.arguments import CommandLine, quoted
from mini_eg.harness.plan.catalog import BROKEN, BUILT_IN, CHOICES, OWN, PACKAGES, Catalog
from mini_eg.harness.plan.entries import PAPER_KEYS, Config

_ERRORS = (HydraException, OmegaConfBaseException)


def compose(program: str, arguments: Sequence[str]) -> list[Config]:
    """One config, or several after `-m`, or none after a flag such as `--cfg` that only prints."""
    line = CommandLine.split(arguments)
    for folder in line.folders:
        # Last on the path, so that a user's file never hides an installed module.
        sys.path += [str(place) for place in (folder.parent, folder) if str(place) not in sys.path]
    catalog = catalogs.discover(line.folders)
    folders = ",".join(quoted(f"file://{folder}") for folder in line.folders if folder.is_dir())
    search_path = f"hydra.searchpath=[{folders}]"
    choices = _register_users_choices(catalog)
    entries = _entries(catalog, search_path)
    withheld = _withheld(line, entries)
    given = {
        group: {n: e for n, e in entries[group].items() if n not in withheld[group]} for group in entries
    }
    ConfigStore.instance().store("catalog", given)
    has_lookups = "${" in repr([line.overrides, given, choices])
    configs: list[Config] = []

    def collect(config: DictConfig) -> None:
        if has_lookups:
            _add_for_lookups(config, withheld)
        plain = _resolved(config, catalog)
        configs.append(plain | {group: withheld[group] | plain[group] for group in entries})

    with tempfile.TemporaryDirectory() as scratch:
        own = [f"hydra.{mode}.dir={quoted(scratch)}" for mode in ("run", "sweep")]
        parser = flags.parser(program)
        given_flags = parser.parse_args([*own, search_path, *line.translated(catalog), *line.flags])
        hydra.version.setbase("1.3")
        # Otherwise Hydra prints its errors itself, and exits.
        os.environ["HYDRA_FULL_ERROR"] = "1"
        try:
            _run_hydra(given_flags, parser, collect, str(BUILT_IN), "config")
        except _ERRORS as error:
            raise InputError(f"Bad config or override: {_first_line(error)}") from None
    if not configs and set(line.flags) <= {"-m", "--multirun"}:
        raise InputError("Nothing to run: the sweep has no values.")
    return configs


def _withheld(line: CommandLine, entries: Config) -> Config:
    """Hydra is slow with many entries, so it gets the built-in ones only to print them or to edit one."""
    prints = set(line.flags) - {"-m", "--multirun", "-h", "--help"}
    edits = any(key.startswith(("~", "experiments.", "dataset.")) for key in line.keys)
    if prints or edits:
        return {package: {} for package in entries}
    return {
        package: {name: entry for name, entry in group.items() if OWN not in entry}
        for package, group in entries.items()
    }


def _add_for_lookups(config: DictConfig, withheld: Config) -> None:
    """A `${...}` may name a built-in entry. It is resolved only when it is read, after Hydra's merging."""
    with open_dict(config):
        for package, group in withheld.items():
            for name, entry in group.items():
                config[package][name] = entry


def _register_users_choices(catalog: Catalog) -> list[Config]:
    """Their profiles and executors, so that Hydra can choose one. Returns what it registered."""
    contents = []
    for group in CHOICES:
        for path in catalog[group].values():
            if not catalogs.is_shipped(path):
                content = catalogs.read_entry(path)
                content.pop(OWN, None)
                ConfigStore.instance().store(catalogs.name_for_hydra(path), content, group)
                contents.append(content)
    return contents


def _entries(catalog: Catalog, search_path: str) -> Config:
    """Those of every group, each with its defaults list applied."""
    entries = catalogs.read_all(catalog)
    for group, package in PACKAGES.items():
        for name, entry in entries[package].items():
            if "defaults" in entry:
                entries[package][name] = _derived(entry, group, catalog[group][name], search_path)
    return entries


def _derived(entry: Config, group: str, path: Path, search_path: str) -> Config:
    alias = catalogs.name_for_hydra(path)
    ConfigStore.instance().store(alias, entry, group)
    try:
        merged = _with_defaults(group, alias, search_path)
    except _ERRORS as error:
        return catalogs.broken(f"Cannot read {path}: {_first_line(error)}")
    # What a paper says of one experiment, it does not say of another that is made from it.
    not_inherited = set(PAPER_KEYS) - entry.keys() if group == "experiment" else set()
    return {key: value for key, value in merged.items() if key not in not_inherited}


def _with_defaults(group: str, alias: str, search_path: str) -> Any:
    ConfigStore.instance().store("one_entry", {"defaults": [{f"/{group}@entry": alias}]})
    with hydra.initialize_config_dir(str(BUILT_IN), version_base="1.3"):
        return OmegaConf.to_container(hydra.compose("one_entry", [search_path]).entry)


def _resolved(config: DictConfig, catalog: Catalog) -> Config:
    for group, package in PACKAGES.items():
        for name, path in catalog[group].items():
            try:
                if not catalogs.is_shipped(path) and name in config[package]:
                    OmegaConf.to_container(config[package][name], resolve=True)
            except OmegaConfBaseException as error:
                config[package][name] = catalogs.broken(f"Cannot read {path}: {_first_line(error)}")
    for group in CHOICES:
        if BROKEN in config[group]:
            raise InputError(config[group][BROKEN])
    plain: Any = OmegaConf.to_container(config, resolve=True)
    return plain


def _first_line(error: Exception) -> str:
    return str(error).strip().splitlines()[0]
