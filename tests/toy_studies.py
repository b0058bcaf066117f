"""Methods, problems and folders that the tests of reports and studies share."""

from dataclasses import dataclass
from unittest import mock

import numpy as np
import pandas as pd
from by_hand import sample
from command_line import project

import mini_eg
from mini_eg.harness.plan.model import View
from mini_eg.report import general
from mini_eg.report.drawing import style
from mini_eg.study import live

# On F(x) = x − 1 from zero, a step t leaves the distance |1 − t|^k.
OWN = """
from dataclasses import dataclass
import numpy as np
import mini_eg

@dataclass(frozen=True)
class Descent(mini_eg.Method):
    step: float = 0.5
    twin: int = 0

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - self.step * value

def line(n=1):
    return mini_eg.Equation(lambda x: x - 1, lipschitz=1, solution=np.ones(n), dimension=n)

def drawn(seeded=True):
    q = np.random.uniform(1, 9) if seeded else np.random.RandomState().uniform(1, 9)
    return mini_eg.Equation(lambda x: x - q, dimension=1)

def picky(metrics="", max_nfev=0):
    return mini_eg.Equation(lambda x: x - len(metrics) - max_nfev, dimension=1)

def height(problem, x):
    return 10 * x[0]
"""


def authored(folder, experiment, report=None):
    project(folder, experiment, report)
    (folder / "own.py").write_text(OWN)
    (folder / "conf/method/descent.yaml").write_text("_target_: own.Descent\nlabel: Descent")
    for name in ("line", "drawn", "picky"):
        (folder / f"conf/problem/{name}.yaml").write_text(f"_target_: own.{name}")
    return folder


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@dataclass(frozen=True)
class Descent(mini_eg.Method):
    step: float = 0.5

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = oracle.step(x, self.step, value)


def seeded_line(seed):
    return mini_eg.Equation(lambda x: x - 2.0**seed, lipschitz=1, solution=[2.0**seed], dimension=1)


CONVERGENCE, AGAINST_RATE = View("residual", "nfev"), View("nf", "rate")


def drawn(runs, view):
    (plot,) = general.figure(runs, view)
    return plot.figure


def rated(method, nf, rate=1, **more):
    return sample(method, nf, options={"rate": rate}, **more)


NASTY = r"=1+<script>alert('$\frac{$')</script> & 50% _a_|b #{}~^"


@dataclass(frozen=True)
class Plain(mini_eg.Method):
    rate: float = 0.5

    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - self.rate * value


def line(n=1):
    return mini_eg.Equation(lambda x: x - 1, dimension=n, solution=np.ones(n))


def shown(study):
    """The Markdown table, by method and column."""
    rows = [
        [cell.strip() for cell in row.split("|")[1:-1]] for row in str(study).splitlines() if row[:1] == "|"
    ]
    return pd.DataFrame(rows[2:], columns=rows[0]).set_index("Method")


def loss(x):
    return float((x[0] - 1) ** 2) if abs(x[0]) < 1e6 else np.nan


EXPERIMENT = r"""
methods: [toy, copy, eg]
labels: {eg: {label: alpha-EG, tex: '$\alpha$-EG'}}
cases:
  - {problem: shift, n: [2, 20], label: Shift, tex: 'x - x^*'}
max_iter: 5
metrics:
  - {name: merits.closeness, higher_is_better: true, label: Closeness, tex: '1/(1 + \|F\|)'}
caption: 100% of my runs.
columns: [nf, closeness]
plots:
  - {metric: closeness, against: nit, xscale: linear}
  - {metric: nf, against: n}
"""

MERITS = """
import numpy as np

def closeness(problem, x):
    return 1 / (1 + problem.residual(x))
"""


def study_folder(folder, experiment=EXPERIMENT):
    project(folder, experiment, report=None)
    (folder / "merits.py").write_text(MERITS)
    (folder / "conf/method/toy.yaml").write_text("_target_: toys.Toy\nlabel: Ours\n")
    (folder / "conf/method/copy.yaml").write_text("_target_: toys.Toy\nlabel: Ours\npause: 0.001\n")
    return folder


def boxed(n=1):
    return mini_eg.VariationalInequality(lambda x: x - 1, mini_eg.sets.Box(0, 0.5), dimension=n)


def struck_out(figure):
    marks = [each for each in figure.axes[0].collections if each.get_gid() == style.OUTSIDE]
    return {each.get_label(): each.get_offsets().tolist() for each in marks}


def compared(*arguments, **options):
    """The `Runs` of `compare`, as a report function gets them."""
    with mock.patch.object(live, "Study", wraps=live.Study) as study:
        mini_eg.compare(*arguments, **options)
    (runs,), _ = study.call_args.args
    return runs
