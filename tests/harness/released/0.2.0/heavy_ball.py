"""A user's method, problem and report, as release 0.2.0 let them be written. Do not bring them up to date."""

from dataclasses import dataclass

import numpy as np

from mini_eg import Inclusion, Method
from mini_eg.report import general, style
from mini_eg.report.items import Plot, Table
from mini_eg.report.tables import number


@dataclass(frozen=True)
class HeavyBall(Method):
    takes_prox = True

    momentum: float = 0.1
    max_nfev: int = 1000

    def steps(self, oracle, x):
        previous = x
        while oracle.nfev < self.max_nfev:
            value = oracle(x)
            yield x, oracle.residual(x, value)
            x, previous = oracle.step(x + self.momentum * (x - previous), 0.5, value), x
        return "out of evaluations"


def shrinkage(metrics=3, seed=0):
    target = 3 * np.random.default_rng(seed).standard_normal(metrics)
    return Inclusion(lambda x: x - target, lambda x, t: x - np.clip(x, -t, t), 1, metrics)


def report(runs):
    rows = [
        [s.case, s.label, number(s.mean("itr")), str(s.method_options.get("max_nfev"))] for s in runs.samples
    ]
    yield Table("Mine.", ["Case", "Method", "Itr", "Cap"], [rows], suffix="own")
    figure, (panel,) = style.panels(1)
    looks = style.styles(runs.samples)
    for sample in runs.samples:
        panel.semilogy(sample.series()["residual"], label=style.plain(sample.label), **looks[sample.label])
    style.shared_legend(figure)
    yield Plot(figure, "Residuals.")
    yield general.summary_table(runs)
