"""The anchored methods against their guarantees."""

from collections.abc import Callable, Iterator

import numpy as np

from mini_eg.checks import Array
from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.report import origin
from mini_eg.report.columns import CellMaker, Column, each
from mini_eg.report.drawing import footnote, style
from mini_eg.report.drawing.style import panels, plain, shared_legend
from mini_eg.report.items import Entry, Item, Plot, Table
from mini_eg.report.sample_tables import LabelColumns, sample_table
from mini_eg.report.tables import MISSING, number
from mini_eg.verdicts.claims.parts import Part, Tally
from mini_eg.verdicts.claims.rules import Check
from mini_eg.verdicts.evidence import Evidence, Missing

# FEG attains its bound on some problems, so rounding alone can take it just above.
_ROUNDING = 1e-6


def report(runs: Runs) -> Iterator[Item]:
    yield _plot(runs)
    yield _table(runs)


def _plot(runs: Runs) -> Plot:
    figure, axes = panels(len(runs.cases), columns=2, height=2.7)
    looks = style.styles(runs.samples)
    for panel, (case, samples) in zip(axes, runs.cases.items(), strict=True):
        for sample in filter(_is_traced, samples):
            k, squared = _mean_squared_residual(sample)
            look = looks[sample.label]
            panel.loglog(k, squared, label=plain(sample.label), markevery=0.25, **look)
            if (bound := _bound(sample, k)) is not None:
                panel.loglog(k, bound, color=look["color"], linestyle=":", linewidth=1)
        panel.set(title=plain(case), xlabel="Iteration $k$", ylabel=r"$\|F z_k\|^2$")
        panel.set_ylim(top=min(panel.get_ylim()[1], 1e6))
    axes[0].plot([], [], color=style.GREY, linestyle=":", linewidth=1, label="Bound, in the method's colour")
    shared_legend(figure)
    footnote.add(figure, [*origin.unsolved(runs), *footnote.on_the_store(runs)])
    return Plot(figure, "Squared residuals (means over trials where there is noise) and their proven bounds.")


def _is_traced(sample: Sample) -> bool:
    return "nit" in sample.series()


def _of_the_trace(cell: Callable[[Sample, Array, Array], Entry | str]) -> CellMaker[Sample]:
    """`cell` takes the sample, the stored iterations and the mean squared residuals."""
    return each(lambda s: cell(s, *_mean_squared_residual(s)) if _is_traced(s) else MISSING)


def _ratio_to_the_bound(sample: Sample, k: Array, squared: Array) -> Entry | str:
    bound = _bound(sample, k)
    return MISSING if bound is None else number(float(np.max(squared / bound)), ".3f")


def _table(runs: Runs) -> Table:
    names = LabelColumns(runs.samples)
    columns: list[Column[Sample]] = [
        *names.labels,
        Column("Trials", each(lambda sample: sample.outcome)),
        Column("Iterations", _of_the_trace(lambda _, k, squared: f"{k[-1]:.0f}")),
        Column("Last squared residual", _of_the_trace(lambda _, k, squared: number(squared[-1], ".2e"))),
        Column("Largest ratio to the bound", _of_the_trace(_ratio_to_the_bound)),
        Column("Rate", _of_the_trace(lambda _, k, squared: number(_rate(k, squared)))),
        *names.options,
    ]
    return sample_table(
        "The same runs, which have no tolerance and end at the cap. At a ratio of at most 1, the bound "
        "holds at every stored iteration. A dash means that no bound is stated for that case. The rate is "
        "the power of k that best fits the squared residual over the last nine tenths of the run: the bounds "
        "have -2.",
        columns,
        [*runs.cases.values()],
        text_columns=3,
    )


def feg_rate(evidence: Evidence) -> Iterator[Part]:
    """The claim that FEG has the rate 1/k², and keeps it where EG+ has none."""
    checks = []
    for sample in evidence.samples(["feg"]):
        k, squared = _mean_squared_residual(sample)
        if (bound := _bound(sample, k)) is None:
            raise Missing(f"No bound is stated for FEG on {sample.case}.")
        share = float(np.max(squared / bound))
        checks.append(Check(sample.case, share <= 1 + _ROUNDING, share))
    yield Tally(
        "FEG keeps within its O(1/k²) bound",
        checks,
        f"It does at every stored iteration in {sum(bool(c.is_true) for c in checks)} of {len(checks)} "
        "problems.",
    )

    # EG+'s rate is a worst case, so a game on which it does better refutes nothing.
    feg, eg_plus = _rates(evidence, "bilinear")
    yield Tally(
        "FEG's rate is better than EG+'s",
        [Check("bilinear", True if feg < eg_plus - 0.5 else None, feg)],
        f"On our monotone game, the power of k that fits the squared residual is {feg:.1f} for FEG, and "
        f"{eg_plus:.1f} for EG+, whose bound is for the worst case.",
    )

    feg, eg_plus = _rates(evidence, "comonotone")
    yield Tally(
        "FEG converges at ρ = -1/3, and EG+ does not",
        [Check("comonotone", feg < 0 < eg_plus, feg)],
        f"The power of k that fits the squared residual is {feg:.1f} for FEG, and {eg_plus:.0f} for EG+.",
    )


def _rates(evidence: Evidence, problem: str) -> list[float]:
    """FEG's, and EG+'s."""
    samples = [
        sample for name in ("feg", "eg_plus") for sample in evidence.samples([name], {"problem": [problem]})
    ]
    return [_rate(*_mean_squared_residual(sample)) for sample in samples]


def _mean_squared_residual(sample: Sample) -> tuple[Array, Array]:
    traces = [sample.series(trial) for trial in range(sample.trials)]
    k = traces[0]["nit"]
    squares = [trace["residual"] ** 2 for trace in traces if np.array_equal(trace.get("nit", ()), k)]
    return k[1:], np.mean(squares, axis=0)[1:]


def _rate(k: Array, squared: Array) -> float:
    late = (k >= k[-1] / 10) & (squared > 0) & np.isfinite(squared)
    return float(np.polyfit(np.log(k[late]), np.log(squared[late]), 1)[0]) if late.sum() > 1 else np.nan


def _bound(sample: Sample, k: Array) -> Array | None:
    """Both problems have the root 0, so from a start of ones, D² is the dimension."""
    if sample.config["start"] != "ones" or sample.problem not in ("bilinear", "comonotone"):
        return None
    options = sample.method_options
    if sample.problem == "bilinear":
        L, rho, squared_distance = max(1.0, 1 / sample.options["condition"]), 0.0, 2 * sample.options["n"]
    else:
        L, rho, squared_distance = sample.options["lipschitz"], sample.options["rho"], 2
    if sample.method == "feg" and (assumed := options["rho"] or options["scaled_rho"] / L) <= rho:
        return 4 * squared_distance / ((1 / L + 2 * assumed) * k) ** 2
    if sample.method == "feg_a":
        kept = 1 - options["delta"]
        reach = kept / L + 2 * rho
        if reach > 0 and options["step"] > kept / L and options["eta"] > kept * reach:
            return 4 * squared_distance / (((k - 1) * kept + 1) * reach) ** 2
    if rho < 0:
        return None
    if sample.method == "eag_c" and options["step"] is None:
        return 260 * L**2 * squared_distance / (k + 1) ** 2
    if sample.method == "eag_v":
        return 27 * L**2 * squared_distance / ((k + 1) * (k + 2))
    if sample.method == "s_feg" and not options["variance"]:
        return 4 * L**2 * squared_distance / k**2 + options["epsilon"]
    return None
