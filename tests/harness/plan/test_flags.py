"""The flags that are spelt as Hydra's."""

import argparse

import pandas as pd
import pytest
from command_line import mine, project, run, stored

from mini_eg.harness.plan.build import plans

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_hydras_own_flags(tmp_path):
    assert "trials: 7" in run(tmp_path, "reproduce", "--cfg", "job", "trials=7").stdout
    assert "profile: paper, smoke, standard" in run(tmp_path, "run", "--help").stdout
    assert list(tmp_path.iterdir()) == []
    mine(project(tmp_path, report=None), "-m", "beta=0.3,0.6")
    shown = pd.read_csv(tmp_path / "results/mine.csv")["Method"].tolist()
    assert shown == ["toy", "Watchdog-Max (beta=0.3)", "Watchdog-Max (beta=0.6)"]
    assert stored(tmp_path)["method"].value_counts().to_dict() == {"watchdog_max": 4, "toy": 2}
    assert not (tmp_path / "multirun").exists()


def test_no_help_text_is_one_that_python_3_14_refuses(monkeypatch):
    add = argparse.ArgumentParser.add_argument

    def checked(self, *names, **options):
        assert isinstance(options.get("help", ""), str)
        return add(self, *names, **options)

    monkeypatch.setattr(argparse.ArgumentParser, "add_argument", checked)
    (plan,) = plans("run", ["-m", "experiment=anderson_table5", "trials=1,2"])
    assert len(plan.experiments) == 1
