"""Hydra keeps its state in globals, which belong to whoever calls `mini_eg.run`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import hydra
from hydra._internal.sources_registry import SourcesRegistry
from hydra.core.config_store import ConfigStore
from hydra.core.plugins import Plugins
from hydra.core.singleton import Singleton
from omegaconf.basecontainer import BaseContainer


@contextmanager
def own_hydra(folder: Path) -> Iterator[None]:
    """A new Hydra on this folder of configs. The caller's is put back afterwards, as the same objects.

    `Singleton.set_state` would put back copies, and a caller's `ConfigStore.instance()` would go stale.
    """
    Plugins.instance()
    instances, resolvers = Singleton._instances, BaseContainer._resolvers
    stored = ConfigStore.instance().repo
    hydras_configs = {key: stored[key] for key in stored.keys() & {"hydra", "_dummy_empty_config_.yaml"}}
    Singleton._instances = {kind: instances[kind] for kind in (Plugins, SourcesRegistry)}
    BaseContainer._resolvers = dict(resolvers)
    try:
        ConfigStore.instance().repo.update(hydras_configs)
        with hydra.initialize_config_dir(str(folder), version_base="1.3"):
            yield
    finally:
        Singleton._instances, BaseContainer._resolvers = instances, resolvers
