"""What goes wrong in a run ends up in its row."""

import json

import numpy as np
import pytest

import mini_eg


def test_what_json_cannot_hold_of_a_methods_own_counts_is_kept_as_text():
    class Noting(mini_eg.Method):
        def steps(self, oracle, x):
            oracle.info.update(active={1}, sizes=np.arange(2))
            yield x, oracle.residual(x, oracle(x))

    (info,) = mini_eg.compare(mini_eg.Equation(lambda x: x, dimension=1), [Noting], trials=1).runs["info"]
    assert json.loads(info).items() >= {"active": "{1}", "sizes": [0, 1]}.items()


def test_a_run_that_raises_has_failed_and_only_a_method_that_always_does_is_raised():
    class Fragile(mini_eg.Method):
        def steps(self, oracle, x):
            yield x, 1 / len(oracle.problem.name)

    def problem(seed):
        line = mini_eg.Equation(lambda x: x - 1, dimension=1)
        line.name = "x" * seed
        return line

    study = mini_eg.compare(problem, [Fragile, "fbf"], trials=2)
    assert study.runs["status"].tolist() == ["error", "stalled", "converged", "converged"]
    assert "seed 0: error. ZeroDivisionError" in "".join(study.failures)
    with pytest.raises(ZeroDivisionError) as raised:
        mini_eg.compare(problem, [Fragile, "fbf"], trials=1)
    assert "in steps" in raised.value.__notes__[0]
    assert raised.value.study.runs["status"].tolist() == ["error", "converged"]
