"""A stranger's paper whose counts follow from a formula, to be judged from its table and its claims."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from altered_runs import changed, runs_of_study

import mini_eg
from mini_eg.harness.plan.paper import paper_of
from mini_eg.study.results import Study

SIZES = 4, 400


TOL = 1e-8


@dataclass(frozen=True)
class Damped(mini_eg.Method):
    """On F(x) = x − root, each step multiplies the residual by 1 − rate. So its counts are known."""

    rate: float = 0.5

    def steps(self, oracle, x):
        while True:
            value = oracle(x)
            yield x, oracle.residual(x, value)
            x = x - self.rate * value


METHODS = {"Quick": Damped(0.5), "Slow": Damped(0.2)}


def root_of(n, seed):
    return np.random.default_rng(seed).standard_normal(n)


def shift(n):
    def build(seed):
        root = root_of(n, seed)
        return mini_eg.Equation(lambda x: x - root, mini_eg.sets.Box(np.full(n, -9.0), np.full(n, 9.0)))

    return build


def true_table():
    """From the formula, on seeds that we do not run."""

    def count(n, rate, seed):
        return np.ceil(np.log(TOL / np.linalg.norm(root_of(n, seed))) / np.log(1 - rate))

    rows = [
        {"n": n, "method": label, "itr": np.mean([count(n, method.rate, seed) for seed in range(900, 910)])}
        for n in SIZES
        for label, method in METHODS.items()
    ]
    return pd.DataFrame(rows)


def study(methods=METHODS, trials=8, **keys):
    return mini_eg.compare({f"n={n}": shift(n) for n in SIZES}, methods, trials=trials, tol=TOL, **keys)


def claim(**keys):
    return {"says": "Quick wins.", "leader": "Quick", "rivals": ["Slow"], "measure": "itr"} | keys


def error(problem, x):
    return problem.residual(x)


@cache
def _shared_study(methods, limits):
    return study(dict(methods), **dict(limits))


def runs_for(methods=METHODS, published=None, claims=(), **keys):
    """The runs of `study`, which are made once for all the papers that are set beside them."""
    if "metrics" in keys and keys["metrics"] != {"error": error}:
        made = study(methods, **keys)
    else:
        limits = {"trials": 8} | keys | ({"metrics": (error,)} if "metrics" in keys else {})
        made = _shared_study(tuple(methods.items()), frozenset(limits.items()))
    return runs_of_study(made, paper=paper_of({"published": published, "claims": claims}, Path.cwd()))


def judged(methods=METHODS, **keys):
    """As `study`, but from shared runs, and so without the checks that come before a run."""
    return Study([runs_for(methods, **keys)])


def judged_after(change, **keys):
    """The claims, once each sample has the columns that `change` gives it."""
    return Study([changed(runs_for(**keys), change)]).claims


def with_fact(sample, fact, value, trials=slice(None)):
    infos = sample["info"].astype(object)
    infos[trials] = [json.dumps(json.loads(info) | {fact: value}) for info in infos[trials]]
    return {"info": infos}


def assert_rulings(claims, expected):
    """A reason that names its case need only contain the expected words."""
    assert claims["verdict"].tolist() == [ruling.verdict for ruling in expected], claims["why"].tolist()
    for why, ruling in zip(claims["why"], expected, strict=True):
        assert ruling.why in why if ruling.verdict == "not tested" else why == ruling.why, why


def verdicts_on(row, trials=4, **keys):
    found = judged(
        published=pd.DataFrame([{"n": 400, "method": "Slow"} | row]), trials=trials, **keys
    ).published
    return found.set_index("measure")
