"""Sweeps and lookups."""

import pytest
from planning import cells, write

from mini_eg.harness.plan.build import plans

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_a_sweep_is_one_plan():
    assert list(cells("-m", "experiment=glob(anderson_figure*,exclude=*4)")) == [
        f"anderson_figure{i}" for i in (1, 2, 3)
    ]
    found = cells("-m", "experiment=mini_eg_figure2", "tol=0.1,0.01", "seed=0,5")["mini_eg_figure2"]
    assert [(cell.case.split()[-1], list(cell.seeds)) for cell in found] == [
        ("tol=0.1", [0, 5]),
        ("tol=0.01", [0, 5]),
    ]


def test_a_built_in_entry_can_be_looked_up_and_edited(tmp_path):
    write(
        "experiment/e.yaml",
        "methods: [eg]\ncases: [bilinear]\nmax_iter: ${experiments.anchored.max_iter}",
    )
    assert cells("experiment=e")["e"][0].max_iter == 2000
    assert {
        cell.tol for cell in cells("experiment=anchored", "experiments.anchored.tol=0.5")["anchored"]
    } == {0.5}


def test_a_users_profile_may_look_up_a_built_in_entry(tmp_path):
    lookup = "${experiments.anderson_table5.position}"
    write("profile/mine.yaml", f"defaults: [standard, _self_]\nout: out{lookup}\n")
    (plan,) = plans("run", ["experiment=anderson_table5", "profile=mine"])
    assert plan.out.name == f"out{plan.experiments[0].position:g}"
