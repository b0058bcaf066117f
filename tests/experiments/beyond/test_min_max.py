"""The experiments on saddle points, finite sums and weak Minty games: fair by their configs, and open."""

import math

import pandas as pd
import pytest
from command_line import project, run

from mini_eg.harness.plan.build import plans

EXPERIMENTS = "experiment=[saddle_points,stochastic,weak_minty]"


@pytest.mark.parametrize("profile", ["standard", "paper"])
def test_all_methods_get_the_same_tuning_and_budget(profile):
    (plan,) = plans("run", [EXPERIMENTS, f"profile={profile}"])
    terms = {}
    for cell in (cell for experiment in plan.experiments for cell in experiment.cells):
        is_untuned = "untuned" in cell.case or cell.method.name in ("auto", "feg_a")
        assert math.prod(map(len, cell.grid.values())) == (1 if is_untuned else 6)
        assert not cell.method.options.get("second_order")
        assert len(cell.seeds) >= 5 or cell.experiment != "stochastic"
        terms.setdefault(cell.case, set()).add((cell.max_nfev, cell.tol, cell.seeds, cell.tune_trials))
    assert {len(found) for found in terms.values()} == {1}


def test_a_users_method_gets_its_path_drawn_and_its_place_named(tmp_path):
    chosen = "methods=[ceg_plus,feg]", "add_methods=[toy]", "max_nfev=40", "trials=1"
    done = run(project(tmp_path), "run", "experiment=weak_minty", "profile=smoke", "out=.", *chosen)
    assert "a step rule that is not stated is toy" in " ".join(done.stdout.split())
    table = pd.read_csv(tmp_path / "results/weak_minty.csv")
    assert table["distance"].notna().sum() == 6
    assert (tmp_path / "figures/weak_minty_paths.pdf").exists()
