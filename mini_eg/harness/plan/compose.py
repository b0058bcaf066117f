"""From a command line to plain configs, through Hydra."""

import argparse
import itertools
import math
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

import hydra
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from mini_eg.errors import InputError
from mini_eg.harness.plan import catalog as catalogs
from mini_eg.harness.plan import flags, limits
from mini_eg.harness.plan.arguments import CommandLine
from mini_eg.harness.plan.catalog import BROKEN, BUILT_IN, CHOICES, OWN, PACKAGES, Catalog
from mini_eg.harness.plan.entries import PAPER_KEYS, Config
from mini_eg.harness.plan.own_hydra import own_hydra

_OVERRIDES = "Bad config or override"


def compose(program: str, arguments: Sequence[str]) -> list[Config]:
    """One config, or several after `-m`, or none after a flag such as `--cfg` that only prints."""
    line = CommandLine.split(arguments)
    asked = flags.parse(program, line.flags)
    for folder in line.folders:
        # Last on the path, so that a user's file never hides an installed module.
        sys.path += [str(place) for place in (folder.parent, folder) if str(place) not in sys.path]
    catalog = catalogs.discover(line.folders)
    if asked.help:
        print(flags.help_text(catalog))
        return []
    with own_hydra(BUILT_IN):
        choices = _register_users_choices(catalog)
        entries = catalogs.read_all(catalog)
        users = [entry for group in entries.values() for entry in group.values() if OWN in entry]
        if any("defaults" in entry for entry in (*users, *choices)):
            _register_users_files(line.folders)
        _apply_defaults(entries, catalog)
        withheld = _withheld(line, entries, is_printing=bool(asked.cfg))
        given = {
            group: {n: e for n, e in entries[group].items() if n not in withheld[group]} for group in entries
        }
        ConfigStore.instance().store("catalog", given)
        overrides = line.translated(catalog)
        if asked.cfg:
            _print(_composed(overrides), asked)
            return []
        has_lookups = "${" in repr([line.overrides, given, choices])

        def whole(words: Sequence[str]) -> Config:
            config = _composed(words)
            if has_lookups:
                _add_for_lookups(config, withheld)
            plain = _resolved(config, catalog)
            return plain | {group: withheld[group] | plain[group] for group in entries}

        configs = []
        for words in _sweep(overrides) if line.is_sweep else [overrides]:
            configs.append(config := whole(words))
            # An override reaches an entry by its key, or through a lookup.
            if line.edits_entries or has_lookups:
                written = whole([word for word in words if word.partition("=")[0] in CHOICES])
                config[catalogs.AS_WRITTEN] = {group: written[group] for group in entries}
    return configs


@contextmanager
def _reading(what: str) -> Iterator[None]:
    """Turn any fault in the block into an InputError of one line, which starts with `what`."""
    try:
        yield
    except (HydraException, OmegaConfBaseException, InputError, RecursionError) as error:
        reason = str(error).strip().partition("\n")[0]
        is_too_deep = isinstance(error, RecursionError) or "RecursionError" in reason
        raise InputError(f"{what}: {limits.TOO_DEEP if is_too_deep else reason}") from None


def _composed(overrides: Sequence[str]) -> DictConfig:
    with _reading(_OVERRIDES):
        config = hydra.compose("config", [*overrides], return_hydra_config=True)
    # For lookups such as ${hydra:runtime.cwd}.
    HydraConfig.instance().set_config(config)
    with open_dict(config):
        del config["hydra"]
    return config


def _sweep(overrides: list[str]) -> list[tuple[str, ...]]:
    """The overrides of each combination in a sweep."""
    choices = []
    with _reading(_OVERRIDES):
        for word, parsed in zip(overrides, OverridesParser.create().parse_overrides(overrides), strict=True):
            if parsed.is_sweep_override():
                values = itertools.islice(parsed.sweep_string_iterator(), limits.MOST_SWEPT + 1)
                choices.append([f"{parsed.get_key_element()}={value}" for value in values])
            else:
                choices.append([word])
    if not all(choices):
        raise InputError("Nothing to run: the sweep has no values.")
    if math.prod(map(len, choices)) > limits.MOST_SWEPT:
        raise InputError(
            f"A sweep may have {limits.MOST_SWEPT:,} combinations. "
            "For more, use trials=N, or a list such as 'beta=[0.5,0.9]'."
        )
    return [*itertools.product(*choices)]


def _print(config: DictConfig, asked: argparse.Namespace) -> None:
    with _reading(_OVERRIDES):
        if asked.resolve:
            written = OmegaConf.to_container(config)
            for key in config:
                limits.check_lookups(written, (str(key),))
        shown: Any = {} if asked.cfg == "hydra" else OmegaConf.to_container(config, resolve=asked.resolve)
        if asked.cfg != "job":
            shown["hydra"] = OmegaConf.to_container(HydraConfig.get())
    for key in asked.package.split(".") if asked.package else ():
        if not isinstance(shown, dict) or key not in shown:
            raise InputError(f"--package: the config has no {asked.package}.")
        shown = shown[key]
    print(yaml.dump(shown, allow_unicode=True, sort_keys=False), end="")


def _withheld(line: CommandLine, entries: Config, is_printing: bool) -> Config:
    """The built-in entries to keep from Hydra, which is slow with many. It needs them to print or edit."""
    if is_printing or line.edits_entries:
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
    """Register the user's profiles and executors, so that Hydra can choose one. Returns their contents."""
    contents = []
    for group in CHOICES:
        for path in catalog[group].values():
            if not catalogs.is_shipped(path):
                content = catalogs.read_entry(path)
                content.pop(OWN, None)
                ConfigStore.instance().store(catalogs.name_for_hydra(path), content, group)
                contents.append(content)
    return contents


def _register_users_files(folders: list[Path]) -> None:
    """Register the user's files for defaults lists. Hydra's own reader ignores our limits and text keys."""
    for folder in reversed(folders):
        for path in filter(Path.is_file, folder.rglob("[!.]*.yaml")):
            # In a defaults list, the name of a built-in file stands for that file.
            if (BUILT_IN / path.relative_to(folder)).exists():
                continue
            group = path.parent.relative_to(folder).parts
            try:
                content = catalogs.read(path, group[0] if group else "")
                header = re.search(rb"(?m)^#\s*@package[\s:]+([\w.]+)", path.read_bytes())
            except InputError as error:
                content, header = catalogs.broken(str(error)), None
            package = header[1].decode() if header else None
            ConfigStore.instance().store(path.stem, content, "/".join(group) or None, package)


def _apply_defaults(entries: Config, catalog: Catalog) -> None:
    for group, package in PACKAGES.items():
        for name, entry in entries[package].items():
            if "defaults" in entry:
                entries[package][name] = _derived(entry, group, catalog[group][name])


def _derived(entry: Config, group: str, path: Path) -> Config:
    alias = catalogs.name_for_hydra(path)
    ConfigStore.instance().store(alias, entry, group)
    ConfigStore.instance().store("one_entry", {"defaults": [{f"/{group}@entry": alias}]})
    try:
        with _reading(f"Cannot read {path}"):
            merged: Any = OmegaConf.to_container(hydra.compose("one_entry").entry)
    except InputError as error:
        return catalogs.broken(str(error))
    # A derived experiment does not inherit a paper's table and claims.
    not_inherited = set(PAPER_KEYS) - entry.keys() if group == "experiment" else set()
    return {key: value for key, value in merged.items() if key not in not_inherited}


def _resolved(config: DictConfig, catalog: Catalog) -> Config:
    """A user's file that cannot be resolved is marked as broken, and stops only what uses it."""
    written = OmegaConf.to_container(config)

    def resolved(*path: str) -> Any:
        limits.check_lookups(written, path)
        return _plain(reduce(getitem, path, config))

    users: Config = {package: {} for package in PACKAGES.values()}
    for group, package in PACKAGES.items():
        for name, path in catalog[group].items():
            if not catalogs.is_shipped(path) and name in config[package]:
                try:
                    with _reading(f"Cannot read {path}"):
                        users[package][name] = resolved(package, name)
                except InputError as error:
                    users[package][name] = catalogs.broken(str(error))
    for group in CHOICES:
        if BROKEN in config[group]:
            raise InputError(config[group][BROKEN])
    plain: Config = {}
    with _reading(_OVERRIDES):
        for key in map(str, config):
            if key in users:
                entries = config[key]
                plain[key] = {n: users[key][n] if n in users[key] else resolved(key, n) for n in entries}
            else:
                plain[key] = resolved(key)
    return plain


def _plain(value: Any) -> Any:
    plain = OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
    limits.check_tree(plain)
    return plain
