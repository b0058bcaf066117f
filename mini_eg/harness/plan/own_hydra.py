"""Hydra keeps its state in globals, which belong to whoever calls `mini_eg.run`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import hydra
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.core.utils import JobRuntime


@contextmanager
def own_hydra(folder: Path) -> Iterator[None]:
    """A new Hydra on this folder of configs. The caller's is put back afterwards.

    `initialize_config_dir` alone refuses to run inside a caller's Hydra application.
    """
    # Plugins store their configs when they are first loaded, and the caller must keep those.
    Plugins.instance()
    with ExitStack() as stack:
        if callers := GlobalHydra.instance().hydra:
            stack.callback(GlobalHydra.instance().initialize, callers)
            stack.callback(hydra.version.setbase, str(hydra.version.getbase()))
            with suppress(KeyError):
                stack.callback(JobRuntime().set, "name", JobRuntime().get("name"))
        stack.callback(GlobalHydra.instance().clear)
        stack.enter_context(_own_configs())
        GlobalHydra.instance().clear()
        hydra.initialize_config_dir(str(folder), version_base="1.3")
        yield


@contextmanager
def _own_configs() -> Iterator[None]:
    """Hydra has no call that removes a stored config or unsets the current one, so we swap the attributes."""
    store, current = ConfigStore.instance(), HydraConfig.instance()
    callers = store.repo, current.cfg
    store.repo = {"hydra": dict(store.repo["hydra"])}
    try:
        yield
    finally:
        store.repo, current.cfg = callers
