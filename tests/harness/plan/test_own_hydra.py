"""`mini_eg.run` leaves the caller's Hydra alone."""

import logging
import os

import hydra
import pytest
import sklearn  # noqa: F401  (importing it sets two variables for OpenMP)
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

import mini_eg
from mini_eg.harness.plan.own_hydra import own_hydra

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


@pytest.mark.parametrize("words", [["trials=1"], ["-m", "trials=1,2"], ["--cfg", "job"], ["--help"]])
def test_run_leaves_the_callers_hydra_logging_and_environment_alone(tmp_path, words):
    def state():
        return [
            *(GlobalHydra.instance().hydra, HydraConfig.get(), hydra.version.getbase(), dict(os.environ)),
            *(ConfigStore.instance(), sorted(ConfigStore.instance().repo), OmegaConf.create(["${own:}"])[0]),
            *(log.disabled, logging.root.level, [*logging.root.handlers]),
        ]

    log = logging.getLogger("caller")
    # The caller's own, which the other tests must not see.
    with own_hydra(tmp_path):
        hydra.version.setbase("1.2")
        ConfigStore.instance().store("config", {"trials": "the caller's"})
        OmegaConf.register_new_resolver("own", lambda: "mine", replace=True)
        HydraConfig.instance().set_config(hydra.compose("config", return_hydra_config=True))
        before = state()
        mini_eg.run("experiment=anderson_table5", "profile=smoke", "--dry-run", *words)
        assert state() == before
        assert hydra.compose("config").trials == "the caller's"
