"""EG's and Greedy Mini-EG's bounds, as they follow from the one-step guarantee.

A step cuts ‖x − x*‖² by (β(1 − β) G)², with G = ‖F(x)‖²/(L‖F(y)‖) for EG and F_i(x)²/(l_i‖F(y)‖) for Greedy.
So within K steps, some G is at most D/(β(1 − β)√K), where D = ‖x_0 − x*‖. For EG, ‖F(y)‖ ≤ (1 + β)‖F(x)‖,
and for Greedy, ‖F(y)‖ ≤ (√n + βL/l_i)|F_i(x)|. Each constant here turns G into a bound on a residual.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mini_eg.checks import Array
from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.problems import LogisticRegression
from mini_eg.report.columns import CellMaker, Column, each
from mini_eg.report.items import Item
from mini_eg.report.sample_tables import sample_table
from mini_eg.report.summary import results_table
from mini_eg.report.tables import number


class DescribedLogistic(LogisticRegression):
    """Stores its constants with each trace, since a report has no data to compute them from."""

    def describe(self, x: Array) -> dict[str, Array]:
        constants = self.coordinate_lipschitz
        # F is strongly monotone, so this bounds ‖x*‖.
        reach = np.linalg.norm(x) + self.residual(x) / self.reg
        return {"constants": np.array([x.size, self.lipschitz, constants.min(), constants.max(), reach])}


class Constants(NamedTuple):
    """The dimension, the Lipschitz constant, the smallest and the largest l_i, and a bound on ‖x*‖."""

    n: float
    L: float
    smallest: float
    largest: float
    reach: float


def constants(sample: Sample) -> Constants:
    return Constants(*sample.series()["constants"])


def component_constant(sample: Sample) -> float:
    """The largest component of F(x) is at most this times G."""
    (n, L, _, largest, _), beta = constants(sample), sample.method_options["beta"]
    return (1 + beta) * L if sample.method == "eg" else math.sqrt(n) * largest + beta * L


def norm_constant(sample: Sample) -> float:
    """‖F(y)‖, the residual that both methods stop on, is at most this times G."""
    (n, L, *extremes, _), beta = constants(sample), sample.method_options["beta"]
    if sample.method == "eg":
        return (1 + beta) ** 2 * L
    return max((math.sqrt(n) * l_i + beta * L) ** 2 / l_i for l_i in extremes)


def residual_bound(sample: Sample, samples: list[Sample]) -> Array:
    """At each stored iteration. The distance to the root is the least bound that any of `samples` gives."""
    beta, steps = sample.method_options["beta"], np.maximum(sample.series()["nit"], 1)
    distance = min(constants(other).reach for other in samples if other.case == sample.case)
    return norm_constant(sample) * distance / (beta * (1 - beta) * np.sqrt(steps))


def report(runs: Runs) -> Iterator[Item]:
    covered = [
        sample
        for sample in runs.samples
        if sample.method in ("eg", "greedy_mini_eg") and not sample.method_options.get("adaptive")
        if "constants" in sample.series() and sample.config["start"] == "zeros"
    ]
    if covered:
        yield sample_table(
            "L against the l_i, and the bounds that the one-step guarantee gives: within K steps, a "
            "residual is at most its constant times D/(β(1 − β)√K), where D is the distance from the "
            "start to the root.",
            _columns(covered),
            [covered],
            text_columns=2,
            notes=["These bounds are our own derivation, and may differ from the paper's."],
        )
    if len(covered) < len(runs.samples):
        table = results_table(runs)
        table.suffix = "runs"
        yield table


def _columns(samples: list[Sample]) -> list[Column[Sample]]:
    def numbers(value: Callable[[Sample], float], digits: str) -> CellMaker[Sample]:
        return each(lambda sample: number(value(sample), digits))

    return [
        Column("Data set", each(lambda sample: sample.dataset)),
        Column("Method", each(lambda sample: sample.label)),
        Column("n", numbers(lambda sample: constants(sample).n, ".0f")),
        Column("L", numbers(lambda sample: constants(sample).L, ".4g")),
        Column("Largest l_i", numbers(lambda sample: constants(sample).largest, ".4g")),
        Column("Component", numbers(component_constant, ".4g"), group="Constant"),
        Column("Norm", numbers(norm_constant, ".4g"), group="Constant"),
        Column("Itr", numbers(lambda sample: sample.series()["nit"][-1], ".0f")),
        Column("Best residual", numbers(lambda sample: sample.series()["residual"].min(), ".2e")),
        Column("Its bound", numbers(lambda sample: residual_bound(sample, samples)[-1], ".2e")),
    ]
