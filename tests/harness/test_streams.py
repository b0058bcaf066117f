"""The random numbers that a run draws."""

import numpy as np
import pytest
from command_line import mine, project, stored, write

import mini_eg


def test_a_shared_instance_draws_what_a_script_with_its_module_would(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [{problem: shift, instance_per_trial: false}]\nkeep_x: true\n")
    text = (tmp_path / "shift.py").read_text().replace("default_rng(seed).standard_normal", "randn")
    write(tmp_path, {"shift.py": f"{text}np.random.seed(42)\n"})
    mine(tmp_path)
    assert stored(tmp_path)["series"][1][-1]["values"] == pytest.approx(np.random.RandomState(42).randn(3))


def test_a_metric_that_draws_numbers_leaves_a_random_method_alone():
    class Drawing(mini_eg.Method):
        def steps(self, oracle, x):
            while True:
                yield x, oracle.residual(x, value := oracle(x))
                x = x - np.random.rand() * value  # noqa: NPY002

    line, noise = mini_eg.Equation(lambda x: x - 1, dimension=1), lambda x: np.random.rand()  # noqa: NPY002
    plain, measured = (
        mini_eg.compare(line, [Drawing], 2, metrics=given).runs for given in (None, {"noise": noise})
    )
    assert plain["residual"].equals(measured["residual"])
