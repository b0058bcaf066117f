"""A user's method, problem and report, as release 0.1.0 let them be written. Do not bring them up to date."""

from dataclasses import dataclass

import numpy as np
from mini_eg.bench.files import safe_name
from mini_eg.compiled import kernel
from mini_eg.experiments import papers
from mini_eg.report.runs import of_method
from mini_eg.vectors import norm

from mini_eg import Equation, Method
from mini_eg.method import Need
from mini_eg.report import general, rules
from mini_eg.report.items import Claim, Comparison, Finding, Table, Verdict
from mini_eg.report.tables import number, seconds
from mini_eg.sets import Box


@dataclass(frozen=True)
class Damped(Method):
    fraction: float = 0.5

    def needs(self):
        return [Need.EQUATION, Need.LIPSCHITZ]

    def steps(self, oracle, x):
        while True:
            value = oracle(x)
            yield x, norm(value)
            oracle.info["steps"] = oracle.info.get("steps", 0) + 1
            x = oracle.step(x, self.fraction / oracle.problem.lipschitz, value)


@kernel
def _force(x, load):
    return 2 * x - load


def loaded(n=4, seed=0):
    load = np.random.default_rng(seed).standard_normal(n)
    return Equation(lambda x: _force(x, load), Box(np.full(n, -9), 9), 4)


def report(runs):
    rows = [
        [
            s.case,
            s.label,
            s.outcome,
            seconds(s.mean("tcpu")),
            number(s.mean("itr")),
            number(s.mean_info("steps")),
        ]
        for s in runs.samples
    ]
    yield Table(
        "Mine.", ["Case", "Method", "Trials", "Time", "Itr", "Steps"], [rows], None, 3, [], safe_name("own")
    )
    yield general.summary_table(runs)
    for case, samples in runs.cases.items():
        ours, eg = of_method(samples, "damped"), of_method(samples, "eg")
        lowest, highest = rules.matching_range(ours)
        verdict = Verdict.MATCHES if lowest <= 67 <= highest else Verdict.DIFFERS
        yield Comparison(case, ours.label, 67, ours.mean("itr"), ours.trials, verdict, "A note in a book.")
        yield Claim("EG is leaner.", "In NF.", rules.judge_speedup(papers.ratio(ours, eg, "nf"), 1))
        yield papers.case_claim(
            "Both converge.", [[ours, eg]], lambda *two: not any(s.unconverged for s in two), "cases"
        )
        yield Finding(f"Obstacle: {rules.obstacle(runs, ours)}. Published: {papers.published(runs, ours)}.")
